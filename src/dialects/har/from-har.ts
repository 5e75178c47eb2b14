import { bodyFormat, groupByName, parseJsonOr } from '../../engine/http/body-parser.ts'
import { type Content, toBase64, toBytes, toValidText } from '../../engine/http/bytes.ts'
import { comparison, fieldDifference, queryDifference } from '../../engine/rules/conditions.ts'
import { findExactMismatches } from '../../engine/rules/exact-comparison.ts'
import { REDACTED } from '../../engine/journal/har-format.ts'
import { checkOptions } from '../../engine/options.ts'
import { web } from '../../engine/runtime/platform.ts'
import type { IncomingRequest } from '../../engine/http/request.ts'
import { type Condition, createHandler, type Handler } from '../../engine/rules/rule.ts'
import { exactPattern } from '../../engine/url/exact-pattern.ts'
import { canonicalJson } from '../../match/key-order.ts'
import { isRecord } from '../../match/kind.ts'
import { preview } from '../../match/preview.ts'
import { readEntry, type RecordedCall, refuse } from './read-entry.ts'

export interface FromHarOptions {
  /** Query keys that take no part in matching, such as a cache buster. `true` stands for all. */
  readonly ignoreQuery?: boolean | readonly string[]
  /** Answers a request whatever its body. */
  readonly ignoreBody?: boolean
}

/** The recorded calls that no request could tell apart, oldest first. */
interface Series {
  readonly query: object
  readonly body: unknown
  readonly calls: [RecordedCall, ...RecordedCall[]]
}

/** One handler for each distinct request of a parsed HAR file. Repeats answer in order, and the last one stays. */
export function fromHar(har: unknown, options: FromHarOptions = {}): Handler[] {
  checkOptions('fromHar', options, ['ignoreQuery', 'ignoreBody'], "har, { ignoreQuery: ['t'] }")
  const { ignoreQuery = false, ignoreBody = false } = options
  if (typeof ignoreQuery !== 'boolean' && !Array.isArray(ignoreQuery)) {
    throw new TypeError(`[mockloom] \`ignoreQuery\` is ${preview(ignoreQuery)}. Give a list of keys, or true.`)
  }
  const keep = (query: URLSearchParams): object =>
    groupByName([...query].filter(([key]) => !(ignoreQuery === true || (ignoreQuery && ignoreQuery.includes(key)))))
  const queryOf = (request: IncomingRequest): object => keep(request.query)

  const allSeries = new Map<string, Series>()
  for (const call of readCalls(har)) {
    const query = keep(call.url.searchParams)
    const body = ignoreBody || call.body === undefined ? undefined : comparable(call.body, call.bodyType)
    const identity = canonicalJson([call.method, call.url.origin, call.url.pathname, query, [body]])
    const series = allSeries.get(identity)
    if (series) series.calls.push(call)
    else allSeries.set(identity, { query, body, calls: [call] })
  }
  // A series that takes any body must not hide one that names its own.
  return [...allSeries.values()]
    .sort((a, b) => Number(a.body === undefined) - Number(b.body === undefined))
    .map((series) => handlerOf(series, queryOf))
}

function readCalls(har: unknown): RecordedCall[] {
  if (typeof har === 'string' || ArrayBuffer.isView(har)) {
    throw new TypeError(
      `[mockloom] fromHar takes a parsed HAR, and got ${preview(har)}. ` +
        'Parse it with `JSON.parse`, or read a file with `readMocks(path)` from mockloom/server.',
    )
  }
  const entries = isRecord(har) && isRecord(har.log) ? har.log.entries : undefined
  if (!Array.isArray(entries)) refuse('log.entries', entries, 'a list of requests')
  const calls = entries.flatMap((entry, index) => readEntry(entry, `log.entries[${index}]`) ?? [])
  return calls.some((call) => Number.isNaN(call.startedAt)) ? calls : calls.sort((a, b) => a.startedAt - b.startedAt)
}

function handlerOf({ query, body, calls }: Series, queryOf: (request: IncomingRequest) => object): Handler {
  const [{ method, url, place }] = calls
  const outcomes = calls.flatMap((call) => call.outcome ?? [])
  const queryCondition = comparison(
    (request) => findExactMismatches(query, request.derive(queryOf), acceptRedacted),
    ({ path, expected, actual }) => queryDifference(path.join('.'), expected, actual),
  )
  return createHandler({
    label: `${method} ${url.origin}${url.pathname}${url.search}`,
    declaredAt: () => `HAR ${place}`,
    method,
    url: exactPattern(url.pathname, url.origin),
    conditions: body === undefined ? [queryCondition] : [queryCondition, bodyCondition(body)],
    answersInOrder: outcomes.length > 1,
    respond({ use }) {
      const outcome = outcomes[Math.min(use, outcomes.length) - 1]
      if (outcome) return outcome
      throw new Error(
        `[mockloom] The HAR lacks the response body of ${place}, or holds only its start. ` +
          'Export it again with content; for `toHar()`, raise `journal.maxBodyBytes`.',
      )
    },
  })
}

function bodyCondition(expected: unknown): Condition {
  return comparison(
    (request) => findExactMismatches(expected, request.derive(bodyOf), acceptRedacted),
    (mismatch) => fieldDifference('body', mismatch),
    true,
  )
}

function bodyOf(request: IncomingRequest): unknown {
  return comparable(request.body?.content ?? '', request.header('content-type'))
}

/** JSON and forms by their values, so that the order of keys and the spacing do not matter. */
function comparable(content: Content, type: string | undefined): unknown {
  const text = toValidText(content)
  if (text === undefined) return `base64:${toBase64(toBytes(content))}`
  if (bodyFormat(type) === 'form') return groupByName(new web.URLSearchParams(text))
  return /^\s*[[{]/.test(text) ? parseJsonOr(text, () => text) : text
}

/** A masked credential stands for any. */
function acceptRedacted(expected: unknown): true | undefined {
  return expected === REDACTED || undefined
}
