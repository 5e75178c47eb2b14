import { kindOf } from './kind.ts'
import { isAsymmetricMatcher, isValueMatcher } from './matcher.ts'

type Members = Record<PropertyKey, unknown>

/** The pairs under comparison. Meeting one again means a cycle, which is equal unless something else differs. */
type OpenPairs = object[]

/**
 * Deep equality by Sinon's rules. A matcher anywhere in `expected` judges the value in its place,
 * whether it comes from `match` or from Jest's or Vitest's `expect`.
 */
export function deepEqual(actual: unknown, expected: unknown): boolean {
  if (typeof expected !== 'object' || expected === null) return Object.is(actual, expected)
  return compare(actual, expected, [], true)
}

function compare(actual: unknown, expected: unknown, open: OpenPairs, useMatchers: boolean): boolean {
  if (typeof expected !== 'object' || expected === null) return Object.is(actual, expected)
  if (useMatchers) {
    if (isValueMatcher(expected)) return isValueMatcher(actual) ? actual === expected : Boolean(expected.test(actual))
    if (isAsymmetricMatcher(expected)) return actual === expected || expected.asymmetricMatch(actual)
  }
  if (actual === expected) return true
  if (typeof actual !== 'object' || actual === null) return false
  for (let index = 0; index < open.length; index += 2) {
    if (open[index] === actual && open[index + 1] === expected) return true
  }
  open.push(actual, expected)
  const equal = compareObjects(actual, expected, open, useMatchers)
  open.length -= 2
  return equal
}

function compareObjects(actual: object, expected: object, open: OpenPairs, useMatchers: boolean): boolean {
  const kind = kindOf(actual)
  const expectedKind = kindOf(expected)
  if (kind === 'Arguments' || expectedKind === 'Arguments') {
    if ((actual as unknown[]).length !== (expected as unknown[]).length) return false
  } else if (kind !== expectedKind || !haveSameClassName(actual, expected)) return false
  if (kind === 'Set') return haveSameItems(actual as Set<unknown>, expected as Set<unknown>)
  if (kind === 'Map') return haveSameEntries(actual as Map<unknown, unknown>, expected as Map<unknown, unknown>)
  // A Buffer's enumerable keys include where it lies in Node's pool, which says nothing about its bytes.
  if (ArrayBuffer.isView(actual) && kind !== 'DataView')
    return haveSameElements(actual as Uint8Array, expected as Uint8Array)
  if (kind !== 'Object' && kind !== 'Array' && !haveSameContent(kind, actual, expected)) return false

  const keys = enumerableKeys(expected)
  if (keys.length !== enumerableKeys(actual).length) return false
  for (const key of [...keys, ...Object.getOwnPropertySymbols(expected)]) {
    if (!(key in actual)) return false
    if (key === Symbol.iterator) continue
    if (!compare((actual as Members)[key], (expected as Members)[key], open, useMatchers)) return false
  }
  return true
}

/** Compares what a built-in keeps outside its properties. */
function haveSameContent(kind: string, actual: object, expected: object): boolean {
  switch (kind) {
    case 'Date':
      return (actual as Date).getTime() === (expected as Date).getTime()
    case 'RegExp':
    case 'URL':
      return (actual as URL).toString() === (expected as URL).toString()
    case 'Error':
    case 'DOMException':
    case 'Promise':
      return false
    default:
      return !('nodeType' in actual && 'ownerDocument' in actual)
  }
}

function haveSameElements(actual: Uint8Array, expected: Uint8Array): boolean {
  return actual.length === expected.length && actual.every((element, index) => Object.is(element, expected[index]))
}

function haveSameItems(actual: Set<unknown>, expected: Set<unknown>): boolean {
  if (actual.size !== expected.size) return false
  const candidates = [...expected]
  return [...actual].every((item) => expected.has(item) || candidates.some((other) => compare(item, other, [], false)))
}

function haveSameEntries(actual: Map<unknown, unknown>, expected: Map<unknown, unknown>): boolean {
  return (
    actual.size === expected.size &&
    [...actual].every(([key, value]) => expected.has(key) && compare(value, expected.get(key), [], false))
  )
}

/** Names, not prototypes, so that equal values from two realms are equal. */
function haveSameClassName(actual: object, expected: object): boolean {
  const name = classNameOf(actual)
  const expectedName = classNameOf(expected)
  return !name || !expectedName || name === expectedName
}

function classNameOf(value: object): unknown {
  return (value.constructor as { name?: unknown } | undefined)?.name
}

function enumerableKeys(value: object): string[] {
  const keys: string[] = []
  for (const key in value) keys.push(key)
  return keys
}
