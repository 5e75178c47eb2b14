import type { ClientRequest, IncomingMessage, ServerResponse } from 'node:http'
import type { ClientHttp2Session, IncomingHttpHeaders } from 'node:http2'
import type { Socket } from 'node:net'
import type { Duplex, Readable } from 'node:stream'
import { toBytes } from '../../engine/http/bytes.ts'
import { type HeaderList, headerValue, withHeader } from '../../engine/http/headers.ts'
import { outgoingHeaders } from '../../engine/http/markers.ts'
import type { BodySink, PassthroughWatcher, ResponseHead } from '../../engine/outcome.ts'
import type { IncomingRequest } from '../../engine/http/request.ts'
import { isBodiless } from '../../engine/http/status-text.ts'
import {
  endToEndHeaders,
  fromRawHeaders,
  groupHeaders,
  serialiseHead,
  toRawHeaders,
  withLengthLast,
} from './raw-headers.ts'
import type { RealServer } from './real-server.ts'
import { bodyOf, breakOff, flushHead, isAbandoned, isHttp2, type NodeResponse, sendHead } from './send-response.ts'
import { direct, framed, headOf, sendBody } from './upstream.ts'

/** The client's side of a passthrough. */
export interface RelayClient {
  readonly server: RealServer
  /** Breaks the client's connection as the real one broke. */
  breakLike(error: unknown): void
  /** Is told which socket reached the real server. */
  reached(socket: Socket): void
}

/** One request on its way to the real server, and the answer on its way back. */
export class Relay {
  readonly #client: RelayClient
  readonly #request: IncomingRequest
  readonly #reply: NodeResponse
  readonly #watcher: PassthroughWatcher | undefined
  #sink: BodySink | undefined
  #over = false
  #cancel: (() => void) | undefined

  constructor(client: RelayClient, request: IncomingRequest, reply: NodeResponse, watcher?: PassthroughWatcher) {
    this.#client = client
    this.#request = request
    this.#reply = reply
    this.#watcher = watcher
  }

  async run(): Promise<void> {
    const giveUp = (): void => {
      if (this.#report(new Error('The client closed the connection.'))) this.#cancel?.()
    }
    if (isAbandoned(this.#reply)) return giveUp()
    this.#reply.once('close', giveUp)
    try {
      const session = await this.#client.server.session?.()
      if (this.#over) return
      if (session) this.#sendOverHttp2(session)
      else this.#sendOverHttp1()
    } catch (error) {
      this.#fail(error)
    }
  }

  #sendOverHttp1(): void {
    const request = this.#request
    const reply = this.#reply
    const headers = isHttp2(reply) ? framed(outgoingHeaders(request), request) : outgoingHeaders(request)
    const sent = this.#client.server.request({
      method: request.method,
      path: reply.req.url,
      headers: groupHeaders(withLengthLast(headers)),
      setHost: false,
    })
    this.#cancel = () => sent.destroy()
    sent.on('error', (error) => this.#fail(error))
    sent.on('information', ({ statusCode, statusMessage, rawHeaders }) => {
      // A client that asked has had its 100 Continue from us.
      if ((statusCode === 100 && request.header('expect')) || isHttp2(reply)) return
      reply.socket?.write(serialiseHead(`HTTP/1.1 ${statusCode} ${statusMessage}`, fromRawHeaders(rawHeaders)))
    })
    sent.on('response', (message) => {
      this.#client.reached(message.socket)
      message.on('error', (error) => this.#fail(error))
      this.#respond(headOf(message), message, () => fromRawHeaders(message.rawTrailers), message.httpVersion)
    })
    // A server may answer the head alone, before the client has written any of its body.
    if (request.body && request.body.content === undefined) flushHead(sent)
    sendBody(request, sent, () => addTrailers(sent, fromRawHeaders(reply.req.rawTrailers)))
  }

  #sendOverHttp2(session: ClientHttp2Session): void {
    const request = this.#request
    const reply = this.#reply
    const headers = endToEndHeaders(outgoingHeaders(request))
    const stream = session.request(
      {
        ...groupHeaders(withHeader(headers, 'host', undefined)),
        ':method': request.method,
        ':path': reply.req.url,
        ':authority': headerValue(headers, 'host'),
      },
      direct({ endStream: !request.body }),
    )
    this.#client.server.opened?.(stream)
    let trailers: HeaderList = []
    const onFailure = (error: unknown): void => {
      if (!isHttp2(reply) || session.destroyed) this.#fail(error)
      else if (this.#report(error)) reply.stream.close(stream.rstCode)
    }
    this.#cancel = () => stream.close(CANCEL)
    stream.on('error', onFailure)
    stream.on('close', () => stream.readableEnded || onFailure(new Error('The server closed the stream.')))
    stream.on('trailers', (given: IncomingHttpHeaders) => (trailers = listOf(given)))
    stream.on('response', (given, flags) => {
      const head = { status: Number(given[':status']), statusText: '', headers: listOf(given) }
      const { sessionSocket } = this.#client.server
      if (sessionSocket) this.#client.reached(sessionSocket)
      // gRPC tells a head that ends its stream from one that an empty body follows.
      if (isHttp2(reply) && flags & END_STREAM && !this.#over) {
        this.#over = true
        this.#watcher?.respond(head).end()
        reply.stream.respond(given, { endStream: true, sendDate: false } as object)
        stream.resume()
        return
      }
      // A stream that is reset ends its body too, before it says why.
      stream.once('end', () => stream.rstCode && onFailure(new Error('The server reset the stream.')))
      this.#respond(head, stream, () => trailers)
    })
    if (request.body) sendBody(request, stream)
  }

  #respond(head: ResponseHead, body: Readable, trailers: () => HeaderList, version?: string): void {
    const reply = this.#reply
    if (this.#over) return
    try {
      if (isHttp2(reply) || version === undefined) sendHead(reply, head, head.headers)
      else repeatHead(reply, head, version)
    } catch (error) {
      this.#fail(error)
      return this.#cancel?.()
    }
    if (!isHttp2(reply)) flushHead(reply)
    const sink = (this.#sink = this.#watcher?.respond(head))
    body.on('data', (chunk: Buffer) => this.#over || sink?.write(toBytes(chunk)))
    body.on('end', () => {
      if (this.#over) return
      this.#over = true
      sink?.end()
      addTrailers(reply, trailers())
      reply.end()
    })
    body.pipe(bodyOf(reply), { end: false })
  }

  #fail(error: unknown): void {
    if (!this.#report(error)) return
    if (this.#reply.headersSent && isHangUp(error)) breakOff(this.#reply)
    else this.#client.breakLike(error)
  }

  /** Tells the journal, and says whether this is the first ending. */
  #report(error: unknown): boolean {
    if (this.#over) return false
    this.#over = true
    ;(this.#sink ?? this.#watcher)?.fail(error)
    return true
  }
}

/** Sends a real server's head as it came. Node is shown only what frames the body, since it refuses some real heads. */
function repeatHead(reply: ServerResponse, { status, statusText, headers }: ResponseHead, version: string): void {
  const framing = headers.filter(([name]) => /^(connection|content-length)$/i.test(name))
  if (/chunked\s*$/i.test(headerValue(headers, 'transfer-encoding') ?? ''))
    framing.push(['transfer-encoding', 'chunked'])
  // A body that runs until the connection closes stays that way.
  else reply.removeHeader('transfer-encoding')
  reply.writeHead(isBodiless(status) ? status : 200, toRawHeaders(framing))
  Object.assign(reply, {
    _header: serialiseHead(`HTTP/${version} ${status} ${statusText}`, headers).toString('latin1'),
  })
}

const END_STREAM = 0x1
const CANCEL = 0x8

/** Sends an upgrade or a CONNECT to the real server, and then joins the two sockets. */
export function relayUpgrade(
  client: RelayClient,
  { message, socket, head }: { message: IncomingMessage; socket: Duplex; head: Buffer },
  headers: HeaderList,
  watcher?: PassthroughWatcher,
): void {
  const sent = client.server.request({
    method: message.method,
    path: message.url,
    headers: groupHeaders(headers),
    setHost: false,
  })
  let answered = false
  const join = (answer: IncomingMessage, real: Socket, rest: Buffer): void => {
    const { status, statusText, headers: given } = headOf(answer)
    answered = true
    watcher?.respond(headOf(answer)).end()
    client.reached(real)
    socket.write(Buffer.concat([serialiseHead(`HTTP/1.1 ${status} ${statusText}`, given), rest]))
    splice(client, socket, real)
  }
  sent.on('upgrade', join).on('connect', join)
  sent.on('response', (answer) => {
    const refusal = headOf(answer)
    const sink = watcher?.respond(refusal)
    const unframed = withHeader(withHeader(refusal.headers, 'transfer-encoding', undefined), 'connection', 'close')
    answered = true
    socket.write(serialiseHead(`HTTP/1.1 ${refusal.status} ${refusal.statusText}`, unframed))
    answer.on('data', (chunk: Buffer) => sink?.write(toBytes(chunk))).on('end', () => sink?.end())
    answer.on('error', (error) => {
      sink?.fail(error)
      client.breakLike(error)
    })
    answer.pipe(socket)
  })
  sent.on('error', (error) => {
    if (!answered) watcher?.fail(error)
    client.breakLike(error)
  })
  socket.once('close', () => sent.destroy())
  if (head.length > 0) socket.unshift(head)
  // A request may have a body before the new protocol starts, and the server may wait for it.
  const length = Number(headerValue(headers, 'content-length') ?? 0)
  const sendOnceWhole = (): void => {
    const body = length > 0 ? (socket.read(length) as Buffer | null) : undefined
    if (body === null) socket.once('readable', sendOnceWhole)
    else sent.end(body)
  }
  sendOnceWhole()
}

/** Joins our end of the client's connection to a real socket, byte for byte. */
export function splice(client: Pick<RelayClient, 'breakLike'>, socket: Duplex, real: Socket): void {
  real.on('error', (error) => client.breakLike(error))
  socket.once('close', () => real.destroy())
  if (socket.destroyed) real.destroy()
  real.allowHalfOpen = true
  socket.pipe(real).pipe(socket)
}

/** Node's word for a connection that the server closed in good order, but too soon. */
export function isHangUp(error: unknown): boolean {
  const { code, message } = error as NodeJS.ErrnoException
  return code === 'ECONNRESET' && (message === 'socket hang up' || message === 'aborted')
}

function addTrailers(target: ClientRequest | NodeResponse, trailers: HeaderList): void {
  if (trailers.length > 0) target.addTrailers(groupHeaders(trailers))
}

function listOf(headers: IncomingHttpHeaders): HeaderList {
  return fromRawHeaders(
    Object.entries(headers).flatMap(([name, value = []]) => [value].flat().flatMap((one) => [name, one])),
  )
}
