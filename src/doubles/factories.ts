import { behaviorSetters } from './behavior-setters.ts'
import { captureCallSite } from './call-site.ts'
import type { Callable, Context, Members } from './context.ts'
import type { Double } from './double.ts'
import { createExpectation } from './expectation.ts'
import { Mock } from './mock.ts'
import { isModuleNamespace, moduleRefusal } from './refusals.ts'
import type { Restorable } from './restorable.ts'
import { createSpy } from './spy.ts'
import { createStub, defaultBehaviorOf } from './stub.ts'
import { createBareInstance, type Order, spyOnAccessors, spyOnMethod, stubProperty, wrapAllMethods } from './wrap.ts'

export type Track = <Item extends Restorable>(item: Item) => Item

export interface Factories {
  readonly spy: (target?: unknown, key?: PropertyKey, accessors?: ('get' | 'set')[]) => unknown
  readonly stub: (target?: unknown, key?: PropertyKey, fake?: unknown) => unknown
  readonly mock: (target?: unknown) => unknown
  readonly createStubInstance: (constructor: unknown, overrides?: Members) => unknown
}

/** A sandbox's functions that tell from their arguments which doubles to make. Each goes to `track`. */
export function createFactories(context: Context, track: Track): Factories {
  const wrapAll = (order: Order, object: object, wrapOne: typeof stubProperty): object => {
    for (const double of wrapAllMethods(object, (name) => wrapOne(order, object, name))) track(double)
    return object
  }

  const spy: Factories['spy'] = (target, key, accessors) => {
    if (isModuleNamespace(target)) throw moduleRefusal('spied')
    if (key === undefined && (target === undefined || typeof target === 'function')) {
      return track(createSpy(context, target as Callable | undefined))
    }
    const object = requireObject(target, key, 'spy on')
    const order = { context, site: captureCallSite(spy) }
    if (key === undefined) return wrapAll(order, object, spyOnMethod)
    if (!accessors) return track(spyOnMethod(order, object, key))
    const descriptor = spyOnAccessors(order, object, key, accessors)
    for (const accessor of accessors) track(descriptor[accessor] as Double)
    return descriptor
  }

  const stub: Factories['stub'] = (target, key, fake) => {
    if (isModuleNamespace(target)) throw moduleRefusal('stubbed')
    if (target === undefined && key === undefined) return track(createStub(context))
    const object = requireObject(target, key, 'stub')
    const order = { context, site: captureCallSite(stub) }
    if (key === undefined) return wrapAll(order, object, stubProperty)
    if (fake !== undefined && typeof fake !== 'function') {
      throw new TypeError('The third argument of stub() must be a function. For a value, use stub(…).value(value).')
    }
    const made = track(stubProperty(order, object, key))
    if (fake) behaviorSetters.callsFake?.(defaultBehaviorOf(made), fake as never)
    return made
  }

  const mock: Factories['mock'] = (target) => {
    if (target && typeof target !== 'string') return track(new Mock(context, target))
    return track(createExpectation(context, (target as string | undefined) || 'Anonymous mock'))
  }

  const createStubInstance: Factories['createStubInstance'] = (constructor, overrides) => {
    const instance = createBareInstance(constructor)
    wrapAll({ context, site: captureCallSite(createStubInstance) }, instance, stubProperty)
    for (const [name, value] of Object.entries(overrides ?? {})) {
      if (!(name in instance)) throw new Error(`Cannot stub ${name}. Property does not exist!`)
      if (isStub(value)) instance[name] = track(value)
      else (instance[name] as { returns(value: unknown): void }).returns(value)
    }
    return instance
  }

  return { spy, stub, mock, createStubInstance }
}

function isStub(value: unknown): value is Double {
  return typeof value === 'function' && 'isSinonProxy' in value && 'returns' in value
}

function requireObject(target: unknown, key: PropertyKey | undefined, verb: string): object {
  if (Object(target) === target) return target as object
  const what = key === undefined ? 'the methods' : `property '${String(key)}'`
  throw new Error(`Trying to ${verb} ${what} of ${String(target)}`)
}
