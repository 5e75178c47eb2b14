import { capitalize } from '../match/names.ts'
import { Call } from './call.ts'
import type { Members } from './context.ts'
import { type Double, type DoubleState, matchingFakes, STATE } from './double.ts'
import { History } from './history.ts'
import { defineProperty, derivePrototype, DISPOSE } from './intrinsics.ts'
import { formatters, printf } from './printf.ts'
import { namedError } from './wording.ts'

/** The part of a double, ours or another copy's, that comparisons of order need. */
interface Ordered {
  readonly firstCall?: Call | null
  readonly lastCall?: Call | null
}

type Check =
  'calledOn' | 'calledWith' | 'calledWithMatch' | 'calledWithExactly' | 'calledWithNew' | 'threw' | 'returned'

const CHECKS: readonly Check[] = [
  'calledOn',
  'calledWith',
  'calledWithMatch',
  'calledWithExactly',
  'calledWithNew',
  'threw',
  'returned',
]

/** Each is worked out when it is read, so a call pays for none of them. */
const SUMMARIES: Record<string, (double: Double, count: number) => unknown> = {
  called: (_double, count) => count > 0,
  notCalled: (_double, count) => count === 0,
  calledOnce: (_double, count) => count === 1,
  calledTwice: (_double, count) => count === 2,
  calledThrice: (_double, count) => count === 3,
  firstCall: (double) => callAt(double, 0),
  secondCall: (double) => callAt(double, 1),
  thirdCall: (double) => callAt(double, 2),
  lastCall: (double) => callAt(double, -1),
  firstArg: () => null,
  lastArg: () => null,
}

const LISTS = ['callCount', 'args', 'thisValues', 'returnValues', 'exceptions', 'callIds', 'errorsWithCallStack']

/** What every double offers: its record of calls, and questions about them. */
export const historyApi: object = /* @__PURE__ */ createHistoryApi()

export function callAt(double: Double, index: number): Call | null {
  const { callCount } = double[STATE].history
  const position = index < 0 ? index + callCount : index
  return position >= 0 && position < callCount ? new Call(double, position) : null
}

export function callsOf(double: Double): Call[] {
  const calls: Call[] = []
  for (let index = 0; index < double[STATE].history.callCount; index++) calls[index] = new Call(double, index)
  return calls
}

/** Adds a property that reads and writes a field of the object that `holderOf` gives. */
export function forward(api: object, key: string, holderOf: (state: DoubleState) => object | undefined): void {
  defineProperty(api, key, {
    configurable: true,
    get(this: Partial<Double>): unknown {
      const state = this[STATE]
      return state && (holderOf(state) as Members | undefined)?.[key]
    },
    set(this: Double, value: unknown) {
      const holder = holderOf(this[STATE]) as Members | undefined
      if (holder) holder[key] = value
    },
  })
}

/** Adds a property that is derived from the calls. A value assigned to it holds until the next call. */
export function summarize(api: object, key: string, derive: (double: Double, count: number) => unknown): void {
  defineProperty(api, key, {
    configurable: true,
    get(this: Double): unknown {
      const history = (this as Partial<Double>)[STATE]?.history
      if (!history) return undefined
      const summaries = (history.summaries ??= {})
      return key in summaries ? summaries[key] : (summaries[key] = derive(this, history.callCount))
    },
    set(this: Double, value: unknown) {
      ;(this[STATE].history.summaries ??= {})[key] = value
    },
  })
}

export function resetHistory(double: Double): void {
  const state = double[STATE]
  if (state.depth > 0) {
    throw namedError(
      'InvalidResetException',
      'Cannot reset Sinon function while invoking it. Move the call to .resetHistory outside of the callback.',
    )
  }
  state.history = new History()
  for (const fake of state.fakes) resetHistory(fake)
}

function createHistoryApi(): object {
  const api = derivePrototype(Function.prototype, { ...commonMethods(), ...orderMethods(), ...checkMethods() })
  for (const key of LISTS) forward(api, key, (state) => state.history)
  for (const key of ['displayName', 'wrappedMethod']) forward(api, key, (state) => state)
  for (const [key, derive] of Object.entries(SUMMARIES)) summarize(api, key, derive)
  return api
}

function commonMethods(): object & ThisType<Double> {
  return {
    isSinonProxy: true,
    formatters,
    toString(): string {
      return keyOnReceiver(this) ?? String((this.displayName as PropertyKey | undefined) || 'sinon fake')
    },
    named(name: string): Double {
      this.displayName = name
      return defineProperty(this, 'name', { value: name })
    },
    getCall(index: number): Call | null {
      return callAt(this, index)
    },
    getCalls(): Call[] {
      return callsOf(this)
    },
    matchingFakes(args: unknown[], exactly?: boolean): Double[] {
      return matchingFakes(this, args, exactly)
    },
    printf(format?: string, ...args: unknown[]): string {
      return printf(this[STATE].context.platform, this, format, args)
    },
    resetHistory(): Double {
      resetHistory(this)
      return this
    },
    [DISPOSE](): void {
      // `using stub = sinon.stub(…).withArgs(…).returns(…)` holds a double whose parent has the property.
      ;(this.parent ?? this).restore?.()
    },
  }
}

/** A double that was called as a method goes by that method's name. */
function keyOnReceiver(double: Double): string | undefined {
  const thisValues = (double as Partial<Double>)[STATE]?.history.thisValues ?? []
  for (let index = thisValues.length - 1; index >= 0; index--) {
    const receiver = thisValues[index] as Members
    if (index > 0 && receiver === thisValues[index - 1]) continue
    for (const key in receiver) {
      try {
        if (receiver[key] === double) return key
      } catch {
        // A getter that throws is not the property that we look for.
      }
    }
  }
  return undefined
}

function orderMethods(): object & ThisType<Ordered> {
  return {
    calledBefore({ lastCall }: Ordered): boolean {
      return Boolean(this.firstCall && (!lastCall || this.firstCall.calledBefore(lastCall)))
    },
    calledAfter({ firstCall }: Ordered): boolean {
      return Boolean(firstCall && this.lastCall?.calledAfter(firstCall))
    },
    calledImmediatelyBefore({ lastCall }: Ordered): boolean {
      return Boolean(lastCall && this.lastCall?.calledImmediatelyBefore(lastCall))
    },
    calledImmediatelyAfter({ lastCall }: Ordered): boolean {
      return Boolean(lastCall && this.lastCall?.calledImmediatelyAfter(lastCall))
    },
  }
}

function checkMethods(): Members {
  const someCall = (double: Double, check: Check, args: unknown[], passes = true): boolean => {
    for (let index = 0; index < double[STATE].history.callCount; index++) {
      if (Boolean(new Call(double, index)[check](...(args as [unknown]))) === passes) return true
    }
    return false
  }
  const methods: Record<string, (this: Double, ...args: unknown[]) => boolean> = {}
  for (const check of CHECKS) {
    methods[check] = function (...args) {
      return someCall(this, check, args)
    }
    methods[`always${capitalize(check)}`] = function (...args) {
      return this[STATE].history.callCount > 0 && !someCall(this, check, args, false)
    }
  }
  for (const manner of ['With', 'WithMatch', 'WithExactly'] as const) {
    methods[`calledOnce${manner}`] = function (...args) {
      return this[STATE].history.callCount === 1 && someCall(this, `called${manner}`, args)
    }
  }
  for (const manner of ['With', 'WithMatch'] as const) {
    methods[`neverCalled${manner}`] = function (...args) {
      return !someCall(this, `called${manner}`, args)
    }
  }
  return methods
}
