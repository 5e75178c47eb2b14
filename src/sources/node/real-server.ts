import type { Agent, ClientRequest, RequestOptions } from 'node:http'
import type { ClientHttp2Session, ClientHttp2Stream } from 'node:http2'
import type { Socket } from 'node:net'
import type { TLSSocket } from 'node:tls'
import { builtin } from './builtins.ts'
import { direct } from './upstream.ts'

/** The way to the server that a client meant. Nothing is dialled until a request passes through. */
export interface RealServer {
  /** For `node:http` or `node:https`. */
  requestOptions(): RequestOptions
  request(options: RequestOptions): ClientRequest
  /** The session to use in place of `request`, if the server speaks HTTP/2. */
  session?(): Promise<ClientHttp2Session | undefined>
  /** Beneath that session. Its own `socket` is a stand-in that throws once the session has closed. */
  readonly sessionSocket?: Socket
  /** Is told of each stream that is opened on that session. */
  opened?(stream: ClientHttp2Stream): void
  close?(): void
}

/** Opens the socket that the client asked for, and gives it once it is connected. */
export type Dial = (only?: 'http/1.1') => Promise<Socket>

/** The client applies its own limit to what it is given. */
export const MAX_HEADER_BYTES: number = 16 * 1024 * 1024

/** The real server of a client that opens sockets itself, as undici and `http2.connect` do. */
export class DialledServer implements RealServer {
  sessionSocket: Socket | undefined
  readonly #origin: string
  readonly #dial: Dial
  readonly #assumesHttp2: () => boolean
  readonly #sockets = new Set<Socket>()
  #agent: Agent | undefined
  #session: Promise<ClientHttp2Session | undefined> | undefined
  /** Dialled to learn the protocol, which turned out to be HTTP/1. */
  #spare: Socket | undefined
  #streams = 0
  #closed = false

  /** `assumesHttp2` says what to speak where there is no ALPN to tell. */
  constructor(origin: string, dial: Dial, assumesHttp2: () => boolean) {
    this.#origin = origin
    this.#dial = dial
    this.#assumesHttp2 = assumesHttp2
  }

  requestOptions(): RequestOptions {
    return direct({ createConnection: (_options, callback) => this.#connect(callback) })
  }

  request(options: RequestOptions): ClientRequest {
    const http = builtin('http')
    this.#agent ??= Object.assign(new http.Agent({ keepAlive: true }), {
      createConnection: this.requestOptions().createConnection,
    })
    return http.request(direct({ ...options, agent: this.#agent, maxHeaderSize: MAX_HEADER_BYTES }))
  }

  async session(): Promise<ClientHttp2Session | undefined> {
    const opening = (this.#session ??= this.#negotiate())
    const session = await opening
    if (!session?.closed && !session?.destroyed) return session
    if (this.#session === opening) this.#session = this.#negotiate()
    return this.#session
  }

  /** Like a pooled socket, an idle session does not keep the process alive. */
  opened(stream: ClientHttp2Stream): void {
    if (this.#streams++ === 0) for (const socket of this.#sockets) socket.ref()
    stream.once('close', () => {
      if (--this.#streams === 0) for (const socket of this.#sockets) socket.unref()
    })
  }

  close(): void {
    this.#closed = true
    for (const socket of this.#sockets) socket.destroy()
  }

  async #negotiate(): Promise<ClientHttp2Session | undefined> {
    const socket = await this.#open()
    const { encrypted, alpnProtocol } = socket as TLSSocket
    if (encrypted ? alpnProtocol === 'h2' : this.#assumesHttp2()) {
      this.sessionSocket = socket
      // Each of its streams reports the error too.
      return builtin('http2')
        .connect(this.#origin, { createConnection: () => socket })
        .on('error', () => {})
    }
    this.#spare = socket
    return undefined
  }

  #connect(callback: (error: Error | null, socket: Socket) => void): undefined {
    const spare = this.#spare
    this.#spare = undefined
    ;(spare?.writable ? Promise.resolve(spare) : this.#open('http/1.1')).then(
      (socket) => callback(null, socket),
      (error: Error) => callback(error, undefined as never),
    )
  }

  async #open(only?: 'http/1.1'): Promise<Socket> {
    const socket = await this.#dial(only)
    this.#sockets.add(socket)
    socket.on('error', () => {}).once('close', () => this.#sockets.delete(socket))
    if (this.#closed) socket.destroy()
    return socket
  }
}

/** Settles when a socket that has just been opened is connected. It is given up if `client` closes first. */
export function whenConnected(socket: Socket, event: 'connect' | 'secureConnect', client: Socket): Promise<Socket> {
  return new Promise((resolve, reject) => {
    const giveUp = (): void => void socket.destroy(new Error('The client has gone.'))
    if (client.destroyed) giveUp()
    client.once('close', giveUp)
    socket.once('error', reject).once(event, () => {
      client.off('close', giveUp)
      resolve(socket)
    })
  })
}

/** Asks a proxy for a tunnel, with the client's own CONNECT. */
export function openTunnel(proxy: RealServer, options: RequestOptions): Promise<Socket> {
  return new Promise((resolve, reject) => {
    const sent = proxy.request({ ...options, method: 'CONNECT' })
    sent.on('error', reject).on('connect', ({ statusCode = 0 }, socket, head) => {
      if (statusCode >= 200 && statusCode < 300) {
        if (head.length > 0) socket.unshift(head)
        return resolve(socket)
      }
      socket.destroy()
      const message = `Proxy response (${statusCode}) !== 200 when HTTP Tunneling`
      reject(Object.assign(new Error(message), { code: 'ERR_PROXY_TUNNEL', statusCode }))
    })
    sent.end()
  })
}
