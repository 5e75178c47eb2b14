import { isBlob, snapshot } from '../../../engine/http/blobs.ts'
import { byteLength } from '../../../engine/http/bytes.ts'
import type { SocketData, SocketPeer, UpstreamSocket } from '../../../engine/transport/websocket.ts'
import { isBinary } from '../../../match/kind.ts'
import { preview } from '../../../match/preview.ts'
import { unfold } from './extension.ts'
import { Listeners } from './listeners.ts'
import type { AnyWebSocketExtension, WebSocketConnectionData } from './types.ts'

const [CONNECTING, OPEN, CLOSED] = [0, 1, 3]

/** What the two sides need from their connection. */
export interface Wiring {
  readonly url: URL
  readonly peer: SocketPeer
  data(): WebSocketConnectionData<unknown>
  toClient(frame: SocketData): void
  closeClient(code: number, reason: string, failed: boolean): void
  dial(): UpstreamSocket
  upstreamFailed(event: Event): void
  threw(error: unknown): void
}

/** What the client's and the server's side share: listeners, and the extension's coding. */
abstract class Endpoint {
  extension?: AnyWebSocketExtension
  readonly listeners: Listeners
  protected readonly wiring: Wiring

  constructor(wiring: Wiring) {
    this.wiring = wiring
    this.listeners = new Listeners((error) => wiring.threw(error))
  }

  addEventListener(type: string, listener: unknown, options?: AddEventListenerOptions | boolean): void {
    this.listeners.add(type, listener, options)
  }

  removeEventListener(type: string, listener: unknown): void {
    this.listeners.remove(type, listener)
  }

  /** Tells the listeners of a frame. Gives whether to forward it. */
  hear(frame: SocketData, target: object | undefined): boolean {
    const messages = this.extension ? unfold(this.extension.decode(frame, this.#context())) : [frame]
    let forward = true
    for (const data of messages) {
      if (!this.listeners.emit('MessageEvent', 'message', { data, origin: this.wiring.url.href }, target))
        forward = false
    }
    return forward
  }

  protected framesOf(message: unknown): SocketData[] {
    const frames = this.extension ? [...unfold(this.extension.encode(message, this.#context()))] : [message]
    return frames.map((frame) => {
      if (typeof frame === 'string' || isBlob(frame) || isBinary(frame)) return frame
      throw new TypeError(
        `Failed to send a message of type "${typeof frame}": a connection without an extension can only send ` +
          'strings, Blob, ArrayBuffer, or ArrayBufferView. Send `JSON.stringify(message)`.',
      )
    })
  }

  #context(): Parameters<AnyWebSocketExtension['encode']>[1] {
    const data = this.wiring.data()
    return { ...data, connection: (data.client as object) === this ? data.client : data.server }
  }
}

export class ClientEndpoint extends Endpoint {
  readonly id: string
  readonly url: URL
  /** The client's own object, if it is a global `WebSocket`. */
  readonly socket: WebSocket | undefined

  constructor(wiring: Wiring, id: string) {
    super(wiring)
    this.id = id
    this.url = wiring.url
    this.socket = wiring.peer.socket
  }

  send(message: unknown): void {
    for (const frame of this.framesOf(message)) this.wiring.toClient(frame)
  }

  close(code: number = 1000, reason: string = ''): void {
    if (!Number.isInteger(code) || code < 1000 || code > 4999) {
      throw new RangeError(`[mockloom] client.close got the code ${preview(code)}. Give one from 1000 to 4999.`)
    }
    if (byteLength(reason) > 123) {
      throw new RangeError(
        '[mockloom] client.close got a reason of more than 123 bytes, which no close frame can hold.',
      )
    }
    this.wiring.closeClient(code, reason, code === 1006)
  }
}

export class ServerEndpoint extends Endpoint {
  #socket: UpstreamSocket | undefined
  #unsent: SocketData[] = []
  /** We began the close, so the client is not to follow. */
  #released = false

  get socket(): UpstreamSocket {
    if (this.#socket) return this.#socket
    throw new Error(
      'Cannot access "socket" on the original WebSocket server object: the connection is not open. ' +
        'Did you forget to call `server.connect()`?',
    )
  }

  get readyState(): number {
    return this.#socket?.readyState ?? CLOSED
  }

  get dialled(): boolean {
    return this.#socket !== undefined
  }

  connect(): void {
    if (this.readyState <= OPEN) return
    const { wiring, listeners } = this
    const socket = (this.#socket = wiring.dial())
    const isCurrent = (): boolean => this.#socket === socket && !this.#released
    this.#released = false
    this.#unsent = []
    socket.addEventListener('open', () => {
      for (const frame of this.#unsent.splice(0)) socket.send(frame)
      listeners.emit('Event', 'open', {}, socket)
    })
    socket.addEventListener('message', ({ data }: MessageEvent<SocketData>) => {
      try {
        if (isCurrent() && this.hear(data, socket)) wiring.toClient(data)
      } catch (error) {
        wiring.threw(error)
      }
    })
    let failed = false
    socket.addEventListener('error', (event) => {
      if (!isCurrent()) return
      failed = listeners.emit('Event', 'error', {}, socket)
      if (failed) wiring.upstreamFailed(event)
    })
    socket.addEventListener('close', ({ code, reason, wasClean }) => {
      const follows = listeners.emit('CloseEvent', 'close', { code, reason, wasClean }, socket)
      if (follows && isCurrent()) wiring.closeClient(code, reason, failed)
    })
  }

  send(message: unknown): void {
    this.#demandConnected('call "server.send()" for')
    for (const frame of this.framesOf(message)) this.forward(frame)
  }

  close(): void {
    this.#demandConnected('close server connection for')
    this.release(1000, '')
  }

  forward(frame: SocketData): void {
    if (this.readyState === CONNECTING) this.#unsent.push(snapshot(frame))
    else if (this.readyState === OPEN) this.#socket?.send(frame)
  }

  release(code: number, reason: string): void {
    this.#released = true
    // A client may send no other codes.
    const close = (): void => this.#socket?.close(code >= 3000 ? code : 1000, reason)
    if (this.readyState === CONNECTING && this.#unsent.length > 0) this.#socket?.addEventListener('open', close)
    else if (this.readyState <= OPEN) close()
  }

  #demandConnected(action: string): void {
    if (this.#socket) return
    throw new Error(
      `Failed to ${action} "${this.wiring.url.href}": the connection is not open. Did you forget to call "server.connect()"?`,
    )
  }
}
