import type { Bytes, Content } from './http/bytes.ts'
import type { HeaderList } from './http/headers.ts'
import type { SocketPeer } from './transport/websocket.ts'

export interface ResponseHead {
  readonly status: number
  /** Absent means the status's usual text. */
  readonly statusText?: string
  readonly headers: HeaderList
}

/** A response as it would travel: a compressed body is still compressed. A stream that errors breaks the connection. */
export interface MockResponse extends ResponseHead {
  readonly body: Content | ReadableStream<Uint8Array> | null
  /** An unread Fetch `Response` with this very head and body. One caller may take it in place of building another. */
  readonly ready?: Response
}

export interface ResponseOutcome {
  readonly type: 'response'
  readonly response: MockResponse
  /** The body breaks off on purpose, so the journal calls it a fault. */
  readonly broken?: boolean
}

/** Receives a copy of a body as it goes by. It ends or fails once. */
export interface BodySink {
  write(chunk: Bytes): void
  end(): void
  fail(error: unknown): void
}

/** How a source reports what the real server did. It calls one of the two, once. */
export interface PassthroughWatcher {
  /** `decoded` says that the chunks will no longer be in the head's `content-encoding`. */
  respond(head: ResponseHead, decoded?: boolean): BodySink
  fail(error: unknown): void
}

export interface PassthroughOutcome {
  readonly type: 'passthrough'
  readonly watcher?: PassthroughWatcher
}

/**
 * - `reset`: the connection is reset. `empty`: it closes without a byte. `garbage`: bytes that are not HTTP.
 * - `refused`, `dns`: it could not be made. `hang`: nothing ever comes.
 * - `error`: the client raises `error` itself, or its plain network error when there is none.
 */
export type FaultKind = 'reset' | 'empty' | 'garbage' | 'refused' | 'dns' | 'hang' | 'error'

export interface FaultOutcome {
  readonly type: 'fault'
  readonly kind: FaultKind
  readonly error?: unknown
}

export interface UpgradeOutcome {
  readonly type: 'upgrade'
  /** Called once, with the source's end of the WebSocket. */
  connect(peer: SocketPeer): void
}

export type Outcome = ResponseOutcome | PassthroughOutcome | FaultOutcome | UpgradeOutcome

export const PASSTHROUGH: PassthroughOutcome = { type: 'passthrough' }

export function respondWith(response: MockResponse): ResponseOutcome {
  return { type: 'response', response }
}

export function respondWithJson(status: number, value: unknown, headers: HeaderList = []): ResponseOutcome {
  return respondWith({
    status,
    headers: [['content-type', 'application/json'], ...headers],
    body: JSON.stringify(value),
  })
}

export function failWith(error: unknown): FaultOutcome {
  return { type: 'fault', kind: 'error', error }
}

export function isStreamed(body: MockResponse['body']): body is ReadableStream<Uint8Array> {
  return typeof body === 'object' && body !== null && !ArrayBuffer.isView(body)
}
