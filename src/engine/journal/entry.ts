import { bodyFormat, parseBody } from '../http/body-parser.ts'
import { type Content, toBytes, toValidText } from '../http/bytes.ts'
import { type HeaderList, headerValue, toHeaderRecord } from '../http/headers.ts'
import type { Handler } from '../rules/rule.ts'
import type { Params } from '../url/pattern.ts'
import type { KeptBody } from './kept-body.ts'
import type { JournalRecord, Verdict } from './record.ts'

export interface JournalResponse {
  readonly status: number
  readonly headers: Record<string, string>
  /** Parsed by its content type. */
  readonly body: unknown
  /** Present when `body` is only the start: it was over the journal's limit, or it broke off. */
  readonly truncated?: true
}

/** One request, as `network.requests()` shows it. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- tests reach into a body without naming its type
export interface JournalEntry<Body = any> {
  readonly id: string
  readonly method: string
  readonly url: string
  /** Names are in lower case. */
  readonly headers: Record<string, string>
  readonly params: Params
  /** Parsed by its content type: JSON as its value, a form as an object, text as a string, the rest as bytes. */
  readonly body: Body
  /** Present when `body` is only the start: it was over the journal's limit, or it broke off. */
  readonly truncated?: true
  /** A new, unread `Request` each time. */
  readonly request: Request
  readonly handler: Handler | undefined
  readonly outcome: Verdict
  /** Absent until there is one, and after a fault. */
  readonly response: JournalResponse | undefined
  /** Milliseconds since 1970. */
  readonly startedAt: number
  /** In milliseconds. Absent while the request is running. */
  readonly duration: number | undefined
}

/** A snapshot in plain data, so that it prints and compares well, and changing it changes nothing else. */
export function entryOf(record: JournalRecord): JournalEntry {
  const { id, method, url, headers, outcome, response, startedAt, duration } = record
  const entry = {
    id,
    method,
    url,
    headers: toHeaderRecord(headers),
    params: { ...record.params },
    ...bodyFields(headers, record.body, requestContentOf(record)),
    handler: record.rule?.handler,
    outcome,
    response: response && {
      status: response.status,
      headers: toHeaderRecord(response.headers),
      ...bodyFields(response.headers, record.responseBody, responseContentOf(record)),
    },
    startedAt,
    duration,
  }
  return Object.defineProperty(entry, 'request', { get: () => record.toIncomingRequest().toRequest() }) as JournalEntry
}

/** The kept request body, decompressed where that is possible. */
export function requestContentOf(record: JournalRecord): Content | undefined {
  return decoded(record, record.headers, record.body)
}

/** The kept response body, decompressed where that is possible. */
export function responseContentOf(record: JournalRecord): Content | undefined {
  return decoded(record, record.responseDecoded ? [] : (record.response?.headers ?? []), record.responseBody)
}

function decoded({ scope }: JournalRecord, headers: HeaderList, body: KeptBody | undefined): Content | undefined {
  const encoding = headerValue(headers, 'content-encoding')
  const { decompress, maxTotalBytes } = scope.journal.options
  if (!body || !encoding || !decompress) return body?.content
  try {
    return decompress(toBytes(body.content), encoding, maxTotalBytes)
  } catch {
    // Cut or broken: the bytes as they travelled are all there is to show.
    return body.content
  }
}

function bodyFields(
  headers: HeaderList,
  kept: KeptBody | undefined,
  content: Content | undefined,
): { body: unknown; truncated?: true } {
  const type = headerValue(headers, 'content-type')
  if (!kept?.truncated) return { body: parseBody(content, type) }
  const text = content?.length && bodyFormat(type) !== 'binary' ? toValidText(content, true) : undefined
  return { body: text ?? parseBody(content, 'application/octet-stream'), truncated: true }
}
