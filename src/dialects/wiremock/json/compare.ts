import { isRecord } from '../../../match/kind.ts'
import type { Mismatch } from '../../../match/subset.ts'
import { wholeMatchRegExp } from '../java/regex.ts'
import { pairsUp } from '../pairing.ts'
import { isNumber, sameNumber } from './value.ts'

export interface JsonLeniency {
  readonly ignoreArrayOrder?: boolean
  readonly ignoreExtraElements?: boolean
}

/** The first place where a value is not the expected one. */
export type JsonComparison = (actual: unknown) => Mismatch | undefined

const PLACEHOLDERS: Record<string, (actual: unknown) => boolean> = {
  'any-string': (actual) => typeof actual === 'string',
  'any-number': isNumber,
  'any-boolean': (actual) => typeof actual === 'boolean',
  ignore: (actual) => actual !== undefined,
  'ignore-element': () => true,
}

/** `equalToJson`, with json-unit's placeholders. */
export function compileJsonComparison(expected: unknown, leniency: JsonLeniency): JsonComparison {
  const unless = (holds: boolean, actual: unknown): Mismatch | undefined =>
    holds ? undefined : { path: [], expected, actual }

  if (Array.isArray(expected)) {
    const items = expected.map((item) => compileJsonComparison(item, leniency))
    return (actual) => {
      if (!Array.isArray(actual) || actual.length < items.length) return unless(false, actual)
      if (actual.length > items.length && !leniency.ignoreExtraElements) return unless(false, actual)
      if (!leniency.ignoreArrayOrder) return firstMismatch(items.entries(), (index) => actual[index])
      return unless(
        pairsUp(items, actual, (compare, item) => !compare(item)),
        actual,
      )
    }
  }
  if (isRecord(expected)) {
    const members = new Map(Object.keys(expected).map((key) => [key, compileJsonComparison(expected[key], leniency)]))
    return (actual) => {
      if (!isRecord(actual)) return unless(false, actual)
      const mismatch = firstMismatch(members, (key) => (Object.hasOwn(actual, key) ? actual[key] : undefined))
      if (mismatch || leniency.ignoreExtraElements) return mismatch
      const extra = Object.keys(actual).find((key) => !members.has(key))
      return extra === undefined ? undefined : { path: [extra], expected: undefined, actual: actual[extra] }
    }
  }
  const test = scalarTest(expected)
  return (actual) => unless(test(actual), actual)
}

function firstMismatch<Key extends string | number>(
  comparisons: Iterable<[Key, JsonComparison]>,
  read: (key: Key) => unknown,
): Mismatch | undefined {
  for (const [key, compare] of comparisons) {
    const mismatch = compare(read(key))
    if (mismatch) return { ...mismatch, path: [key, ...mismatch.path] }
  }
  return undefined
}

function scalarTest(expected: unknown): (actual: unknown) => boolean {
  if (isNumber(expected)) return (actual) => isNumber(actual) && sameNumber(expected, actual)
  const [, name = '', rest = ''] =
    (typeof expected === 'string' && /^[$#]\{json-unit\.([\w-]+)\}(.*)/s.exec(expected)) || []
  if (name === 'regex') {
    const expression = wholeMatchRegExp(rest, '')
    return (actual) => typeof actual === 'string' && expression.test(actual)
  }
  const placeholder = rest === '' && Object.hasOwn(PLACEHOLDERS, name) ? PLACEHOLDERS[name] : undefined
  return placeholder ?? ((actual) => actual === expected)
}
