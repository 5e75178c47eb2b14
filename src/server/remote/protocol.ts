import type { HeaderList } from '../../engine/http/headers.ts'
import type { FaultKind, ResponseHead } from '../../engine/outcome.ts'
import type { FetchSettings, Protocol } from '../../engine/http/request.ts'

/**
 * A preloaded process keeps one WebSocket to the mocks, and all its requests share it. Each frame is binary:
 * the length of a JSON message in four bytes, the message, and a payload. A message's `id` names a channel,
 * which is one request, one body or one WebSocket. The preload opens the odd ones, and the mocks the even ones.
 */
export const PROTOCOL_VERSION = '1'
export const FORWARD_ROUTE = 'forward'
/** Sent by both sides in the handshake. The preload says nothing more to a server that does not send it. */
export const VERSION_HEADER = 'x-mockloom-forward'

/** Either the payload is the content, or the content follows on the channel of this number. */
export type BodyForm = 'text' | 'bytes' | number

export interface WireError {
  readonly name: string
  readonly message: string
  /** Its own properties that are plain values, such as `code`. */
  readonly facts: Record<string, unknown>
  readonly cause?: WireError
}

export interface RequestMessage {
  readonly type: 'request'
  readonly method: string
  readonly url: string
  readonly headers: HeaderList
  readonly protocol: Protocol
  readonly protocols?: string | string[]
  readonly settings?: FetchSettings
  readonly scopeId?: string
  readonly body?: BodyForm
}

type OutcomeMessage =
  | { readonly type: 'response'; readonly head: ResponseHead; readonly broken?: boolean; readonly body?: BodyForm }
  | { readonly type: 'fault'; readonly kind: FaultKind; readonly error?: WireError }
  /** `headers` is there when a resolver has changed them. */
  | { readonly type: 'passthrough'; readonly headers?: HeaderList }
  | { readonly type: 'upgrade' }

type BodyMessage =
  | { readonly type: 'chunk' | 'end' | 'cancel' }
  | { readonly type: 'taken'; readonly bytes: number }
  | { readonly type: 'fail'; readonly error: WireError }

type SocketMessage =
  | { readonly type: 'connect' | 'opened' | 'errored' }
  | { readonly type: 'accept'; readonly protocol: string; readonly headers: HeaderList }
  | { readonly type: 'data'; readonly text: boolean }
  | { readonly type: 'close' | 'closed'; readonly code?: number; readonly reason?: string; readonly failed?: boolean }
  | { readonly type: 'dial'; readonly url: string; readonly channel: number }

export type Message =
  | RequestMessage
  | OutcomeMessage
  | BodyMessage
  | SocketMessage
  /** The real server's answer to a passthrough. A copy of its body follows, on the request's own channel. */
  | { readonly type: 'real'; readonly head: ResponseHead; readonly decoded?: boolean }

const MAX_CAUSES = 4

export function writeError(error: unknown, depth: number = 0): WireError {
  if (typeof error !== 'object' || error === null) return { name: 'Error', message: String(error), facts: {} }
  const { name = 'Error', message = '', cause } = error as Partial<Error>
  const facts = Object.entries(error).filter(([, value]) => ['string', 'number', 'boolean'].includes(typeof value))
  return {
    name: String(name),
    message: String(message),
    facts: Object.fromEntries(facts),
    cause: cause === undefined || depth === MAX_CAUSES ? undefined : writeError(cause, depth + 1),
  }
}

export function readError({ name, message, facts, cause }: WireError): Error {
  const error = new (name === 'TypeError' ? TypeError : Error)(message, cause && { cause: readError(cause) })
  return Object.assign(error, facts, error.name === name ? {} : { name })
}
