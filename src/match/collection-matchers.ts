import { createMatcher, toMatcher } from './create-matcher.ts'
import { deepEqual } from './deep-equal.ts'
import type { ArrayMatcher, MapMatcher, Matcher, SetMatcher } from './match-types.ts'
import { isAnyMatcher } from './matcher.ts'
import { spell, typeNameOf } from './names.ts'

type List = readonly unknown[]
type Entries = ReadonlyMap<unknown, unknown>
type Items = ReadonlySet<unknown>

interface Walkable {
  forEach(visit: (value: unknown, key: unknown) => void): void
}

export function typeMatcher(type: string): Matcher {
  return createMatcher((actual) => typeNameOf(actual) === type, `typeOf("${type}")`)
}

export function createArrayMatcher(): ArrayMatcher {
  const rule = ruleMaker<List>('array', '')
  const holdsAt = (actual: List, expected: List, offset: number): boolean =>
    expected.every((item, index) => actual[offset + index] === item)
  return Object.assign(typeMatcher('array'), {
    deepEquals: rule(
      'deepEquals',
      (actual, expected) =>
        actual.length === expected.length && actual.every((item, index) => deepEqual(item, expected[index])),
    ),
    startsWith: rule('startsWith', (actual, expected) => holdsAt(actual, expected, 0)),
    endsWith: rule('endsWith', (actual, expected) => holdsAt(actual, expected, actual.length - expected.length)),
    contains: rule('contains', (actual, expected) => expected.every((item) => actual.indexOf(item) !== -1)),
  })
}

export function createMapMatcher(): MapMatcher {
  const rule = ruleMaker<Entries>('map', 'Map')
  const contains = (actual: Entries, expected: Entries): boolean =>
    [...expected].every(([key, value]) => actual.has(key) && actual.get(key) === value)
  return Object.assign(typeMatcher('map'), {
    deepEquals: rule('deepEquals', (actual, expected) => actual.size === expected.size && contains(actual, expected)),
    contains: rule('contains', contains),
  })
}

export function createSetMatcher(): SetMatcher {
  const rule = ruleMaker<Items>('set', 'Set')
  const contains = (actual: Items, expected: Items): boolean => [...expected].every((item) => actual.has(item))
  return Object.assign(typeMatcher('set'), {
    deepEquals: rule('deepEquals', (actual, expected) => actual.size === expected.size && contains(actual, expected)),
    contains: rule('contains', contains),
  })
}

function ruleMaker<Collection extends Walkable>(type: string, label: string) {
  return (name: string, test: (actual: Collection, expected: Collection) => boolean) =>
    (expected: Collection): Matcher => {
      if (typeof (expected as Partial<Walkable> | undefined)?.forEach !== 'function') {
        throw new TypeError(`Expected type of expectation to be ${type}, but was ${typeNameOf(expected)}`)
      }
      return createMatcher(
        (actual) => typeNameOf(actual) === type && test(actual as Collection, expected),
        `${name}(${label}[${listMembers(expected)}])`,
      )
    }
}

function listMembers(collection: Walkable): string {
  const quote = (value: unknown): string => (typeof value === 'string' ? `'${value}'` : spell(value))
  const keyed = typeNameOf(collection) === 'map'
  const members: string[] = []
  collection.forEach((value, key) => members.push(keyed ? `[${quote(key)},${quote(value)}]` : quote(value)))
  return members.join(',')
}

export function quantifier(name: 'every' | 'some'): (predicate: unknown) => Matcher {
  return (predicate) => {
    if (!isAnyMatcher(predicate)) throw new TypeError('Matcher expected')
    const matcher = toMatcher(predicate)
    return createMatcher(
      (actual) => valuesOf(actual)?.[name]((value) => matcher.test(value)) ?? false,
      `${name}(${matcher.message})`,
    )
  }
}

function valuesOf(holder: unknown): unknown[] | undefined {
  if (typeNameOf(holder) === 'object') return Object.values(holder as Record<string, unknown>)
  if (typeof (holder as Partial<Walkable> | null | undefined)?.forEach !== 'function') return undefined
  const values: unknown[] = []
  ;(holder as Walkable).forEach((value) => values.push(value))
  return values
}
