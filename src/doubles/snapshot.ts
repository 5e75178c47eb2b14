import { kindOf } from '../match/kind.ts'
import { defineProperty, getOwnPropertyDescriptor, getPrototypeOf } from './intrinsics.ts'

/**
 * A deep copy of a call's arguments. What compares by identity (functions, errors, promises, host objects) or
 * has private fields is kept as it is, and no getter runs. A work list instead of recursion allows any depth.
 */
export function snapshot(args: unknown[]): unknown[] {
  const copies = new Map<object, object>()
  const copyOf = (value: unknown): unknown => {
    if (typeof value !== 'object' || value === null) return value
    const copy = copies.get(value) ?? emptyCopyOf(value)
    if (copy !== value) copies.set(value, copy)
    return copy
  }
  const result = copyOf(args) as unknown[]
  // A Map's iterator also visits the entries that are added on the way.
  for (const [original, copy] of copies) fill(copy, original, copyOf)
  return result
}

function emptyCopyOf(value: object): object {
  const like = (blank: object): object => Object.setPrototypeOf(blank, getPrototypeOf(value)) as object
  switch (kindOf(value)) {
    case 'Object':
      return hasPrivateFields(getPrototypeOf(value)) ? value : like({})
    case 'Array':
      return like([])
    case 'Map':
      return like(new Map())
    case 'Set':
      return like(new Set())
    case 'Date':
      return like(new Date((value as Date).getTime()))
    case 'ArrayBuffer':
      return (value as ArrayBuffer).slice(0)
    case 'DataView':
      return value
    default:
      // Buffer's own slice shares its memory.
      return ArrayBuffer.isView(value) ? Uint8Array.prototype.slice.call(value) : value
  }
}

const privacy = /* @__PURE__ */ new WeakMap<object, boolean>()

/** A copy would lack them, so its methods and getters would throw. Only a class's source, compiled or not, tells of them. */
function hasPrivateFields(prototype: object | null): boolean {
  if (prototype === null) return false
  let known = privacy.get(prototype)
  if (known === undefined) {
    const type: unknown = getOwnPropertyDescriptor(prototype, 'constructor')?.value
    const source = typeof type === 'function' ? Function.prototype.toString.call(type) : ''
    known = /\.#|private(Field)?Get/i.test(source) || hasPrivateFields(getPrototypeOf(prototype))
    privacy.set(prototype, known)
  }
  return known
}

function fill(copy: object, original: object, copyOf: (value: unknown) => unknown): void {
  if (ArrayBuffer.isView(original)) return
  const kind = kindOf(original)
  if (kind === 'Map') {
    for (const [key, value] of original as Map<unknown, unknown>) Map.prototype.set.call(copy, key, copyOf(value))
  } else if (kind === 'Set') {
    for (const item of original as Set<unknown>) Set.prototype.add.call(copy, copyOf(item))
  }
  for (const key of Reflect.ownKeys(original)) {
    const descriptor = getOwnPropertyDescriptor(original, key) as PropertyDescriptor
    if ('value' in descriptor) descriptor.value = copyOf(descriptor.value)
    defineProperty(copy, key, descriptor)
  }
}
