import { functionNameOf } from '../match/names.ts'
import type { Callable, Context, Members } from './context.ts'
import { adoptProperties, createDouble, type Double, matchingFakes, startsWith, STATE } from './double.ts'
import { callsOf, forward, historyApi } from './history-api.ts'
import { apply, derivePrototype } from './intrinsics.ts'

/** The methods of a call that a spy repeats for all its calls, with what each says when there is none. */
const CALLBACK_METHODS: Record<string, (first: unknown) => string> = {
  callArg: () => 'call arg',
  callArgOn: () => 'call arg',
  callArgWith: () => 'call arg',
  callArgOnWith: () => 'call arg',
  throwArg: () => 'throw arg',
  yield: () => 'yield',
  yieldOn: () => 'yield',
  invokeCallback: () => 'yield',
  yieldTo: (property) => `yield to '${String(property)}'`,
  yieldToOn: (property) => `yield to '${String(property)}'`,
}

export const spyApi: object = /* @__PURE__ */ createSpyApi()

export function createSpy(context: Context, original?: Callable): Double {
  const spy = createDouble(context, {
    api: spyApi,
    target: original ?? doNothing(),
    name: original?.name ?? '',
    length: original?.length ?? 0,
    displayName: (original && functionNameOf(original)) ?? 'spy',
  })
  if (original) adoptProperties(spy, original, { inherited: false })
  return spy
}

/** Nameless, and new each time, since a spy shares its target's `prototype`. */
function doNothing(): Callable {
  return function () {}
}

function createNarrowSpy(context: Context): Double {
  return createDouble(context, { api: spyApi, target: function funk() {}, name: 'funk', length: 0, displayName: 'spy' })
}

/** The double that records the calls of `double` that begin with `args`, earlier ones included. */
export function narrow(double: Double, args: unknown[], create: (context: Context) => Double): Double {
  const parent = double.parent ?? double
  const known = matchingFakes(parent, args, true).at(-1)
  if (known) return known
  const { context, history, fakes } = parent[STATE]
  const fake = create(context)
  fake.matchingArguments = args
  fake.parent = parent
  fakes.push(fake)
  history.args.forEach((seen, index) => {
    if (startsWith(seen, args)) fake[STATE].history.copyCall(history, index)
  })
  return fake
}

function createSpyApi(): object {
  const methods: Record<string, (this: Double, ...args: unknown[]) => unknown> = {
    withArgs(...args) {
      return narrow(this, args, createNarrowSpy)
    },
  }
  for (const [name, action] of Object.entries(CALLBACK_METHODS)) {
    methods[name] = function (...args) {
      const calls = callsOf(this)
      if (calls.length === 0) throw new Error(`${String(this)} cannot ${action(args[0])} since it was not yet invoked.`)
      return calls.map((call): unknown => apply((call as unknown as Members)[name] as Callable, call, args))
    }
  }
  const api = derivePrototype(historyApi, methods)
  forward(api, 'fakes', (state) => state)
  return api
}
