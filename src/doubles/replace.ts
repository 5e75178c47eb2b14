import type { Members } from './context.ts'
import { defineProperty, trySet } from './intrinsics.ts'
import { findProperty, type FoundProperty, putBack } from './property.ts'
import { readOnlyRefusal, requireChangeable } from './refusals.ts'

/** A property that a sandbox has replaced or defined. */
export interface Replacement {
  readonly object: object
  readonly key: PropertyKey
  readonly restore: () => void
}

type Replace = (object: Members, key: PropertyKey, value: unknown) => unknown

export interface Replacers {
  readonly replace: Replace & { usingAccessor: Replace }
  readonly replaceGetter: Replace
  readonly replaceSetter: Replace
  readonly define: Replace
}

/** Where a sandbox keeps its replacements. */
export interface ReplacementLog {
  has(object: object, key: PropertyKey): boolean
  add(replacement: Replacement): void
}

const SUGGEST_DEFINE = '. Perhaps you meant sandbox.define()?'

export function createReplacers(log: ReplacementLog): Replacers {
  const requireUntouched = (object: object, key: PropertyKey): void => {
    if (log.has(object, key)) throw new TypeError(`Attempted to replace ${String(key)} which is already replaced`)
  }

  const assign = (object: Members, key: PropertyKey, value: unknown, restore: () => void): unknown => {
    const present = object[key]
    if (typeof present !== typeof value) throw new TypeError(`Cannot replace ${typeof present} with ${typeof value}`)
    if (!trySet(object, key, value)) throw readOnlyRefusal(object, key)
    log.add({ object, key, restore })
    return value
  }

  function replace(object: Members, key: PropertyKey, value: unknown): unknown {
    const found = requireProperty(object, key, SUGGEST_DEFINE)
    requireDefined(value)
    requireUntouched(object, key)
    if (found.descriptor.get) throw new Error('Use sandbox.replaceGetter for replacing getters')
    if (found.descriptor.set) throw new Error('Use sandbox.replaceSetter for replacing setters')
    return assign(object, key, value, () => putBack(object, key, found))
  }

  replace.usingAccessor = (object: Members, key: PropertyKey, value: unknown): unknown => {
    const found = requireProperty(object, key, SUGGEST_DEFINE)
    requireDefined(value)
    requireUntouched(object, key)
    const before = object[key]
    const restore = 'value' in found.descriptor ? () => putBack(object, key, found) : () => void (object[key] = before)
    return assign(object, key, value, restore)
  }

  const accessorReplacer =
    (slot: 'get' | 'set'): Replace =>
    (object, key, accessor) => {
      const found = requireProperty(object, key, '')
      if (typeof accessor !== 'function') throw new TypeError('Expected replacement argument to be a function')
      requireUntouched(object, key)
      if (!found.descriptor[slot]) throw new Error(`\`object.property\` is not a ${slot}ter`)
      requireChangeable(object, key, found, 'replace it on')
      defineProperty(object, key, { [slot]: accessor, configurable: true })
      log.add({ object, key, restore: () => putBack(object, key, found) })
      return accessor
    }

  const define: Replace = (object, key, value) => {
    if (key === undefined || findProperty(object, key)?.isOwn) {
      throw new TypeError(
        `Cannot define the already existing property ${String(key)}. Perhaps you meant sandbox.replace()?`,
      )
    }
    requireUntouched(object, key)
    defineProperty(object, key, { value, writable: true, enumerable: true, configurable: true })
    log.add({ object, key, restore: () => putBack(object, key, undefined) })
    return value
  }

  return { replace, replaceGetter: accessorReplacer('get'), replaceSetter: accessorReplacer('set'), define }
}

function requireProperty(object: unknown, key: PropertyKey, advice: string): FoundProperty {
  const found = findProperty(object, key)
  if (!found) throw new TypeError(`Cannot replace non-existent property ${String(key)}${advice}`)
  return found
}

function requireDefined(value: unknown): void {
  if (value === undefined) throw new TypeError('Expected replacement argument to be defined')
}
