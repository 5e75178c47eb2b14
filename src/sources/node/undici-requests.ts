import { subscribe, unsubscribe } from 'node:diagnostics_channel'
import type { Socket } from 'node:net'
import type { TLSSocket } from 'node:tls'
import { applyAll, type Undo } from '../../engine/patch.ts'
import { adoptSocket } from './adopt-socket.ts'
import type { Caller } from './connection.ts'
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

/** What undici's diagnostics channels tell, whichever copy of it speaks: Node's own, or one from npm. */
export class UndiciRequests {
  readonly #board: Switchboard
  readonly #callers = new WeakMap<object, Caller>()
  readonly #watched = new WeakSet<Socket>()
  #connecting: ConnectParams | undefined
  #http2Caller: Caller | undefined

  constructor(board: Switchboard) {
    this.#board = board
  }

  listen(): Undo {
    return applyAll([
      this.#on('undici:request:create', ({ request }: { request: object }) => {
        this.#callers.set(request, this.#board.caller())
      }),
      this.#on('undici:client:beforeConnect', ({ connectParams }: { connectParams: ConnectParams }) =>
        this.#beforeConnect(connectParams),
      ),
      this.#on('undici:client:sendHeaders', ({ request, socket }: { request: UndiciRequest; socket: Socket }) =>
        this.#beforeWrite(request, socket),
      ),
    ])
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
    const caller = this.#callers.get(request) ?? this.#board.caller()
    if ((socket as TLSSocket).alpnProtocol === 'h2') {
      this.#http2Caller = caller
      void Promise.resolve().then(() => (this.#http2Caller = undefined))
      return
    }
    const connection = this.#board.connectionOf(socket) ?? adoptSocket(this.#board, socket, String(request.origin))
    connection.expect({ ...caller, method: request.method })
    if (!this.#watched.has(socket)) hideLateNameMismatch(socket)
    this.#watched.add(socket)
  }

  #on<Message>(channel: string, listener: (message: Message) => void): () => Undo {
    const onMessage = (message: unknown): void => {
      if (this.#board.isActive()) listener(message as Message)
    }
    return () => {
      subscribe(channel, onMessage)
      return () => void unsubscribe(channel, onMessage)
    }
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
