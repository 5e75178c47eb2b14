import { isBlob, readBlob } from '../http/blobs.ts'
import { type Content, toBytes } from '../http/bytes.ts'
import { createEvent } from './dom-events.ts'
import type { MaybePromise } from '../runtime/maybe-async.ts'
import type { SocketData, UpstreamSocket } from './websocket.ts'

const [CONNECTING, OPEN, CLOSING, CLOSED] = [0, 1, 2, 3]

/** A connection to a real server that someone else holds, such as another process, and reports on. */
export class ReportedSocket implements UpstreamSocket {
  readyState: number = CONNECTING
  readonly #events = new EventTarget()
  readonly #holder: Pick<UpstreamSocket, 'send' | 'close'>

  constructor(holder: Pick<UpstreamSocket, 'send' | 'close'>) {
    this.#holder = holder
  }

  send(data: SocketData): void {
    this.#holder.send(data)
  }

  close(code?: number, reason?: string): void {
    if (this.readyState >= CLOSING) return
    this.readyState = CLOSING
    this.#holder.close(code, reason)
  }

  addEventListener(type: string, listener: (event: never) => void): void {
    this.#events.addEventListener(type, listener as EventListener)
  }

  opened(): void {
    if (this.readyState !== CONNECTING) return
    this.readyState = OPEN
    this.#events.dispatchEvent(createEvent('Event', 'open'))
  }

  received(data: SocketData): void {
    this.#events.dispatchEvent(createEvent('MessageEvent', 'message', { data }))
  }

  errored(): void {
    this.#events.dispatchEvent(createEvent('Event', 'error'))
  }

  closed(code: number = 1005, reason: string = ''): void {
    if (this.readyState === CLOSED) return
    this.readyState = CLOSED
    this.#events.dispatchEvent(createEvent('CloseEvent', 'close', { code, reason, wasClean: code !== 1006 }))
  }
}

/** A frame's content as it is now, since the sender may reuse its buffer. Only a blob's has to be waited for. */
export function frameContent(data: SocketData): MaybePromise<Content> {
  if (typeof data === 'string') return data
  return isBlob(data) ? readBlob(data) : toBytes(data).slice()
}
