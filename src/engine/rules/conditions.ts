import { isRecord, isRegExp } from '../../match/kind.ts'
import { preview } from '../../match/preview.ts'
import { findMismatches, listsKeys, type Mismatch } from '../../match/subset.ts'
import { bodyFormat, groupByName, parseJsonOr } from '../http/body-parser.ts'
import { toBytes } from '../http/bytes.ts'
import { toHeaderRecord } from '../http/headers.ts'
import { isCredentialHeader, maskHeader } from '../misses/credentials.ts'
import type { IncomingRequest } from '../http/request.ts'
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

export function compileConditions({ query, headers, body }: RequestConditions): Condition[] {
  return [
    ...(query === undefined ? [] : [queryCondition(query)]),
    ...(headers === undefined ? [] : [headersCondition(headers)]),
    ...(body === undefined ? [] : [bodyCondition(body)]),
  ]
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
  return { part: root + steps.join(''), expected: show(expected), received: show(actual) }
}

export function queryDifference(key: string, expected: unknown, actual: unknown): Difference {
  return { part: `query ${key}`.trim(), expected: show(expected), received: show(actual) }
}

/** Masks both sides where the header holds credentials. */
export function headerDifference(name: string, expected: unknown, actual: unknown): Difference {
  const masked = (value: unknown): unknown => {
    if (typeof value === 'string') return maskHeader(name, value)
    if (Array.isArray(value)) return value.map(masked)
    if (!listsKeys(value)) return value
    return Object.fromEntries(Object.entries(value).map(([key, text]) => [key, maskHeader(key, String(text))]))
  }
  const sides = { expected: show(masked(expected)), received: show(masked(actual)) }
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

function bodyCondition(expected: unknown): Condition {
  const compare = (request: IncomingRequest): Mismatch[] => {
    const format = bodyFormat(request.header('content-type'))
    return findMismatches(expected, bodyAsExpected(expected, request), {
      textual: format === 'form' || format === 'multipart',
    })
  }
  return comparison(compare, (mismatch) => fieldDifference('body', mismatch), true)
}

function bodyAsExpected(expected: unknown, request: IncomingRequest): unknown {
  if (ArrayBuffer.isView(expected)) return toBytes(request.body?.content ?? '')
  const parsed = request.parsedBody
  if (typeof expected === 'string' || isRegExp(expected))
    return typeof parsed === 'string' ? parsed : (request.body?.text() ?? '')
  // `fetch(url, { body: JSON.stringify(value) })` calls its JSON plain text.
  const wantsFields = Array.isArray(expected) || listsKeys(expected)
  return wantsFields && typeof parsed === 'string' ? parseJsonOr(parsed, () => parsed) : parsed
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

function show(value: unknown): string {
  return value === undefined ? '(none)' : preview(value)
}
