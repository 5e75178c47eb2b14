import type { IncomingMessage, Server } from 'node:http'
import type { Http2Server } from 'node:http2'
import type { Duplex } from 'node:stream'
import type { Decide } from '../../engine/hub.ts'
import { currentTicket } from '../../engine/transport/onward.ts'
import { PASSTHROUGH } from '../../engine/outcome.ts'
import { ProcessHold } from '../../engine/transport/process-hold.ts'
import { builtin } from './builtins.ts'
import { type Caller, Connection, type ConnectionHost, type Route } from './connection.ts'
import { disguiseAsTls, MemorySocket } from './memory-socket.ts'
import { MAX_HEADER_BYTES } from './real-server.ts'
import type { NodeRequest, NodeResponse } from './send-response.ts'

const { AsyncResource } = builtin('async_hooks')

/** Where a client asked to be connected. */
export interface Endpoint {
  readonly host: string
  readonly port: number
  /** Absent for a plain connection. */
  readonly tls?: { readonly servername?: string; readonly alpnProtocol?: string }
}

/** The intercepted connections of one attachment, and the private servers that parse them. */
export class Switchboard implements ConnectionHost {
  readonly decide: Decide
  readonly #pin: () => Decide
  /** False once it has closed, and while another realm's copy of the package has patched on top of it. */
  isActive: () => boolean = () => false
  readonly #hold = new ProcessHold()
  readonly #open = new Set<Connection>()
  /** By either end, and by the real socket that an adopted connection stands behind. */
  readonly #bySocket = new WeakMap<object, Connection>()
  readonly #httpTargets = new Set<string>()
  #http1: Server | undefined
  #closed = false

  constructor(decide: Decide, pin: () => Decide) {
    // A later attachment steps in front of a connection that outlives this one, and has seen what it sends.
    this.decide = (request) => (this.#closed ? PASSTHROUGH : decide(request))
    this.#pin = pin
  }

  get closed(): boolean {
    return this.#closed
  }

  /** Called as a request is made, since it reaches the parser some turns later. */
  caller(): Caller {
    return { context: new AsyncResource('mockloom'), decide: this.#pin(), ticket: currentTicket() }
  }

  /** A connection that is ready at once. */
  open(route: Route, port?: number): Connection {
    const sockets = MemorySocket.pair(port)
    const connection = new Connection(this, sockets, route, new AsyncResource('mockloom'))
    for (const socket of sockets) this.#bySocket.set(socket, connection)
    this.#open.add(connection)
    sockets[1].once('close', () => this.#open.delete(connection))
    return connection
  }

  /** A connection whose client's end goes through the events of connecting. */
  connect({ host, port, tls }: Endpoint, route: Route): Connection {
    const connection = this.open(route, port)
    if (tls) disguiseAsTls(connection.client, tls.servername || false, tls.alpnProtocol ?? false)
    connection.client.announce(host, tls !== undefined)
    return connection
  }

  connectionOf(socket: unknown): Connection | undefined {
    return this.#bySocket.get(socket as object)
  }

  alias(socket: object, connection: Connection): void {
    this.#bySocket.set(socket, connection)
  }

  noteHttpTarget(authority: string): void {
    this.#httpTargets.add(authority)
  }

  isHttpTarget(authority: string): boolean {
    return /^[\w.:[\]-]+:(80|443)$/.test(authority) || this.#httpTargets.has(authority)
  }

  hold(): () => void {
    return this.#hold.take()
  }

  serve(socket: MemorySocket, http2: boolean): void {
    const server = http2 ? createHttp2Server(this.#of(socket)) : (this.#http1 ??= this.#createHttp1Server())
    server.emit('connection', socket)
  }

  /** No request keeps the process alive from now on. */
  releaseProcess(): void {
    this.#hold.close()
  }

  close(): void {
    this.#closed = true
    for (const connection of this.#open) connection.dropIfUnused()
  }

  #createHttp1Server(): Server {
    const onRequest = (message: IncomingMessage, reply: NodeResponse): void =>
      this.#of(message.socket).onRequest(message, reply)
    const onUpgrade = (message: IncomingMessage, socket: Duplex, head: Buffer): void =>
      this.#of(message.socket).onUpgrade(message, socket, head)
    const server = builtin('http').createServer({
      keepAliveTimeout: 0,
      requireHostHeader: false,
      maxHeaderSize: MAX_HEADER_BYTES,
    })
    server.maxHeadersCount = 0
    // What watches the app's own servers, as the preload does, has no business with this one.
    server.emit = builtin('events').prototype.emit as Server['emit']
    return server
      .on('request', onRequest)
      .on('checkExpectation', onRequest)
      .on('upgrade', onUpgrade)
      .on('connect', onUpgrade)
  }

  #of(socket: object): Connection {
    return this.#bySocket.get(socket) as Connection
  }
}

export function originOf({ host, port, tls }: Endpoint): string {
  const scheme = tls ? 'https' : 'http'
  // Suites written for nock put a port in the `host` option, though Node could not dial that.
  if (/^[^:]+:\d+$/.test(host)) return `${scheme}://${host}`
  // No URL can hold an IPv6 address's zone.
  return `${scheme}://${host.includes(':') && !host.startsWith('[') ? `[${host.replace(/%.*/, '')}]` : host}:${port}`
}

/** One for each connection, since a request of HTTP/2 does not show the socket that it came by. */
function createHttp2Server(connection: Connection): Http2Server {
  const onRequest = (message: NodeRequest, reply: NodeResponse): void => connection.onRequest(message, reply)
  return builtin('http2')
    .createServer({ maxHeaderListPairs: 10_000, maxSessionMemory: 1000 }, onRequest)
    .on('checkExpectation', onRequest)
}
