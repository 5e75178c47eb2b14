import { fromBase64 } from '../../../engine/http/bytes.ts'
import { isPromise } from '../../../engine/runtime/maybe-async.ts'
import { isRecord } from '../../../match/kind.ts'
import { preview } from '../../../match/preview.ts'
import type { Mismatch } from '../../../match/subset.ts'
import { blaming, MappingError } from '../errors.ts'
import { wholeMatchRegExp } from '../java/regex.ts'
import { compileJsonComparison } from '../json/compare.ts'
import { compileJsonPath } from '../json/path.ts'
import { isNumber, parseJson, withoutNulls, writeJson } from '../json/value.ts'
import { library, type LibraryName, loadLibraries } from '../libraries.ts'
import { Subject } from '../request-parts.ts'
import type { PathPattern, ValuePattern } from '../types.ts'
import { compileXmlComparison } from '../xml/compare.ts'
import { parseXml, writeXml, XML_LIBRARIES } from '../xml/document.ts'
import { compileXPath } from '../xml/xpath.ts'
import { compileDateTest } from './date-pattern.ts'

/** `undefined` stands for a value that is absent. */
export interface ValueTest {
  (subject: Subject | undefined): boolean
  /** The field that differs, for a pattern that can tell. */
  readonly locate?: (subject: Subject) => Mismatch | undefined
}

/** Where a pattern stands in its mapping. */
export interface Site {
  readonly pointer: string
  /** Libraries on their way, for which the mapping's tests must wait. */
  readonly loading: Promise<unknown>[]
}

type Builder = (operand: unknown, pattern: ValuePattern, site: Site) => ValueTest

const DRAFTS = { V4: '4', V6: '7', V7: '7', V201909: '2019-09', V202012: '2020-12' } as const

export function within(site: Site, ...keys: (string | number)[]): Site {
  return { ...site, pointer: `${site.pointer}/${keys.join('/')}` }
}

const present =
  (test: (subject: Subject) => boolean): ValueTest =>
  (subject) =>
    subject !== undefined && test(subject)

const negated =
  (build: Builder): Builder =>
  (...given) => {
    const test = build(...given)
    return (subject) => !test(subject)
  }

const contains: Builder = (operand) => {
  const part = textOf(operand)
  return present(({ text }) => text.includes(part))
}

const matches: Builder = (operand) => {
  const expression = wholeMatchRegExp(textOf(operand))
  return present(({ text }) => expression.test(text))
}

const dated =
  (holds: (difference: number) => boolean): Builder =>
  (operand, pattern) => {
    const test = compileDateTest(textOf(operand), pattern, holds)
    return present(({ text }) => test(text))
  }

const BUILDERS: Record<string, Builder> = {
  equalTo(operand, { caseInsensitive }) {
    const fold = (text: string): string => (caseInsensitive ? text.toLowerCase() : text)
    const expected = fold(textOf(operand))
    return present(({ text }) => fold(text) === expected)
  },
  binaryEqualTo(operand) {
    const expected = fromBase64(textOf(operand))
    return present(({ bytes }) => bytes.length === expected.length && bytes.every((byte, at) => byte === expected[at]))
  },
  contains,
  doesNotContain: negated(contains),
  matches,
  doesNotMatch: negated(matches),
  absent: () => (subject) => subject === undefined,
  anything: () => () => true,
  before: dated((difference) => difference < 0),
  after: dated((difference) => difference > 0),
  equalToDateTime: dated((difference) => difference === 0),
  not: negated((operand, _pattern, site) => compileValuePattern(operand, within(site, 'not'))),
  and(operand, _pattern, site) {
    const tests = compileValuePatterns(operand, within(site, 'and'))
    return (subject) => tests.every((test) => test(subject))
  },
  or(operand, _pattern, site) {
    const tests = compileValuePatterns(operand, within(site, 'or'))
    return (subject) => tests.some((test) => test(subject))
  },

  equalToJson(operand, pattern) {
    const compare = compileJsonComparison(jsonOf(operand), pattern)
    const locate = ({ json }: Subject): Mismatch | undefined => (json === undefined ? undefined : compare(json))
    return Object.assign(
      present(({ json }) => json !== undefined && !compare(json)),
      { locate },
    )
  },

  matchesJsonPath(operand, _pattern, site) {
    const { expression, inner } = splitPathPattern(operand, within(site, 'matchesJsonPath'))
    const path = compileJsonPath(expression)
    const wantsNothing = (operand as Partial<PathPattern>).absent !== undefined
    return present(({ json }) => {
      if (json === undefined) return false
      const found = path.read(json)
      const isNothing = found == null || (Array.isArray(found) && found.length === 0)
      if (!inner) return !isNothing && !(isRecord(found) && Object.keys(found).length === 0)
      if (wantsNothing) return isNothing
      const items: unknown[] = Array.isArray(found) ? found.filter(isScalar) : []
      return found != null && [...items, found].some((value) => inner(subjectOf(value)))
    })
  },

  matchesJsonSchema: (operand, { schemaVersion = 'V202012' }, site) =>
    needing(['@cfworker/json-schema'], site, () => {
      const draft = Object.entries(DRAFTS).find(([name]) => name === schemaVersion)?.[1]
      if (!draft) throw new Error(`schemaVersion must be one of ${Object.keys(DRAFTS).join(', ')}.`)
      // From 2019 on, a format only annotates. The copy also keeps the library from marking the user's object.
      const schema = JSON.parse(JSON.stringify(jsonOf(operand)), (key, value: unknown) =>
        key === 'format' && typeof value === 'string' && draft.startsWith('20') ? undefined : value,
      ) as { type?: unknown }
      const validator = new (library('@cfworker/json-schema').Validator)(schema as object, draft)
      return present(({ json, text }) => {
        const isText = json === undefined || (schema.type === 'string' && typeof json !== 'string')
        return validator.validate(isText ? text : JSON.parse(JSON.stringify(json))).valid
      })
    }),

  equalToXml: (operand, pattern, site) =>
    needing(XML_LIBRARIES, site, () => {
      const expected = parseXml(textOf(operand))
      if (!expected) throw new Error(`${preview(operand)} is not well-formed XML.`)
      const test = compileXmlComparison(expected.documentElement, pattern)
      return present(({ xml }) => xml !== undefined && test(xml.documentElement))
    }),

  matchesXPath(operand, pattern, site) {
    const { expression, inner } = splitPathPattern(operand, within(site, 'matchesXPath'))
    const namespaces = pattern.xPathNamespaces ?? (operand as ValuePattern).xPathNamespaces
    return needing(XML_LIBRARIES, site, () => {
      const select = compileXPath(expression, namespaces && Object.keys(namespaces).length > 0 ? namespaces : undefined)
      const fits = (item: Node | string): boolean =>
        inner?.(new Subject(typeof item === 'string' ? item : writeXml(item))) ?? true
      return present(({ xml }) => xml !== undefined && select(xml).some(fits))
    })
  },
}

export function compileValuePattern(given: unknown, site: Site): ValueTest {
  const pattern = isRecord(given) ? withoutNulls(given) : {}
  const operator = operatorOf(pattern)
  if (operator === undefined) {
    const problem = `${writeJson(given)} is not a valid match operation. Use one of ${Object.keys(BUILDERS).join(', ')}.`
    throw new MappingError(site.pointer, problem)
  }
  return blaming(site.pointer, () => (BUILDERS[operator] as Builder)(pattern[operator], pattern, site))
}

export function compileValuePatterns(given: unknown, site: Site): ValueTest[] {
  if (!Array.isArray(given)) throw new MappingError(site.pointer, `${preview(given)} is not a list of patterns.`)
  return given.map((pattern, index) => compileValuePattern(pattern, within(site, index)))
}

/** A pattern in a few words, for a report. `show` writes each text that the pattern holds. */
export function describePattern(pattern: ValuePattern, show: (operand: unknown) => string = preview): string {
  const [operator = '', operand] = Object.entries(pattern as Record<string, unknown>).find(
    ([key, value]) => value != null && (Object.hasOwn(BUILDERS, key) || key === 'hasExactly' || key === 'includes'),
  ) ?? ['', undefined]
  if (operator === 'absent') return '(none)'
  if (!['and', 'or', 'not', 'hasExactly', 'includes'].includes(operator))
    return operator === 'equalTo' ? show(operand) : `${operator} ${show(operand)}`
  return `${operator}(${([operand].flat() as ValuePattern[]).map((inner) => describePattern(inner, show)).join(', ')})`
}

function operatorOf(pattern: object): string | undefined {
  return Object.keys(pattern).find((key) => Object.hasOwn(BUILDERS, key))
}

/** Builds now where the libraries load at once, so that a mistake is found with its mapping. */
function needing(names: readonly LibraryName[], site: Site, build: () => ValueTest): ValueTest {
  const loading = loadLibraries(names)
  if (!isPromise(loading)) return build()
  site.loading.push(loading)
  let test: ValueTest | undefined
  return (subject) => (test ??= blaming(site.pointer, build))(subject)
}

function splitPathPattern(operand: unknown, site: Site): { expression: string; inner?: ValueTest } {
  if (!isRecord(operand)) return { expression: textOf(operand) }
  const { expression, xPathNamespaces: _, ...rest } = withoutNulls(operand)
  if (typeof expression !== 'string') throw new MappingError(site.pointer, 'it needs an "expression".')
  return { expression, inner: Object.keys(rest).length > 0 ? compileValuePattern(rest, site) : undefined }
}

function textOf(operand: unknown): string {
  if (typeof operand === 'string') return operand
  throw new Error(`the operand must be a string, and is ${preview(operand)}. Put it in quotes.`)
}

function jsonOf(operand: unknown): unknown {
  return parseJson(typeof operand === 'string' ? operand : writeJson(operand))
}

function isScalar(value: unknown): value is string | number | boolean {
  return typeof value === 'string' || typeof value === 'boolean' || isNumber(value)
}

function subjectOf(value: unknown): Subject {
  return new Subject(isScalar(value) ? String(value) : writeJson(value, 'pretty'))
}
