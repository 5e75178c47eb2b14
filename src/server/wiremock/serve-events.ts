import { mappingOf } from '../../dialects/wiremock/stub.ts'
import type { Mapping } from '../../dialects/wiremock/types.ts'
import { requestUuid } from '../../dialects/wiremock/uuid.ts'
import type { Content } from '../../engine/http/bytes.ts'
import type { HeaderList } from '../../engine/http/headers.ts'
import { requestContentOf, responseContentOf } from '../../engine/journal/entry.ts'
import type { Journal } from '../../engine/journal/journal.ts'
import type { JournalRecord } from '../../engine/journal/record.ts'
import type { MaybePromise } from '../../engine/runtime/maybe-async.ts'
import { IncomingRequest } from '../../engine/http/request.ts'

/** A request and its response. Bodies are no longer in their `content-encoding`. */
export interface Exchanged {
  readonly method: string
  readonly url: string
  readonly headers: HeaderList
  readonly body?: Content
  readonly response?: { readonly status: number; readonly headers: HeaderList; readonly body?: Content }
}

/** What the admin API knows of one request. */
export interface ServeEvent extends Exchanged {
  /** A UUID. */
  readonly id: string
  readonly startedAt: number
  readonly duration?: number
  readonly matched: boolean
  readonly proxied: boolean
  /** One of its bodies is only the start of what travelled. */
  readonly truncated: boolean
  readonly mapping?: Mapping
}

/** All that the admin API asks of the journal. */
export interface ServeEventLog {
  readonly disabled: boolean
  /** Oldest first, with the number that have been dropped before them. */
  read(): MaybePromise<{ readonly events: readonly ServeEvent[]; readonly dropped: number }>
  /** Without `ids`, all of them. */
  remove(ids?: readonly string[]): MaybePromise<void>
}

export function localEventLog(journal: Journal): ServeEventLog {
  return {
    get disabled(): boolean {
      return journal.options.maxEntries === 0
    },
    read: () => ({ events: journal.records().map(serveEventOf), dropped: journal.dropped }),
    remove(ids): void {
      const doomed = new Set(ids)
      journal.clear(ids && ((record) => doomed.has(requestUuid(record.id))))
    },
  }
}

export function serveEventOf(record: JournalRecord): ServeEvent {
  const { method, url, headers, response, startedAt, duration, outcome } = record
  const mapping = mappingOf(record.rule)
  return {
    id: requestUuid(record.id),
    method,
    url,
    headers,
    body: requestContentOf(record),
    response: response && { status: response.status, headers: response.headers, body: responseContentOf(record) },
    startedAt,
    duration,
    matched: outcome !== 'unhandled',
    proxied: !record.error && (outcome === 'passthrough' || mapping?.response.proxyBaseUrl !== undefined),
    truncated: Boolean(record.body?.truncated || record.responseBody?.truncated),
    mapping,
  }
}

export function requestOf({ method, url, headers, body }: Exchanged): IncomingRequest {
  return new IncomingRequest({ method, url, headers, body, anyOrigin: true })
}
