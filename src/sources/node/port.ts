import type { IncomingMessage, Server, ServerOptions } from 'node:http'
import type { AddressInfo, Socket } from 'node:net'
import type { TLSSocket } from 'node:tls'
import type { Decide } from '../../engine/hub.ts'
import type { FaultOutcome, MockResponse, PassthroughOutcome } from '../../engine/outcome.ts'
import { realTimeout } from '../../engine/runtime/real-time.ts'
import type { IncomingRequest } from '../../engine/http/request.ts'
import {
  bridgeRequest,
  describeUpgrade,
  GARBAGE,
  isWebSocketUpgrade,
  plainResponse,
  refuseUrl,
  type Transport,
  urlAt,
} from './bridge.ts'
import { builtin } from './builtins.ts'
import { serialiseHead } from './raw-headers.ts'
import { breakOff, isHttp2, type NodeRequest, type NodeResponse, sendHead, sendResponse } from './send-response.ts'
import { direct } from './upstream.ts'
import { answerWebSocketUpgrade } from './websocket-upgrade.ts'

export interface PortOptions {
  readonly host: string
  /** 0 takes any free one. */
  readonly port: number
  /** Serves HTTPS, and HTTP/2 to the clients that offer it. */
  readonly tls?: { readonly key: string | Uint8Array; readonly cert: string | Uint8Array }
  /** A larger head gets a 431. The default is 64 KiB. */
  readonly maxHeaderBytes?: number
  /** A larger body gets a 413. By default there is no limit, since bodies stream. */
  readonly maxBodyBytes?: number
}

export interface Port {
  readonly url: string
  readonly port: number
  /** Stops listening and drops every connection. */
  close(): Promise<void>
}

/** How long a client that is still sending gets to read its 413, before the connection is dropped. */
const LINGER_MS = 1000
/** Longer than any common client keeps an idle connection, so that none is closed under a request. */
const KEEP_ALIVE_MS = 120_000

/** A real port as a source. It rejects with Node's own error, such as `EADDRINUSE`, when it cannot listen. */
export async function openPort(decide: Decide, options: PortOptions): Promise<Port> {
  const { host, tls, maxHeaderBytes = 64 * 1024, maxBodyBytes = Infinity } = options
  const scheme = tls ? 'https' : 'http'
  const transport = portTransport(decide, scheme)
  const onRequest = (message: NodeRequest, reply: NodeResponse): void => admit(transport, maxBodyBytes, message, reply)
  const onExpectation = (message: NodeRequest, reply: NodeResponse): void => {
    if (!announcesMoreThan(maxBodyBytes, message)) reply.writeContinue()
    onRequest(message, reply)
  }

  const settings = http1Settings(maxHeaderBytes)
  const server = tls
    ? createSecureServer(settings, tls, (message, reply) => {
        if (message.rawHeaders.join('').length > maxHeaderBytes) {
          sendResponse(
            reply,
            plainResponse(431, `The request's headers are over the limit of ${maxHeaderBytes} bytes.`),
          )
        } else if (message.headers.expect) onExpectation(message, reply)
        else onRequest(message, reply)
      })
    : builtin('http').createServer(settings)
  server.on('request', onRequest).on('checkContinue', onExpectation)
  server.on('upgrade', (message, socket, head) => upgrade(transport, message, socket as Socket, head))
  const sockets = new Set<Socket>()
  server.on('connection', (socket) => {
    sockets.add(socket)
    socket.once('close', () => sockets.delete(socket))
  })

  await new Promise<void>((resolve, reject) => server.on('error', reject).listen(options.port, host, resolve))
  const { port } = server.address() as AddressInfo
  const name = host === '0.0.0.0' || host === '::' ? 'localhost' : host.includes(':') ? `[${host}]` : host
  return {
    url: `${scheme}://${name}:${port}`,
    port,
    close: () =>
      new Promise((resolve) => {
        server.close(() => resolve())
        for (const socket of sockets) socket.destroy()
      }),
  }
}

function portTransport(decide: Decide, scheme: string): Transport {
  return {
    decide,
    locate(message) {
      const host = 'stream' in message ? message.authority : (message.headers.host ?? 'localhost')
      if (!/^[^\s/\\?#@]+$/.test(host)) throw new TypeError('The Host header names no host.')
      return { url: urlAt(`${scheme}://${host}`, message.url as string), native: message, anyOrigin: true }
    },
    // Other requests share an HTTP/2 connection, so there a fault resets its own stream alone.
    fail: (outcome, _request, reply) => (isHttp2(reply) ? breakOff(reply) : sever(reply.req.socket, outcome)),
    passThrough: (outcome, request, reply) => sendResponse(reply, refusePassthrough(outcome, request)),
  }
}

function http1Settings(maxHeaderSize: number): ServerOptions {
  const offered = Symbol('upgrade offered')
  /** Java's client and curl offer `Upgrade: h2c` with ordinary requests, which must be answered as such. */
  class Message extends builtin('http').IncomingMessage {
    declare [offered]: boolean
    get upgrade(): boolean {
      return this[offered] && (this.method === 'CONNECT' || isWebSocketUpgrade(this))
    }
    set upgrade(value: boolean) {
      this[offered] = value
    }
  }
  return { IncomingMessage: Message, maxHeaderSize, keepAliveTimeout: KEEP_ALIVE_MS }
}

function createSecureServer(
  settings: ServerOptions,
  { key, cert }: NonNullable<PortOptions['tls']>,
  onHttp2Request: (message: NodeRequest, reply: NodeResponse) => void,
): Server {
  const http2 = builtin('http2').createServer(onHttp2Request).on('checkContinue', onHttp2Request)
  const server = builtin('https').createServer({
    ...settings,
    key: Buffer.from(key),
    cert: Buffer.from(cert),
    ALPNProtocols: ['h2', 'http/1.1'],
  })
  const [speakHttp1] = server.listeners('secureConnection') as [(socket: TLSSocket) => void]
  return server.off('secureConnection', speakHttp1).on('secureConnection', (socket) => {
    if (socket.alpnProtocol === 'h2') http2.emit('connection', socket)
    else speakHttp1.call(server, socket)
  })
}

function admit(transport: Transport, limit: number, message: NodeRequest, reply: NodeResponse): void {
  if (announcesMoreThan(limit, message)) return refuseBody(limit, message, reply)
  let refused = false
  const guarded: Transport =
    limit === Infinity || !mayExceed(message)
      ? transport
      : {
          ...transport,
          // Once the 413 has gone out, whatever the engine makes of the broken body is dropped.
          decide: async (request) => {
            const outcome = await transport.decide(request)
            return refused ? { type: 'fault', kind: 'hang' } : outcome
          },
        }
  const body = bridgeRequest(guarded, message, reply)
  if (!body || guarded === transport) return
  let received = 0
  message.on('data', (chunk: Buffer) => {
    if (refused || (received += chunk.length) <= limit) return
    refused = true
    body.fail(new RangeError(`[mockloom] ${bodyLimitMessage(limit)}`))
    if (reply.headersSent) breakOff(reply)
    else refuseBody(limit, message, reply)
  })
}

function announcesMoreThan(limit: number, message: NodeRequest): boolean {
  return Number(message.headers['content-length']) > limit
}

/** Whether only counting can tell the body's length. */
function mayExceed(message: NodeRequest): boolean {
  if (message.headers['content-length'] !== undefined) return false
  return 'stream' in message ? !message.stream.endAfterHeaders : message.headers['transfer-encoding'] !== undefined
}

function bodyLimitMessage(limit: number): string {
  return `The request's body is over the limit of ${limit} bytes.`
}

function refuseBody(limit: number, message: NodeRequest, reply: NodeResponse): void {
  const response = plainResponse(413, bodyLimitMessage(limit), [['connection', 'close']])
  if (isHttp2(reply)) {
    sendResponse(reply, response)
    reply.stream.once('finish', () => reply.stream.close())
    return
  }
  const text = response.body as string
  sendHead(reply, response, [...response.headers, ['content-length', String(text.length)]])
  reply.write(text)
  // Closing with unread bytes would reset the connection, and the client could lose the answer.
  const stopWaiting = realTimeout(() => reply.end(), LINGER_MS)
  reply.once('close', stopWaiting)
  message.once('end', () => reply.end()).resume()
}

function refusePassthrough({ watcher }: PassthroughOutcome, { method, url }: IncomingRequest): MockResponse {
  const reason =
    `${method} ${url} was left to the real server, but it was sent to this port, which has none behind it. ` +
    'Add a handler that answers it or proxies it.'
  watcher?.fail(new Error(`[mockloom] ${reason}`))
  return plainResponse(502, reason)
}

/** A connection that has been accepted cannot be refused or lose its name any more, so those faults reset it. */
function sever(socket: Socket, { kind }: FaultOutcome): void {
  if (kind === 'garbage') socket.write(GARBAGE)
  if (kind === 'garbage' || kind === 'empty') socket.destroySoon()
  else ((socket as { _parent?: Socket | null })._parent ?? socket).resetAndDestroy()
}

function upgrade(transport: Transport, message: IncomingMessage, socket: Socket, head: Buffer): void {
  const refuse = ({ status, headers, body }: MockResponse): void => {
    const line = `HTTP/1.1 ${status} ${builtin('http').STATUS_CODES[status]}`
    socket.write(serialiseHead(line, [...headers, ['connection', 'close']]))
    socket.write(body as string)
    socket.destroySoon()
  }
  socket.on('error', () => socket.destroy())
  let request: IncomingRequest
  try {
    request = describeUpgrade(transport, message, socket)
  } catch {
    return refuse(refuseUrl())
  }
  void answerWebSocketUpgrade({
    request,
    message,
    socket,
    head,
    decide: transport.decide,
    upstreamOptions: direct,
    passThrough: (outcome) => refuse(refusePassthrough(outcome, request)),
    fail: (outcome) => sever(socket, outcome),
  })
}
