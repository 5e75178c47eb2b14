import { isBinary } from '../../match/kind.ts'
import { isBlob, snapshot } from '../http/blobs.ts'
import type { HeaderList } from '../http/headers.ts'
import { isPromise, type MaybePromise } from '../runtime/maybe-async.ts'

/** A string is a text frame; anything else is a binary one. */
export type SocketData = string | ArrayBuffer | Blob | ArrayBufferView

/** What a standard `WebSocket` sends when it is given this value. */
export function toSocketData(value: unknown): SocketData {
  return isBlob(value) || isBinary(value) ? snapshot(value) : String(value)
}

/** What the client does. `close` comes once and last, whichever side began it. */
export interface SocketListener {
  message(data: SocketData): void
  close(code: number, reason: string): void
}

/** The part of a standard `WebSocket` that a connection to the real server needs. */
export interface UpstreamSocket {
  readonly readyState: number
  send(data: SocketData): void
  close(code?: number, reason?: string): void
  addEventListener<Type extends keyof WebSocketEventMap>(
    type: Type,
    listener: (event: WebSocketEventMap[Type]) => void,
  ): void
}

/** A source's end of an intercepted WebSocket. */
export interface SocketPeer {
  /** The client's own object, where it lives in this realm. */
  readonly socket?: WebSocket
  /** Called first. */
  listen(listener: SocketListener): void
  /** Ends the handshake. `protocol` may be empty. Called at most once, before any `send`. */
  accept(protocol: string, headers: HeaderList): void
  send(data: SocketData): void
  /** May come before `accept`. `failed` shows the client an error, as far as the transport can. */
  close(code: number, reason: string, failed: boolean): void
  /** Connects to a real server, with the client's subprotocols, and is not intercepted. */
  dial(url: string): UpstreamSocket
}

interface Handshake {
  readonly description: { readonly native?: unknown }
  header(name: string): string | undefined
}

/** The subprotocols as the client gave them to its constructor, or else as the handshake lists them. */
export function protocolsOf(request: Handshake): string | string[] | undefined {
  const native = request.description.native as { protocols?: string | string[] } | undefined
  return native?.protocols ?? request.header('sec-websocket-protocol')?.split(/\s*,\s*/)
}

/** Runs steps in the order of the calls, though one may have to wait for its value, as for a blob's bytes. */
export function createSequence(): <Value>(value: MaybePromise<Value>, step: (value: Value) => void) => void {
  let last: Promise<void> | undefined
  return (value, step) => {
    if (!last && !isPromise(value)) return step(value)
    const mine: Promise<void> = Promise.resolve(last)
      .then(() => value)
      .then(step)
      .catch(console.error)
      .then(() => void (last === mine && (last = undefined)))
    last = mine
  }
}
