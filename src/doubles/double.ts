import { deepEqual } from '../match/deep-equal.ts'
import type { Behavior } from './behavior.ts'
import { type CallSite, captureCallSite } from './call-site.ts'
import type { Callable, Context, Members } from './context.ts'
import { History, MAX_CALL_SITES } from './history.ts'
import { append, apply, construct, defineProperty } from './intrinsics.ts'
import { snapshot } from './snapshot.ts'

export const STATE: unique symbol = Symbol('mockloom.double')

/** A spy, stub, fake or expectation. Its methods are on a shared prototype, which makes it cheap to create. */
export interface Double extends Callable {
  readonly [STATE]: DoubleState
  displayName: unknown
  matchingArguments?: unknown[]
  parent?: Double
  restore?: () => void
}

export interface Blueprint {
  /** The prototype with the methods of this kind of double. */
  readonly api: object
  /** What a call runs. The double shares its `prototype`. */
  readonly target: Callable
  readonly name: string
  readonly length: number
  readonly displayName: unknown
}

/** The property that a double stands in for. */
export interface Placement {
  readonly rootObj: object
  readonly propName: PropertyKey
}

export class DoubleState {
  history: History = new History()
  /** The doubles that `withArgs` made. */
  fakes: Double[] = []
  /** How many calls are under way. */
  depth = 0
  defaultBehavior: Behavior | null = null
  behaviors: (Behavior | undefined)[] = []
  wrappedMethod: Callable | undefined = undefined
  placement: Placement | undefined = undefined
  displayName: unknown
  readonly context: Context
  readonly target: Callable

  constructor(context: Context, target: Callable, displayName: unknown) {
    this.context = context
    this.target = target
    this.displayName = displayName
  }
}

/** Sinon's doubles report a `length` of 0 above this. */
const MAX_LENGTH = 12
const NONE: readonly Double[] = []
let nextTick = 0

export function createDouble(context: Context, { api, target, name, length, displayName }: Blueprint): Double {
  const state = new DoubleState(context, target, displayName)
  const double = function (this: unknown, ...args: unknown[]): unknown {
    const site = state.history.callCount < MAX_CALL_SITES ? captureCallSite(double) : undefined
    // Only an expectation has a check to make before it records.
    ;(double as Partial<Guarded>).verifyCallAllowed?.(this, args)
    return invoke(double, this, args, site)
  } as Double
  Object.setPrototypeOf(double, api)
  defineProperty(double, STATE, { value: state })
  defineProperty(double, 'name', { value: name })
  if (length > 0 && length <= MAX_LENGTH) defineProperty(double, 'length', { value: length })
  double.prototype = target.prototype as unknown
  return double
}

interface Guarded {
  verifyCallAllowed(thisValue: unknown, args: unknown[]): void
}

export function isDouble(value: unknown): value is Double {
  return typeof value === 'function' && STATE in value
}

/** Sinon judges by `this`, so `Parent.call(this)` in an old-style constructor counts as `new` too. */
export function isInstance(thisValue: unknown, double: Callable): boolean {
  return Boolean(double.prototype) && thisValue instanceof double
}

function invoke(double: Double, thisValue: unknown, args: unknown[], site: CallSite | undefined): unknown {
  const state = double[STATE]
  const { context, history } = state
  const matching = state.fakes.length === 0 ? NONE : matchingFakes(double, args)
  const recorded = context.snapshotArgs ? snapshot(args) : args
  const callId = context.nextCallId++
  const tick = nextTick++
  history.begin(thisValue, recorded, callId, tick, site)
  for (let index = 0; index < matching.length; index++) {
    ;(matching[index] as Double)[STATE].history.begin(thisValue, recorded, callId, tick, site)
  }

  let returnValue: unknown
  let exception: unknown
  state.depth++
  try {
    returnValue = isInstance(thisValue, double) ? construct(state.target, args) : apply(state.target, thisValue, args)
    return returnValue
  } catch (error) {
    exception = error
    throw error
  } finally {
    state.depth--
    history.end(returnValue, exception)
    for (let index = 0; index < matching.length; index++) {
      ;(matching[index] as Double)[STATE].history.end(returnValue, exception)
    }
  }
}

/** The doubles from `withArgs` that these arguments select, oldest first. */
export function matchingFakes(double: Double, args: readonly unknown[], exactly = false): Double[] {
  const { fakes } = double[STATE]
  const matching: Double[] = []
  for (let index = 0; index < fakes.length; index++) {
    const fake = fakes[index] as Double
    const expected = fake.matchingArguments ?? []
    if ((!exactly || expected.length === args.length) && startsWith(args, expected)) append(matching, fake)
  }
  return matching
}

export function startsWith(args: readonly unknown[], expected: readonly unknown[]): boolean {
  if (expected.length > args.length) return false
  for (let index = 0; index < expected.length; index++) if (!deepEqual(args[index], expected[index])) return false
  return true
}

/** Gives a double the enumerable properties of the function that it stands for, but for names of its own API. */
export function adoptProperties(double: Double, original: Callable, { inherited }: { inherited: boolean }): void {
  for (const key in original) {
    if (key in double || !(inherited || Object.hasOwn(original, key))) continue
    ;(double as unknown as Members)[key] = (original as unknown as Members)[key]
  }
}
