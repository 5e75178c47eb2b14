import { Behavior } from './behavior.ts'
import { type BehaviorSetter, behaviorSetters } from './behavior-setters.ts'
import type { Callable, Context } from './context.ts'
import { adoptProperties, createDouble, type Double, matchingFakes, STATE } from './double.ts'
import { forward, resetHistory } from './history-api.ts'
import { defineHidden, derivePrototype, DISPOSE } from './intrinsics.ts'
import { narrow, spyApi } from './spy.ts'

export const stubApi: object = /* @__PURE__ */ createStubApi()

export function createStub(context: Context, original?: Callable, api: object = stubApi): Double {
  function functionStub(this: unknown, ...args: unknown[]): unknown {
    return currentBehavior(mostSpecific(stub, args))?.invoke(this, args)
  }
  const { name, length } = original ?? functionStub
  const stub = createDouble(context, { api, target: functionStub, name, length, displayName: 'stub' })
  if (original) adoptProperties(stub, original, { inherited: true })
  return stub
}

export function defaultBehaviorOf(stub: Double): Behavior {
  return (stub[STATE].defaultBehavior ??= new Behavior(stub))
}

/** Teaches every stub, and what `onCall` gives, a new method. */
export function addBehavior(name: string, set: BehaviorSetter): void {
  defineBehavior(stubApi, name, set)
}

/** Among the `withArgs` doubles that match, the one that names most arguments. The newest wins a tie. */
function mostSpecific(stub: Double, args: unknown[]): Double {
  if (stub[STATE].fakes.length === 0) return stub
  const matching = matchingFakes(stub, args)
  let best = stub
  for (let index = 0; index < matching.length; index++) {
    const fake = matching[index] as Double
    if ((fake.matchingArguments?.length ?? 0) >= (best === stub ? 0 : (best.matchingArguments?.length ?? 0)))
      best = fake
  }
  return best
}

function currentBehavior(stub: Double): Behavior | undefined {
  const { behaviors, history, defaultBehavior } = stub[STATE]
  const forThisCall = behaviors.length > 0 ? behaviors[history.callCount - 1] : undefined
  if (forThisCall?.isPresent()) return forThisCall
  return defaultBehavior ?? (stub.parent && currentBehavior(stub.parent))
}

function resetBehavior(stub: Double): void {
  const state = stub[STATE]
  state.defaultBehavior = null
  state.behaviors = []
  for (const fake of state.fakes) resetBehavior(fake)
}

function defineBehavior(api: object, name: string, set: BehaviorSetter): void {
  defineHidden(api, name, function (this: Double, ...args: never[]): Double {
    set(defaultBehaviorOf(this), ...args)
    return this
  })
  defineHidden(Behavior.prototype, name, function (this: Behavior, ...args: never[]): Double {
    set(this, ...args)
    return this.stub
  })
}

function onCallMethods<Owner>(stubOf: (owner: Owner) => Double): object & ThisType<Owner> {
  const onCall = (owner: Owner, index: number): Behavior => {
    const stub = stubOf(owner)
    return (stub[STATE].behaviors[index] ??= new Behavior(stub))
  }
  const nth = (index: number) =>
    function (this: Owner): Behavior {
      return onCall(this, index)
    }
  return {
    onCall(index: number): Behavior {
      return onCall(this, index)
    },
    onFirstCall: nth(0),
    onSecondCall: nth(1),
    onThirdCall: nth(2),
  }
}

function createStubApi(): object {
  const api = derivePrototype(spyApi, {
    ...onCallMethods<Double>((stub) => stub),
    withArgs(this: Double, ...args: unknown[]): Double {
      return narrow(this, args, createStub)
    },
    resetBehavior(this: Double): void {
      resetBehavior(this)
    },
    reset(this: Double): void {
      resetHistory(this)
      resetBehavior(this)
    },
  })
  for (const key of ['defaultBehavior', 'behaviors']) forward(api, key, (state) => state)
  for (const key of ['rootObj', 'propName']) forward(api, key, (state) => state.placement)
  for (const [name, set] of Object.entries(behaviorSetters)) defineBehavior(api, name, set)
  Object.assign(Behavior.prototype, {
    ...onCallMethods<Behavior>((behavior) => behavior.stub),
    withArgs(): never {
      throw new Error(
        'Defining a stub by invoking "stub.onCall(...).withArgs(...)" is not supported. ' +
          'Use "stub.withArgs(...).onCall(...)" to define sequential behavior for calls with certain arguments.',
      )
    },
    [DISPOSE](this: Behavior): void {
      ;(this.stub.parent ?? this.stub).restore?.()
    },
  })
  return api
}
