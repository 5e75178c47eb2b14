import { isBinary, isRecord, isRegExp, kindOf } from '../../match/kind.ts'
import { preview } from '../../match/preview.ts'
import { findMismatches, listsKeys, type Mismatch } from '../../match/subset.ts'
import { bodyFormat, groupByName, parseJsonOr } from '../http/body-parser.ts'
import { toBytes, toText } from '../http/bytes.ts'
import { toHeaderRecord } from '../http/headers.ts'
import { isCredentialHeader, maskHeader } from '../misses/credentials.ts'
import { decodedBodyOf, type IncomingRequest } from '../http/request.ts'
import type { Condition, Difference } from './rule.ts'

/** A literal, a RegExp, a function, a `match.*` value or an asymmetric matcher. `undefined` demands absence. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- a test function names the type that it expects
export type Expected = ((value: any) => unknown) | object | string | number | boolean | null | undefined

type ExpectedKeys = { readonly [key: string]: Expected } | Exclude<Expected, string | number | boolean | null>

/** Listed keys must match; others are ignored. */
export interface RequestConditions {
  /** A repeated key is an array. */
  readonly query?: ExpectedKeys
  readonly headers?: ExpectedKeys
  /** JSON, a form or multipart fields by key; any body by its text. */
  readonly body?: Expected
}

const LONG_SHARED_START = 100
const SHOWN_SHARED_START = 30

export function compileConditions({ query, headers, body }: RequestConditions): Condition[] {
  refuseAsyncTests([query, headers, body])
  return [
    ...(query === undefined ? [] : [queryCondition(query)]),
    ...(headers === undefined ? [] : [headersCondition(headers)]),
    ...(body === undefined ? [] : [bodyCondition(body)]),
  ]
}

/** A promise is truthy, so such a test would match anything. */
export function refuseAsyncTests(expected: unknown): void {
  if (Array.isArray(expected) || listsKeys(expected)) Object.values(expected).forEach(refuseAsyncTests)
  else if (kindOf(expected) === 'AsyncFunction') {
    throw new TypeError('[mockloom] A condition cannot be an async function. Drop `async`, or test in a predicate.')
  }
}

/** A condition whose test and explanation are one comparison, so that they cannot disagree. */
export function comparison(
  compare: (request: IncomingRequest) => Mismatch[],
  describe: (mismatch: Mismatch) => Difference,
  needsBody: boolean = false,
): Condition {
  return {
    needsBody,
    test: (request) => compare(request).length === 0,
    explain: (request) => compare(request).map(describe),
  }
}

/** Names a mismatch as a field under `root`, such as `body.items[0].sku`. */
export function fieldDifference(root: string, { path, expected, actual }: Mismatch): Difference {
  const steps = path.map((key) =>
    typeof key === 'string' && /^[a-z_$][\w$]*$/i.test(key) ? `.${key}` : `[${preview(key)}]`,
  )
  return { part: root + steps.join(''), ...sidesOf(expected, actual) }
}

export function queryDifference(key: string, expected: unknown, actual: unknown): Difference {
  return { part: `query ${key}`.trim(), ...sidesOf(expected, actual) }
}

/** Masks both sides where the header holds credentials. */
export function headerDifference(name: string, expected: unknown, actual: unknown): Difference {
  const masked = (value: unknown): unknown => {
    if (typeof value === 'string') return maskHeader(name, value)
    if (Array.isArray(value)) return value.map(masked)
    if (!listsKeys(value)) return value
    return Object.fromEntries(Object.entries(value).map(([key, text]) => [key, maskHeader(key, String(text))]))
  }
  const sides = sidesOf(masked(expected), masked(actual))
  if (isCredentialHeader(name) && sides.expected === sides.received) sides.received += ' (another value)'
  return { part: `header ${name}`.trim(), ...sides }
}

function queryCondition(given: object): Condition {
  const expected = keysOf('query', given)
  return comparison(
    (request) => findMismatches(expected, request.derive(queryOf), { textual: true }),
    ({ path, expected: wanted, actual }) => queryDifference(path.join('.'), wanted, actual),
  )
}

function headersCondition(given: object): Condition {
  const expected = keysOf('headers', given)
  return comparison(
    (request) => headerMismatches(expected, request),
    ({ path, expected: wanted, actual }) => headerDifference(path.join('.'), wanted, actual),
  )
}

/** Compares the listed headers, whose names may be in any case. */
export function headerMismatches(expected: unknown, request: IncomingRequest): Mismatch[] {
  const named = listsKeys(expected)
    ? Object.fromEntries(Object.entries(expected).map(([name, value]) => [name.toLowerCase(), value]))
    : expected
  return findMismatches(named, request.derive(headersOf), { textual: true })
}

function bodyCondition(given: unknown): Condition {
  const isForm = /^(FormData|URLSearchParams)$/.test(kindOf(given))
  const expected = isForm ? keysOf('body', given) : isBinary(given) ? toBytes(given) : given
  const compare = (request: IncomingRequest): Mismatch[] => {
    const format = bodyFormat(request.header('content-type'))
    return findMismatches(expected, bodyAsExpected(expected, request), {
      textual: format === 'form' || format === 'multipart',
    })
  }
  return comparison(compare, (mismatch) => fieldDifference('body', mismatch), true)
}

function bodyAsExpected(expected: unknown, request: IncomingRequest): unknown {
  const content = decodedBodyOf(request)
  if (ArrayBuffer.isView(expected)) return toBytes(content)
  const parsed = request.parsedBody
  if (typeof expected === 'string' || isRegExp(expected)) return typeof parsed === 'string' ? parsed : toText(content)
  // `fetch(url, { body: JSON.stringify(value) })` calls its JSON plain text.
  const wantsFields =
    typeof parsed === 'string' && typeof expected === 'object' && findMismatches(expected, parsed).length > 0
  return wantsFields ? parseJsonOr(parsed, () => parsed) : parsed
}

function keysOf(option: string, given: unknown): unknown {
  if (typeof given === 'function' || isRecord(given)) return given
  if (typeof given === 'object' && given !== null && !Array.isArray(given) && Symbol.iterator in given) {
    return groupByName(given as Iterable<[string, unknown]>)
  }
  throw new TypeError(
    `[mockloom] The \`${option}\` condition is ${preview(given)}. List its keys, as in \`${option}: { name: 'value' }\`.`,
  )
}

function queryOf(request: IncomingRequest): object {
  return groupByName(request.query)
}

function headersOf(request: IncomingRequest): object {
  return toHeaderRecord(request.headers)
}

/** A preview is cut short, so two long texts are shown from just before the place where they part. */
function sidesOf(expected: unknown, actual: unknown): { expected: string; received: string } {
  let same = 0
  if (typeof expected === 'string' && typeof actual === 'string') {
    while (same < expected.length && expected[same] === actual[same]) same++
  }
  const side = (value: unknown): string =>
    same > LONG_SHARED_START ? `…${show((value as string).slice(same - SHOWN_SHARED_START))}` : show(value)
  return { expected: side(expected), received: side(actual) }
}

function show(value: unknown): string {
  return value === undefined ? '(none)' : preview(value)
}
