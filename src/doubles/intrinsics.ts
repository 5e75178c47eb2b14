// Tests stub built-ins too. Recording a call and restoring a property go through these saved
// functions and through plain indexing, so that they neither recurse nor show up in a spy's calls.
export const apply: typeof Reflect.apply = Reflect.apply
export const construct: typeof Reflect.construct = Reflect.construct
export const deleteProperty: typeof Reflect.deleteProperty = Reflect.deleteProperty
export const trySet: typeof Reflect.set = Reflect.set
export const defineProperty: typeof Object.defineProperty = Object.defineProperty
export const getOwnPropertyDescriptor: typeof Object.getOwnPropertyDescriptor = Object.getOwnPropertyDescriptor
export const getPrototypeOf: (value: unknown) => object | null = Object.getPrototypeOf

export function append<Item>(list: Item[], item: Item): void {
  list[list.length] = item
}

/** The key that `using` calls. The fallback is the one that compilers use where the runtime has none. */
export const DISPOSE: symbol = Symbol.dispose ?? Symbol.for('Symbol.dispose')

/** Adds a property that `Object.keys`, loggers and deep comparisons do not see. */
export function defineHidden(target: object, key: PropertyKey, value: unknown): void {
  defineProperty(target, key, { value, writable: true, configurable: true, enumerable: false })
}

/** A prototype for doubles: hidden members on top of `parent`, which leads to `Function.prototype`. */
export function derivePrototype(parent: object, members: object): object {
  const prototype = Object.create(parent) as object
  for (const key of Reflect.ownKeys(members)) {
    defineProperty(prototype, key, { ...getOwnPropertyDescriptor(members, key), enumerable: false })
  }
  return prototype
}
