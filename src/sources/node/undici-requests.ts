import { subscribe, unsubscribe } from 'node:diagnostics_channel'
import type { Socket } from 'node:net'
import type { TLSSocket } from 'node:tls'
import { applyAll, type Undo } from '../../engine/runtime/patch.ts'
import { adoptSocket } from './adopt-socket.ts'
import type { Caller, Connection } from './connection.ts'
import type { Announcement } from './dialling.ts'
import type { Switchboard } from './switchboard.ts'

interface ConnectParams {
  readonly protocol: string
  readonly host: string
  readonly port: string
}

interface UndiciRequest {
  readonly origin: string | URL
  readonly method: string
}

const PAST_THE_QUEUE = ['undici:client:sendHeaders', 'undici:request:headers', 'undici:request:error']

/** The requests that wait in undici's queues. One may outlast the attachment that saw it being made. */
const unsent = new Map<object, Caller>()

/** What undici's diagnostics channels tell, whichever copy of it speaks: Node's own, or one from npm. */
export class UndiciRequests {
  readonly #board: Switchboard
  readonly #carriers = new WeakMap<object, Connection>()
  readonly #watched = new WeakSet<Socket>()
  #connecting: ConnectParams | undefined
  #http2Caller: Caller | undefined
  #onAllSent: (() => void) | undefined

  constructor(board: Switchboard) {
    this.#board = board
  }

  listen(): Undo {
    return applyAll([
      this.#on('undici:request:create', ({ request }: { request: object }) => {
        if (!this.#onAllSent) unsent.set(request, this.#board.caller())
      }),
      this.#on('undici:client:beforeConnect', ({ connectParams }: { connectParams: ConnectParams }) =>
        this.#beforeConnect(connectParams),
      ),
      this.#on('undici:client:sendHeaders', ({ request, socket }: { request: UndiciRequest; socket: Socket }) =>
        this.#beforeWrite(request, socket),
      ),
      ...PAST_THE_QUEUE.map((channel) =>
        listenTo(channel, ({ request }: { request: object }) => this.#dequeue(request)),
      ),
      listenTo('undici:request:trailers', ({ request }: { request: object }) => {
        const connection = this.#carriers.get(request)
        if (connection?.users) connection.users--
      }),
    ])
  }

  /** Calls back once each request that has been made so far has a connection, or has failed. */
  whenAllSent(callback: () => void): void {
    if (unsent.size === 0) callback()
    else this.#onAllSent = callback
  }

  readonly takeAnnouncement: Announcement = ({ port, path }) => {
    const params = this.#connecting
    if (!params || (!path && Number(port) !== portOf(params))) return undefined
    this.#connecting = undefined
    return `${params.protocol}//${params.host}`
  }

  /** The caller of the request that undici is about to open a stream for, if it is. */
  takeHttp2Caller(): Caller | undefined {
    const caller = this.#http2Caller
    this.#http2Caller = undefined
    return caller
  }

  #beforeConnect(params: ConnectParams): void {
    this.#connecting = params
    // A ProxyAgent asks its proxy for a tunnel in place of connecting.
    this.#board.noteHttpTarget(params.port ? params.host : `${params.host}:${portOf(params)}`)
    void Promise.resolve().then(() => (this.#connecting = undefined))
  }

  #beforeWrite(request: UndiciRequest, socket: Socket): void {
    const caller = unsent.get(request) ?? this.#board.caller()
    if ((socket as TLSSocket).alpnProtocol === 'h2') {
      this.#http2Caller = caller
      void Promise.resolve().then(() => (this.#http2Caller = undefined))
      return
    }
    const connection = this.#board.connectionOf(socket) ?? adoptSocket(this.#board, socket, String(request.origin))
    connection.expect({ ...caller, method: request.method })
    connection.users = (connection.users ?? 0) + 1
    this.#carriers.set(request, connection)
    if (!this.#watched.has(socket)) hideLateNameMismatch(socket)
    this.#watched.add(socket)
  }

  #dequeue(request: object): void {
    // Not at once, since a stream of HTTP/2 is opened just after it is announced.
    if (unsent.delete(request) && unsent.size === 0 && this.#onAllSent) void Promise.resolve().then(this.#onAllSent)
  }

  #on<Message>(channel: string, listener: (message: Message) => void): () => Undo {
    return listenTo(channel, (message: Message) => {
      if (this.#board.isActive()) listener(message)
    })
  }
}

function listenTo<Message>(channel: string, listener: (message: Message) => void): () => Undo {
  const onMessage = listener as (message: unknown) => void
  return () => {
    subscribe(channel, onMessage)
    return () => void unsubscribe(channel, onMessage)
  }
}

function portOf({ protocol, port }: ConnectParams): number {
  return Number(port || (protocol === 'https:' ? 443 : 80))
}

/**
 * undici asserts that a connected socket never fails with this code, but a passthrough meets the certificate
 * late. The code is hidden while the socket's listeners run, and is back when the request fails with it.
 */
function hideLateNameMismatch(socket: Socket): void {
  socket.prependOnceListener('error', (error: NodeJS.ErrnoException) => {
    const { code } = error
    if (code !== 'ERR_TLS_CERT_ALTNAME_INVALID') return
    error.code = undefined
    socket.prependOnceListener('close', () => (error.code = code))
  })
}
