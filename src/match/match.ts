import {
  createArrayMatcher,
  createMapMatcher,
  createSetMatcher,
  quantifier,
  typeMatcher,
} from './collection-matchers.ts'
import { createMatcher, describeMember, isMatcher, matcherFor } from './create-matcher.ts'
import { deepEqual } from './deep-equal.ts'
import { kindOf } from './kind.ts'
import type { Match, Matcher } from './match-types.ts'
import { functionNameOf, spell, typeNameOf } from './names.ts'

type Members = Record<string, unknown>

/** Finds a property: its value in a list of one, or nothing when it is missing. */
type Lookup = (holder: Members, property: string) => [unknown] | undefined

/** Value matchers for request conditions and for the arguments of spies. */
export const match: Match = /* @__PURE__ */ createVocabulary()

function createVocabulary(): Match {
  function match(...args: unknown[]): Matcher {
    const [expected, message] = args
    if (message !== undefined && typeof message !== 'string') throw new TypeError('Message should be a string')
    if (args.length > 2) throw new TypeError(`Expected 1 or 2 arguments, received ${args.length}`)
    return matcherFor(expected, message)
  }
  return Object.assign(match, {
    isMatcher,
    any: createMatcher(() => true, 'any'),
    defined: createMatcher((actual) => actual !== null && actual !== undefined, 'defined'),
    truthy: createMatcher((actual) => Boolean(actual), 'truthy'),
    falsy: createMatcher((actual) => !actual, 'falsy'),
    same: (expected: unknown) => createMatcher((actual) => actual === expected, `same(${spell(expected)})`),
    in: oneOf,
    typeOf: (type: string) => typeMatcher(requireString(type, 'type')),
    instanceOf,
    has: propertyMatcher('has', anyProperty),
    hasOwn: propertyMatcher('hasOwn', (holder, key) => (Object.hasOwn(holder, key) ? [holder[key]] : undefined)),
    hasNested: propertyMatcher('hasNested', nestedProperty),
    json,
    every: quantifier('every'),
    some: quantifier('some'),
    array: createArrayMatcher(),
    map: createMapMatcher(),
    set: createSetMatcher(),
    bool: typeMatcher('boolean'),
    number: typeMatcher('number'),
    string: typeMatcher('string'),
    object: typeMatcher('object'),
    func: typeMatcher('function'),
    regexp: typeMatcher('regexp'),
    date: typeMatcher('date'),
    symbol: typeMatcher('symbol'),
  })
}

function requireString(value: unknown, name: string): string {
  const type = typeNameOf(value)
  if (type !== 'string') throw new TypeError(`Expected type of ${name} to be string, but was ${type}`)
  return value as string
}

function oneOf(allowed: readonly unknown[]): Matcher {
  if (typeNameOf(allowed) !== 'array') throw new TypeError('array expected')
  return createMatcher((actual) => allowed.indexOf(actual) !== -1, `in(${spell(allowed)})`)
}

function instanceOf(type: unknown): Matcher {
  if (typeof (type as Record<symbol, unknown> | null | undefined)?.[Symbol.hasInstance] !== 'function') {
    throw new TypeError('Expected type to have method [Symbol.hasInstance]')
  }
  return createMatcher(
    (actual) => actual instanceof (type as new () => unknown),
    `instanceOf(${functionNameOf(type) ?? `[object ${kindOf(type)}]`})`,
  )
}

function propertyMatcher(name: string, lookUp: Lookup): (property: string, ...expected: unknown[]) => Matcher {
  return (property, ...expected) => {
    requireString(property, 'property')
    const test = (actual: unknown): boolean => {
      const found = actual === undefined || actual === null ? undefined : lookUp(actual as Members, property)
      return found !== undefined && (expected.length === 0 || deepEqual(found[0], expected[0]))
    }
    return createMatcher(test, `${name}("${property}"${expected.length > 0 ? `, ${describeMember(expected[0])}` : ''})`)
  }
}

function anyProperty(holder: Members, property: string): [unknown] | undefined {
  const present = typeof holder === 'object' ? property in holder : holder[property] !== undefined
  return present ? [holder[property]] : undefined
}

function nestedProperty(holder: Members, path: string): [unknown] | undefined {
  let value: unknown = holder
  for (const key of path.match(/[^.[\]]+/g) ?? ['']) value = (value as Members | null | undefined)?.[key]
  return value === undefined ? undefined : [value]
}

function json(expected: unknown): Matcher {
  const text = JSON.stringify(expected, null, 2) as string | undefined
  if (text === undefined) throw new TypeError('Value cannot be the result of JSON.parse')
  return createMatcher((actual) => {
    let parsed: unknown
    try {
      parsed = JSON.parse(actual as string)
    } catch {
      return false
    }
    return deepEqual(parsed, expected)
  }, `json(${text})`)
}
