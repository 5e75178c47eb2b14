import type { AsyncResource } from 'node:async_hooks'
import type { ClientRequest, IncomingMessage } from 'node:http'
import type { ClientHttp2Stream } from 'node:http2'
import type { Socket } from 'node:net'
import type { Duplex } from 'node:stream'
import type { Decide } from '../../engine/hub.ts'
import { outgoingHeaders } from '../../engine/http/markers.ts'
import { takeOnward, type Ticket } from '../../engine/transport/onward.ts'
import { type FaultOutcome, PASSTHROUGH } from '../../engine/outcome.ts'
import type { IncomingRequest } from '../../engine/http/request.ts'
import { systemError } from '../../engine/transport/system-errors.ts'
import { bridgeRequest, describeUpgrade, GARBAGE, type Transport, urlAt } from './bridge.ts'
import { builtin } from './builtins.ts'
import type { MemorySocket } from './memory-socket.ts'
import { fromRawHeaders, groupHeaders } from './raw-headers.ts'
import { type Dial, DialledServer, openTunnel, type RealServer } from './real-server.ts'
import { isHangUp, Relay, type RelayClient, relayUpgrade, splice } from './relay.ts'
import { isHttp2, type NodeRequest, type NodeResponse } from './send-response.ts'
import { isSentDirectly } from './upstream.ts'
import { answerWebSocketUpgrade } from './websocket-upgrade.ts'

/** How things stood when a request was made. */
export interface Caller {
  /** The async context of the code that made it. */
  readonly context: AsyncResource
  /** Asks those who were listening then, so that a `close()` does not let the request out. */
  readonly decide: Decide
  /** Shows that another source has passed the request on. */
  readonly ticket?: Ticket
}

/** What a client told us of a request before it wrote it. */
export interface Call extends Caller {
  readonly method?: string
  readonly clientRequest?: ClientRequest
  readonly stream?: ClientHttp2Stream
  /** The way to the real server, where each request has its own. */
  readonly server?: RealServer
}

/** What a connection needs from the source that owns it. */
export interface ConnectionHost {
  readonly closed: boolean
  /** For a request that came unannounced. */
  readonly decide: Decide
  /** Hands our end of a connection to Node's own parser. */
  serve(socket: MemorySocket, http2: boolean): void
  /** Keeps the process alive until the result is called. */
  hold(): () => void
  /** Whether a CONNECT to this `host:port` is known to carry HTTP. */
  isHttpTarget(authority: string): boolean
}

export interface Route {
  readonly origin: string
  readonly dial?: Dial
  readonly server?: RealServer
  /** The socket that the client holds, where that is not the connection's own end. */
  readonly front?: Socket
}

const HTTP2_PREFACE = 'PRI * HTTP/2.0'

/** An intercepted connection: the client holds one end, and a Node server of ours the other. */
export class Connection {
  readonly client: MemorySocket
  /** How many requests the client has given this connection and not yet read to their end, if it tells. */
  users: number | undefined
  readonly #socket: MemorySocket
  readonly #host: ConnectionHost
  /** Stands in for the context of a request that came unannounced. */
  readonly #opener: AsyncResource
  #route: Route
  #server: RealServer | undefined
  #protocol: 'unknown' | 'tunnel' | 'http1' | 'http2' | 'raw' = 'unknown'
  readonly #calls = new Set<Call>()
  /** A method that Node's parser would refuse, and that goes by as POST. */
  #maskedMethod: string | undefined
  #inFlight = 0
  #retired = false

  constructor(host: ConnectionHost, sockets: [MemorySocket, MemorySocket], route: Route, opener: AsyncResource) {
    ;[this.client, this.#socket] = sockets
    this.#host = host
    this.#route = route
    this.#opener = opener
    this.#socket.onArrival = (chunk) => this.#receive(chunk)
    this.#socket.on('error', () => {}).once('close', () => this.#server?.close?.())
  }

  get route(): Route {
    return this.#route
  }

  /** Notes a request that the client is about to write. */
  expect(call: Call): void {
    this.#calls.add(call)
    call.stream?.once('close', () => this.#calls.delete(call))
    if (call.method && !builtin('http').METHODS.includes(call.method)) this.#maskedMethod = call.method
  }

  /** One that is in use stays, since its client may have the next request lined up for it. */
  dropIfUnused(): void {
    const unused = this.users === undefined ? this.#isIdle() : this.users === 0 && this.#protocol === 'http1'
    if (unused) (this.#route.front ?? this.client).destroy()
  }

  /** Ends it once it is idle, as a server would. */
  retire(): void {
    this.#retired = true
    // After a `close()` nothing counts the users.
    if (this.users === 0 && !this.#host.closed) this.dropIfUnused()
    else if (this.#isIdle()) this.#socket.end()
  }

  onRequest(message: NodeRequest, reply: NodeResponse): void {
    const call = this.#takeCall(message)
    // A mock sends the headers that it was given, and no others.
    reply.sendDate = false
    if (!isHttp2(reply)) reply.removeHeader('connection')
    this.#inFlight++
    call.context.runInAsyncScope(bridgeRequest, undefined, this.#transportFor(call), message, reply)
    const release = this.#host.hold()
    reply.once('close', () => {
      release()
      this.#inFlight--
      if (this.#retired && this.#isIdle()) this.#socket.end()
    })
  }

  onUpgrade(message: IncomingMessage, socket: Duplex, head: Buffer): void {
    const call = this.#takeCall(message)
    const client = this.#relayClientFor(call)
    const headers = fromRawHeaders(message.rawHeaders)
    this.#protocol = 'raw'
    if (message.method === 'CONNECT' && this.#host.isHttpTarget(message.url as string)) {
      const options = { path: message.url, headers: groupHeaders(headers), setHost: false }
      return this.#becomeTunnel(`http://${message.url}`, () => openTunnel(client.server, options))
    }
    if (message.method === 'CONNECT') return relayUpgrade(client, { message, socket, head }, headers)

    const transport = this.#transportFor(call)
    const request = describeUpgrade(transport, message, socket)
    socket.once('close', this.#host.hold())
    void call.context.runInAsyncScope(answerWebSocketUpgrade, undefined, {
      request,
      message,
      socket,
      head,
      decide: transport.decide,
      upstreamOptions: () => client.server.requestOptions(),
      passThrough: ({ watcher }) => relayUpgrade(client, { message, socket, head }, outgoingHeaders(request), watcher),
      fail: (outcome) => this.#fail(outcome, request, call),
    } satisfies Parameters<typeof answerWebSocketUpgrade>[0])
  }

  /** HTTP/2 sessions and upgraded sockets belong to their clients, and never count as idle. */
  #isIdle(): boolean {
    return this.#protocol === 'http1' && this.#inFlight === 0 && this.#calls.size === 0
  }

  /** The proxy is not asked until something passes through, so a mocked target needs no real one. */
  #becomeTunnel(origin: string, dial: Dial): void {
    const proxy = this.#server
    this.#socket.once('close', () => proxy?.close?.())
    this.#server = undefined
    this.#route = { origin, dial }
    this.#protocol = 'tunnel'
    this.#socket.write('HTTP/1.1 200 Connection Established\r\n\r\n')
  }

  #receive(chunk: Buffer): Buffer {
    if (this.#protocol === 'unknown' || this.#protocol === 'tunnel') this.#start(chunk.toString('latin1', 0, 32))
    const masked = this.#maskedMethod
    if (masked === undefined || chunk.toString('latin1', 0, masked.length + 1) !== `${masked} `) return chunk
    this.#maskedMethod = undefined
    return Buffer.concat([Buffer.from('POST'), chunk.subarray(masked.length)])
  }

  #start(opening: string): void {
    if (this.#protocol === 'tunnel' && this.#calls.size === 0 && !/^[A-Z-]+ ([/*]|http)/.test(opening)) {
      const client = { breakLike: (error: unknown) => this.#breakLike(error) }
      this.#protocol = 'raw'
      this.#route.dial?.().then((real) => splice(client, this.#socket, real), client.breakLike)
      return
    }
    if (this.#protocol === 'tunnel') this.#socket.resume()
    this.#protocol = opening.startsWith(HTTP2_PREFACE) ? 'http2' : 'http1'
    this.#host.serve(this.#socket, this.#protocol === 'http2')
  }

  #takeCall(message: NodeRequest): Call {
    for (const call of this.#calls) {
      if ('stream' in message && call.stream?.id !== message.stream.id) continue
      this.#calls.delete(call)
      return call
    }
    return { context: this.#opener, decide: this.#host.decide }
  }

  #transportFor(call: Call): Transport {
    const ours = isSentDirectly((this.client as { _httpMessage?: unknown })._httpMessage)
    return {
      decide: (request) => (ours || takeOnward(request, call.ticket) ? PASSTHROUGH : call.decide(request)),
      locate: ({ url }) => ({
        url: urlAt(this.#route.origin, url as string),
        method: call.method,
        native: call.clientRequest,
      }),
      fail: (outcome, request) => this.#fail(outcome, request, call),
      passThrough: ({ watcher }, request, reply) =>
        void new Relay(this.#relayClientFor(call), request, reply, watcher).run(),
    }
  }

  #relayClientFor(call: Call): RelayClient {
    const { origin, dial, server } = this.#route
    return {
      server:
        call.server ??
        (this.#server ??= server ?? new DialledServer(origin, dial as Dial, () => this.#protocol === 'http2')),
      breakLike: (error) => call.context.runInAsyncScope(() => this.#breakLike(error)),
      reached: (socket: Socket) => void (this.client.real = socket),
    }
  }

  #fail({ kind, error }: FaultOutcome, { url }: IncomingRequest, { stream }: Call): void {
    if (kind === 'garbage') this.#socket.end(GARBAGE)
    else if (kind === 'empty') this.#socket.end()
    else if (kind === 'error') (stream ?? this.client).destroy((error ?? new TypeError('Network error')) as Error)
    else if (kind !== 'hang') this.client.destroy(systemError(kind, url))
  }

  /** Each client has its own words for a server that hangs up or talks nonsense, so it gets the cause itself. */
  #breakLike(error: unknown): void {
    const { rawPacket } = error as { rawPacket?: Buffer }
    if (isHangUp(error)) this.#socket.end()
    else if (rawPacket && this.#protocol === 'http1' && !rawPacket.includes('HTTP/')) this.#socket.end(rawPacket)
    else this.client.destroy(error as Error)
  }
}
