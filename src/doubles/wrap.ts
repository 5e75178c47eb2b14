import type { CallSite } from './call-site.ts'
import type { Callable, Context, Members } from './context.ts'
import { type Double, isDouble, STATE } from './double.ts'
import { defineHidden, defineProperty } from './intrinsics.ts'
import { findProperty, type FoundProperty, methodNamesOf, putBack } from './property.ts'
import { alreadyWrappedRefusal, missingRefusal, notFunctionRefusal, requireChangeable } from './refusals.ts'
import { type Restorable, restoreAll } from './restorable.ts'
import { createSpy } from './spy.ts'
import { createStub } from './stub.ts'

/** The undo of a wrapped method. Other tools know a double by `sinon`. */
export interface Restore {
  (): void
  sinon?: boolean
  site?: CallSite
}

interface Wrapper extends Callable {
  displayName?: unknown
  wrappedMethod?: Callable
  restore?: Restore
}

/** Who asks for a double, and from where. */
export interface Order {
  readonly context: Context
  readonly site: CallSite
}

type Slot = 'value' | 'get' | 'set'

/** A restored method of one of these does nothing, since its real method never had a real instance to run on. */
const stubInstances = new WeakSet<object>()

export function spyOnMethod({ context, site }: Order, object: object, key: PropertyKey): Double {
  return wrapMethod(object, key, site, (original) => createSpy(context, original))
}

export function spyOnAccessors(order: Order, object: object, key: PropertyKey, slots: readonly Slot[]): Members {
  const found = findWrappable(object, key, slots, 'spy on')
  const descriptor: Members = { ...found.descriptor, configurable: !found.isOwn || found.descriptor.configurable }
  for (const slot of slots) {
    const original = descriptor[slot] as Callable
    descriptor[slot] = markAsWrapper(createSpy(order.context, original), original, object, key, found, order.site)
  }
  defineProperty(object, key, descriptor)
  return { ...descriptor, isOwn: found.isOwn }
}

export function stubProperty({ context, site }: Order, object: object, key: PropertyKey): Double {
  const found = findProperty(object, key)
  if (!found) throw missingRefusal(`Cannot stub non-existent property ${String(key)}`, object, key)
  requireChangeable(object, key, found, 'stub')
  let stub: Double
  if (typeof found.descriptor.value === 'function') {
    stub = wrapMethod(object, key, site, (original) => createStub(context, original))
  } else {
    stub = createStub(context)
    defineHidden(stub, 'restore', () => putBack(object, key, found))
  }
  stub[STATE].placement = { rootObj: object, propName: key }
  return stub
}

/** Puts what `create` makes in the place of a method, and gives it a `restore`. */
export function wrapMethod<Made extends Wrapper>(
  object: object,
  key: PropertyKey,
  site: CallSite,
  create: (original: Callable) => Made,
): Made {
  const found = findWrappable(object, key, ['value'], 'spy on')
  const { descriptor, isOwn } = found
  const original = descriptor.value as Callable
  const wrapper = markAsWrapper(create(original), original, object, key, found, site)
  const { writable, enumerable } = descriptor
  defineProperty(object, key, isOwn ? { value: wrapper } : { value: wrapper, writable, enumerable, configurable: true })
  return wrapper
}

/** Wraps every method, or none: when one is refused, those before it are restored. */
export function wrapAllMethods(object: object, wrapOne: (key: string) => Double): Double[] {
  const names = methodNamesOf(object)
  if (names.length === 0) throw new Error('Found no methods on object to which we could apply mutations')
  const doubles: Double[] = []
  try {
    for (const name of names) doubles[doubles.length] = wrapOne(name)
  } catch (error) {
    restoreAll(doubles)
    throw error
  }
  return doubles
}

export function createBareInstance(constructor: unknown): Members {
  if (typeof constructor !== 'function') throw new TypeError('The constructor should be a function.')
  const instance = Object.create(constructor.prototype as object) as Members
  stubInstances.add(instance)
  return instance
}

export function restoreObject<Target>(object: Target): Target {
  if (!object) throw new Error(`Trying to restore object but received ${String(object)}`)
  const methods = methodNamesOf(object).map((name) => (object as Members)[name] as Wrapper)
  restoreAll(methods.filter((method): method is Wrapper & Restorable => method.restore?.sinon === true))
  return object
}

function findWrappable(object: object, key: PropertyKey, slots: readonly Slot[], verb: string): FoundProperty {
  const found = findProperty(object, key)
  if (!found) throw missingRefusal(`Attempted to wrap undefined property ${String(key)} as function`, object, key)
  for (let index = 0; index < slots.length; index++) {
    const method = found.descriptor[slots[index] as Slot] as (Wrapper & Members) | undefined
    if (typeof method !== 'function') throw notFunctionRefusal(typeof method, key, found)
    if (method.restore?.sinon) throw alreadyWrappedRefusal(key, 'wrapped', method.restore.site)
    if (method.calledBefore) throw alreadyWrappedRefusal(key, method.returns ? 'stubbed' : 'spied on', undefined)
  }
  requireChangeable(object, key, found, verb)
  return found
}

function markAsWrapper<Made extends Wrapper>(
  wrapper: Made,
  original: Callable,
  object: object,
  key: PropertyKey,
  found: FoundProperty,
  site: CallSite,
): Made {
  const restore: Restore = () => {
    if (stubInstances.has(object)) defineHidden(object, key, () => {})
    else putBack(object, key, found)
  }
  restore.sinon = true
  restore.site = site
  defineHidden(wrapper, 'restore', restore)
  const displayName = typeof key === 'symbol' ? key.toString() : key
  if (isDouble(wrapper)) {
    wrapper[STATE].displayName = displayName
    wrapper[STATE].wrappedMethod = original
  } else {
    defineHidden(wrapper, 'displayName', displayName)
    defineHidden(wrapper, 'wrappedMethod', original)
  }
  return wrapper
}
