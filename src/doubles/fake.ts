import { kindOf } from '../match/kind.ts'
import type { Callable, Context } from './context.ts'
import { createDouble, type Double } from './double.ts'
import { callAt, historyApi, summarize } from './history-api.ts'
import { apply, defineProperty, derivePrototype } from './intrinsics.ts'

const fakeApi = /* @__PURE__ */ createFakeApi()
let nextId = 0

function createFakeApi(): object {
  const api = derivePrototype(historyApi, {})
  summarize(api, 'firstArg', (fake, count) => (count === 0 ? null : callAt(fake, -1)?.firstArg))
  summarize(api, 'lastArg', (fake, count) => (count === 0 ? null : callAt(fake, -1)?.lastArg))
  summarize(api, 'callback', (fake) => callAt(fake, -1)?.callback)
  return api
}

function createFake(context: Context, behavior: Callable | undefined): Double {
  function fakeInstance(this: unknown, ...args: unknown[]): unknown {
    return behavior && apply(behavior, this, args)
  }
  const length = behavior?.length ?? 0
  const fake = createDouble(context, { api: fakeApi, target: fakeInstance, name: 'fake', length, displayName: 'fake' })
  // Sinon's fakes show these two when they are printed.
  const visible = { writable: true, configurable: true, enumerable: true }
  defineProperty(fake, 'displayName', { ...visible, value: 'fake' })
  return defineProperty(fake, 'id', { ...visible, value: `fake#${nextId++}` })
}

/** A sandbox's `fake`, with its shorthands. Every fake that it makes goes to `track`. */
export function createFakeFactory(context: Context, track: (fake: Double) => Double): Callable {
  const make = (behavior: Callable | undefined): Double => track(createFake(context, behavior))
  function fake(...args: unknown[]): Double {
    if (args.length > 0 && typeof args[0] !== 'function') throw new TypeError('Expected f argument to be a Function')
    return make(args[0] as Callable | undefined)
  }
  fake.returns = (value: unknown) => make(() => value)
  fake.throws = (reason: unknown) =>
    make(() => {
      throw toError(reason)
    })
  fake.resolves = (value: unknown) => make(() => Promise.resolve(value))
  fake.rejects = (reason: unknown) => make(() => Promise.reject(toError(reason)))
  fake.yields = (...values: unknown[]) => make((...args) => void apply(lastCallback(args), null, values))
  fake.yieldsAsync = (...values: unknown[]) =>
    make((...args) => {
      const callback = lastCallback(args)
      context.platform.defer(() => void apply(callback, null, values))
    })
  return fake
}

function toError(reason: unknown): unknown {
  // By kind as well, since an error from Node's own realm is no `instanceof Error` under Jest.
  const isError = reason instanceof Error || kindOf(reason) === 'Error'
  return isError ? reason : new Error(reason as string)
}

function lastCallback(args: unknown[]): Callable {
  const callback = args.at(-1)
  if (typeof callback !== 'function') throw new TypeError('Expected last argument to be a function')
  return callback as Callable
}
