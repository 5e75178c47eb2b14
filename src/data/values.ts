import { kindOf } from '../match/kind.ts'

export type Fields = Record<string, unknown>
export type Path = readonly string[]

export const MAX_DEPTH = 100

/** A value that is nested too deeply to be stored, or that contains itself. */
export class DepthError extends RangeError {
  constructor() {
    super(`[mockloom] A value is nested more than ${MAX_DEPTH} levels deep, or contains itself. Flatten it.`)
  }
}

/** An object literal, from whichever realm. */
export function isPlain(value: unknown): value is Fields {
  if (typeof value !== 'object' || value === null) return false
  const prototype: unknown = Object.getPrototypeOf(value)
  return prototype === Object.prototype || prototype === null || Object.getPrototypeOf(prototype) === null
}

export function isDate(value: unknown): value is Date {
  return typeof value === 'object' && kindOf(value) === 'Date'
}

/** Never reads from a prototype, so `constructor` is a name like any other. */
export function getOwn(holder: unknown, name: PropertyKey): unknown {
  return typeof holder === 'object' && holder !== null && Object.hasOwn(holder, name)
    ? (holder as Record<PropertyKey, unknown>)[name]
    : undefined
}

/** Never writes to a prototype, so `__proto__` is a name like any other. */
export function setOwn(holder: Fields, name: string, value: unknown): void {
  if (name !== '__proto__') holder[name] = value
  else Object.defineProperty(holder, name, { value, enumerable: true, writable: true, configurable: true })
}

export function getAt(root: unknown, path: Path): unknown {
  let value = root
  for (const name of path) value = getOwn(value, name)
  return value
}

/** Makes the objects on the way that are missing. */
export function setAt(root: Fields, path: Path, value: unknown): void {
  setOwn(holderAt(root, path), path[path.length - 1] as string, value)
}

/** The object that has, or is to have, the last name of `path`. */
export function holderAt(root: Fields, path: Path): Fields {
  let holder = root
  for (let step = 0; step < path.length - 1; step++) {
    const name = path[step] as string
    const next = getOwn(holder, name)
    if (typeof next !== 'object' || next === null) setOwn(holder, name, {})
    holder = holder[name] as Fields
  }
  return holder
}

/**
 * What goes into a table and what comes out are copies, or a caller could change a row behind its indexes.
 * Instances of the user's own classes cannot be copied, and are shared.
 */
export function copy<Value>(value: Value, depth: number = 0): Value {
  if (typeof value !== 'object' || value === null) return value
  if (depth > MAX_DEPTH) throw new DepthError()
  if (Array.isArray(value)) return value.map((item: unknown) => copy(item, depth + 1)) as Value
  if (!isPlain(value)) return copyBuiltIn(value, depth) as Value
  const result: Fields = {}
  for (const name of Object.keys(value)) setOwn(result, name, copy(value[name], depth + 1))
  return result as Value
}

function copyBuiltIn(value: object, depth: number): object {
  if (isDate(value)) return new Date(value.getTime())
  if (value instanceof Set) return new Set(copy([...value], depth))
  return value instanceof Map ? new Map(copy([...value], depth)) : value
}

/** Deep equality of values that `copy` can copy. Anything else equals only itself. */
export function isSame(left: unknown, right: unknown): boolean {
  if (Object.is(left, right)) return true
  if (typeof left !== 'object' || typeof right !== 'object' || left === null || right === null) return false
  if (Array.isArray(left)) {
    return Array.isArray(right) && left.length === right.length && left.every((item, at) => isSame(item, right[at]))
  }
  if (isPlain(left) && isPlain(right)) {
    const names = Object.keys(left)
    return (
      names.length === Object.keys(right).length &&
      names.every((name) => Object.hasOwn(right, name) && isSame(left[name], right[name]))
    )
  }
  if (isDate(left)) return isDate(right) && Object.is(left.getTime(), right.getTime())
  const areLists = (left instanceof Set && right instanceof Set) || (left instanceof Map && right instanceof Map)
  return areLists && isSame([...left], [...right])
}

export function toList<Item>(value: Item | readonly Item[]): readonly Item[] {
  return Array.isArray(value) ? (value as readonly Item[]) : [value as Item]
}
