import { deepEqual } from './deep-equal.ts'
import { testRegExp } from './kind.ts'
import type { Matcher } from './match-types.ts'
import { isAsymmetricMatcher, isValueMatcher, MATCHER } from './matcher.ts'
import { functionNameOf, spell, typeNameOf } from './names.ts'
import { preview } from './preview.ts'

type Test = (actual: unknown) => unknown
type Members = Record<PropertyKey, unknown>

const matcherPrototype = /* @__PURE__ */ createPrototype()

function createPrototype(): object {
  const combine = (word: 'and' | 'or') =>
    function (this: Matcher, ...operands: unknown[]): Matcher {
      if (operands.length === 0) throw new TypeError('Matcher expected')
      const other = toMatcher(operands[0])
      const test: Test =
        word === 'and'
          ? (actual) => this.test(actual) && other.test(actual)
          : (actual) => this.test(actual) || other.test(actual)
      return createMatcher(test, `${this.message}.${word}(${other.message})`)
    }
  const methods = {
    toString(this: Matcher): string {
      return this.message
    },
    or: combine('or'),
    and: combine('and'),
  }
  return Object.defineProperty(methods, MATCHER, { value: true })
}

export function createMatcher(test: Test, message: string): Matcher {
  const matcher = Object.create(matcherPrototype) as Matcher
  matcher.test = test as Matcher['test']
  matcher.message = message
  return matcher
}

export function isMatcher(value: unknown): value is Matcher {
  return isValueMatcher(value)
}

/** A matcher as it is, and anything else as `match(value)`. */
export function toMatcher(value: unknown): Matcher {
  return isMatcher(value) ? value : matcherFor(value)
}

/** What `match(expected)` gives. */
export function matcherFor(expected: unknown, message?: string): Matcher {
  if (typeof expected === 'object' && isAsymmetricMatcher(expected)) {
    return createMatcher((actual) => expected.asymmetricMatch(actual), preview(expected))
  }
  switch (typeNameOf(expected)) {
    case 'function':
      return createMatcher(expected as Test, message || `match(${functionNameOf(expected)})`)
    case 'number':
      // eslint-disable-next-line eqeqeq -- A number is documented to match its spelling too.
      return createMatcher((actual) => expected == actual, `match(${spell(expected)})`)
    case 'string':
      return createMatcher(
        (actual) => typeof actual === 'string' && actual.includes(expected as string),
        `match("${spell(expected)}")`,
      )
    case 'regexp':
      return createMatcher(
        (actual) => typeof actual === 'string' && testRegExp(expected as RegExp, actual),
        `match(${spell(expected)})`,
      )
    case 'object':
      return objectMatcher(expected as Members)
    default:
      return createMatcher((actual) => deepEqual(actual, expected), `match(${spell(expected)})`)
  }
}

function objectMatcher(expected: Members): Matcher {
  const { test } = expected
  if (typeof test === 'function') {
    return createMatcher((actual) => test.call(expected, actual) === true, `match(${functionNameOf(test)})`)
  }
  const members = Object.keys(expected).map((key) => `${key}: ${describeMember(expected[key])}`)
  return createMatcher((actual) => hasMembers(actual, expected, []), `match(${members.join(', ')})`)
}

export function describeMember(value: unknown): string {
  return typeof value === 'object' && isAsymmetricMatcher(value) ? preview(value) : spell(value)
}

function hasMembers(actual: unknown, expected: Members, open: unknown[]): boolean {
  if (actual === null || actual === undefined) return false
  if (open.some((holder, index) => index % 2 === 0 && holder === actual && open[index + 1] === expected)) return true
  return [...Object.keys(expected), ...Object.getOwnPropertySymbols(expected)].every((key) => {
    const wanted = expected[key]
    const seen = (actual as Members)[key]
    if (isValueMatcher(wanted)) return wanted.test(seen)
    if (typeNameOf(wanted) !== 'object' || isAsymmetricMatcher(wanted)) return deepEqual(seen, wanted)
    return hasMembers(seen, wanted as Members, [...open, actual, expected])
  })
}
