import type { Socket } from 'node:net'
import type { TLSSocket } from 'node:tls'
import { applyAll, type Undo } from '../../engine/runtime/patch.ts'
import { adoptSocket } from './adopt-socket.ts'
import { builtin } from './builtins.ts'
import type { Caller, Connection } from './connection.ts'
import type { Announcement } from './dialling.ts'
import type { Switchboard } from './switchboard.ts'
import { nextRequestOn, UndiciPools } from './undici-pools.ts'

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

/** What waits in the queues of undici's clients and pools. It may outlast the attachment that saw it being made. */
const unsent = new Map<object, Caller>()

/** What undici's diagnostics channels tell, whichever copy of it speaks: Node's own, or one from npm. */
export class UndiciRequests {
  readonly #board: Switchboard
  readonly #carriers = new WeakMap<object, Connection>()
  readonly #watched = new WeakSet<Socket>()
  readonly #pools = new UndiciPools({
    entered: (entry, ahead) => this.#enqueue(entry, ahead ? unsent.get(ahead) : this.#takePooledCaller()),
    left: (entry) => this.#leavePool(entry),
  })
  /** The caller of the request that a pool is handing to a client, or to a pool beneath it. */
  #pooledCaller: Caller | undefined
  #connecting: ConnectParams | undefined
  #http2Caller: Caller | undefined
  #onAllSent: (() => void) | undefined

  constructor(board: Switchboard) {
    this.#board = board
  }

  listen(): Undo {
    return applyAll([
      this.#on('undici:request:create', ({ request }: { request: object }) =>
        this.#enqueue(request, this.#takePooledCaller()),
      ),
      () => this.#pools.watch(),
      this.#on('undici:client:connected', ({ socket }: { socket: Socket }) => this.#pools.meet(socket)),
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
  takeHttp2Caller(session: object): Caller | undefined {
    // undici 6 does not announce its streams.
    const request = this.#http2Caller ? undefined : nextRequestOn(session)
    if (request) this.#pools.meet(session)
    const caller = request ? unsent.get(request) : this.#http2Caller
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
    const isHttp2 = (socket as TLSSocket).alpnProtocol === 'h2'
    const caller = unsent.get(request) ?? this.#board.caller()
    if (!this.#watched.has(socket)) {
      this.#watched.add(socket)
      this.#pools.meet(socket)
      if (!isHttp2) hideLateNameMismatch(socket)
    }
    if (isHttp2) {
      this.#http2Caller = caller
      void Promise.resolve().then(() => (this.#http2Caller = undefined))
      return
    }
    const connection = this.#board.connectionOf(socket) ?? adoptSocket(this.#board, socket, String(request.origin))
    connection.expect({ ...caller, method: request.method })
    connection.users = (connection.users ?? 0) + 1
    this.#carriers.set(request, connection)
  }

  #enqueue(waiting: object, caller: Caller | undefined): void {
    if (caller) unsent.set(waiting, caller)
    else if (!this.#onAllSent && this.#board.isActive()) unsent.set(waiting, this.#board.caller())
  }

  #leavePool(entry: object): void {
    this.#pooledCaller = unsent.get(entry)
    void Promise.resolve().then(() => (this.#pooledCaller = undefined))
    this.#dequeue(entry)
  }

  #takePooledCaller(): Caller | undefined {
    const caller = this.#pooledCaller
    this.#pooledCaller = undefined
    return caller
  }

  #dequeue(waiting: object): void {
    if (!unsent.delete(waiting) || unsent.size > 0 || !this.#onAllSent) return
    // Not at once: a stream of HTTP/2 is opened just after it is announced, and what leaves a pool enters a client.
    void Promise.resolve().then(() => unsent.size === 0 && this.#onAllSent?.())
  }

  #on<Message>(channel: string, listener: (message: Message) => void): () => Undo {
    return listenTo(channel, (message: Message) => {
      if (this.#board.isActive()) listener(message)
    })
  }
}

function listenTo<Message>(channel: string, listener: (message: Message) => void): () => Undo {
  const { subscribe, unsubscribe } = builtin('diagnostics_channel')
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
