import { type Double, STATE } from './double.ts'
import { defineProperty, deleteProperty, getOwnPropertyDescriptor, getPrototypeOf } from './intrinsics.ts'

/** A property as it was before a double took its place. */
export interface FoundProperty {
  readonly descriptor: PropertyDescriptor
  readonly isOwn: boolean
}

export function findProperty(object: unknown, key: PropertyKey): FoundProperty | undefined {
  for (let owner = object; owner !== null && owner !== undefined; owner = getPrototypeOf(owner)) {
    const descriptor = getOwnPropertyDescriptor(owner, key)
    if (descriptor) return { descriptor, isOwn: owner === object }
  }
  return undefined
}

/** Puts back the very descriptor, or uncovers the inherited property again. */
export function putBack(object: object, key: PropertyKey, found: FoundProperty | undefined): void {
  if (found?.isOwn) defineProperty(object, key, found.descriptor)
  else if (!deleteProperty(object, key)) throw new TypeError(`Cannot restore ${String(key)}: its object was sealed`)
}

/** The names of an object's methods, inherited ones included, but for those that every object has. */
export function methodNamesOf(object: object): string[] {
  const seen = new Set(['constructor'])
  const names: string[] = []
  for (let owner: object | null = object; owner && !isObjectPrototype(owner); owner = getPrototypeOf(owner)) {
    for (const name of Object.getOwnPropertyNames(owner)) {
      if (!seen.has(name) && typeof getOwnPropertyDescriptor(owner, name)?.value === 'function') names.push(name)
      seen.add(name)
    }
  }
  return names
}

/** By its shape, since under Jest there is one for each realm. */
function isObjectPrototype(owner: object): boolean {
  return getPrototypeOf(owner) === null && Object.hasOwn(owner, 'isPrototypeOf')
}

/** Gives the property that a stub stands for a getter, a setter or a value. */
export function redefine(stub: Double, behaviorName: string, descriptor: PropertyDescriptor): void {
  const { placement } = stub[STATE]
  if (!placement) {
    throw new TypeError(`${behaviorName}() needs a stub of a property. Make one with stub(object, 'property').`)
  }
  const { rootObj, propName } = placement
  const present = getOwnPropertyDescriptor(rootObj, propName)
  const limits = present?.configurable === false ? { enumerable: present.enumerable } : { configurable: true }
  defineProperty(rootObj, propName, { ...descriptor, ...limits })
}
