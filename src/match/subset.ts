import { isRecord, isRegExp, kindOf, testRegExp } from './kind.ts'
import { isAnyMatcher, verdictOf } from './matcher.ts'

export interface Mismatch {
  /** The keys that lead from the root to the value that differs. */
  readonly path: readonly (string | number)[]
  readonly expected: unknown
  readonly actual: unknown
}

export interface SubsetOptions {
  /** The actual values came as text (a query, a header, a form), so `2` and `true` match their spelling. */
  readonly textual?: boolean
}

/**
 * Where `actual` falls short of `expected`. Listed keys must match and others are ignored; arrays
 * match item by item. The walk follows `expected`, so a hostile `actual` cannot make it deep.
 */
export function findMismatches(expected: unknown, actual: unknown, options: SubsetOptions = {}): Mismatch[] {
  const found: Mismatch[] = []
  const visit = (wanted: unknown, seen: unknown, path: (string | number)[]): void => {
    if (Array.isArray(wanted)) {
      const items: unknown = options.textual && typeof seen === 'string' ? [seen] : seen
      if (Array.isArray(items) && items.length === wanted.length) {
        wanted.forEach((item, index) => visit(item, items[index], [...path, index]))
        return
      }
    } else if (listsKeys(wanted) && typeof seen === 'object' && seen !== null && !Array.isArray(seen)) {
      for (const key of Object.keys(wanted)) visit(wanted[key], memberOf(seen, key), [...path, key])
      return
    } else if (matchesLeaf(wanted, seen, options)) return
    found.push({ path, expected: wanted, actual: seen })
  }
  visit(expected, actual, [])
  return found
}

/** An object that names keys to compare, as opposed to a matcher. */
export function listsKeys(value: unknown): value is Record<string, unknown> {
  return isRecord(value) && !isAnyMatcher(value)
}

function memberOf(holder: object, key: string): unknown {
  return Object.hasOwn(holder, key) ? (holder as Record<string, unknown>)[key] : undefined
}

function matchesLeaf(expected: unknown, actual: unknown, { textual }: SubsetOptions): boolean {
  if (expected === actual) return true
  const verdict = verdictOf(expected, actual)
  if (verdict !== undefined) return verdict
  if (typeof expected === 'function') return passes(expected as (value: unknown) => unknown, actual)
  if (isRegExp(expected)) {
    return (typeof actual === 'string' || typeof actual === 'number') && testRegExp(expected, String(actual))
  }
  if (kindOf(expected) === 'Date') return (expected as Date).toJSON() === actual
  if (ArrayBuffer.isView(expected) && ArrayBuffer.isView(actual)) return haveSameBytes(expected, actual)
  return Boolean(textual) && (typeof expected === 'number' || typeof expected === 'boolean') && `${expected}` === actual
}

/** A test such as `(value) => value.startsWith('x')` should say no to a missing value, not crash on it. */
function passes(test: (value: unknown) => unknown, actual: unknown): boolean {
  try {
    return Boolean(test(actual))
  } catch (error) {
    if (actual === undefined || actual === null) return false
    throw error
  }
}

function haveSameBytes(left: ArrayBufferView, right: ArrayBufferView): boolean {
  const others = new Uint8Array(right.buffer, right.byteOffset, right.byteLength)
  return (
    left.byteLength === right.byteLength &&
    new Uint8Array(left.buffer, left.byteOffset, left.byteLength).every((byte, index) => byte === others[index])
  )
}
