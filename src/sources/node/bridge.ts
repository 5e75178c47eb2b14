import type { IncomingMessage } from 'node:http'
import type { Duplex } from 'node:stream'
import { type HeaderList, headerValue } from '../../engine/http/headers.ts'
import type { Decide } from '../../engine/hub.ts'
import { isPromise } from '../../engine/runtime/maybe-async.ts'
import type { FaultOutcome, MockResponse, Outcome, PassthroughOutcome } from '../../engine/outcome.ts'
import { web } from '../../engine/runtime/platform.ts'
import { IncomingRequest, type RequestDescription } from '../../engine/http/request.ts'
import { discardBody } from '../../engine/http/response-body.ts'
import { MessageBody } from './message-body.ts'
import { fromRawHeaders } from './raw-headers.ts'
import {
  bodyOf,
  breakOff,
  isAbandoned,
  isHttp2,
  type NodeRequest,
  type NodeResponse,
  sendResponse,
} from './send-response.ts'

/** What differs between a real port and a connection in memory. */
export interface Transport {
  readonly decide: Decide
  /** Where the client sent the request, and what else the transport knows of it. Throws when it has no URL. */
  locate(message: NodeRequest): Pick<RequestDescription, 'native' | 'anyOrigin'> & { url: URL; method?: string }
  /** Never called for `hang`, which takes doing nothing. */
  fail(outcome: FaultOutcome, request: IncomingRequest, reply: NodeResponse): void
  passThrough(outcome: PassthroughOutcome, request: IncomingRequest, reply: NodeResponse): void
}

/** What `fault.garbage` sends. */
export const GARBAGE = '\u0000\u0001 this is not HTTP \u0002\u0003\r\n\r\n'

/** Asks the engine about one request of a Node server, and carries out the outcome. Gives the request's body. */
export function bridgeRequest(
  transport: Transport,
  message: NodeRequest,
  reply: NodeResponse,
): MessageBody | undefined {
  const place = locate(transport, message, reply)
  if (!place) return undefined
  const headers = headersOf(message)
  const body = hasBody(message, headers) ? receiveBody(message, reply) : undefined
  const request = new IncomingRequest({
    method: place.method ?? (message.method as string),
    url: place.url,
    headers,
    body,
    signal: () => signalOf(reply),
    native: place.native,
    anyOrigin: place.anyOrigin,
  })
  const outcome = transport.decide(request)
  if (isPromise(outcome)) void outcome.then((decided) => carryOut(transport, decided, request, reply))
  else carryOut(transport, outcome, request, reply)
  return body
}

export function isWebSocketUpgrade(message: IncomingMessage): boolean {
  return message.headers.upgrade?.toLowerCase() === 'websocket'
}

/** A WebSocket's handshake, or the head of an HTTP request for some other protocol. Throws when it has no URL. */
export function describeUpgrade(transport: Transport, message: IncomingMessage, socket: Duplex): IncomingRequest {
  const { url, native, anyOrigin } = transport.locate(message)
  return new IncomingRequest({
    ...(isWebSocketUpgrade(message)
      ? { protocol: 'websocket', method: 'GET', url: url.href.replace(/^http/, 'ws') }
      : { method: message.method as string, url }),
    headers: fromRawHeaders(message.rawHeaders),
    signal(): AbortSignal {
      const controller = new web.AbortController()
      if (socket.destroyed) controller.abort()
      else socket.once('close', () => controller.abort())
      return controller.signal
    },
    native,
    anyOrigin,
  })
}

/** The URL that a request line means at this origin. A request to a forward proxy names its own. */
export function urlAt(origin: string, target: string): URL {
  if (target.startsWith('/')) return new web.URL(origin + target)
  return new web.URL(/^https?:\/\//i.test(target) ? target : `${origin}/${target}`)
}

export function plainResponse(status: number, text: string, headers: HeaderList = []): MockResponse {
  return {
    status,
    headers: [['content-type', 'text/plain; charset=utf-8'], ['x-content-type-options', 'nosniff'], ...headers],
    body: `[mockloom] ${text}\n`,
  }
}

export function refuseUrl(): MockResponse {
  return plainResponse(400, "The request's host and path do not make a URL.")
}

function locate(
  transport: Transport,
  message: NodeRequest,
  reply: NodeResponse,
): ReturnType<Transport['locate']> | undefined {
  try {
    return transport.locate(message)
  } catch {
    sendResponse(reply, refuseUrl())
    return undefined
  }
}

function carryOut(transport: Transport, outcome: Outcome, request: IncomingRequest, reply: NodeResponse): void {
  try {
    if (outcome.type === 'response') sendResponse(reply, outcome.response)
    else if (outcome.type === 'passthrough') transport.passThrough(outcome, request, reply)
    else if (outcome.type === 'upgrade') sendResponse(reply, plainResponse(426, 'Only a WebSocket is answered here.'))
    else if (outcome.kind !== 'hang' && !isAbandoned(reply)) transport.fail(outcome, request, reply)
  } catch (error) {
    const problem = `The answer to ${request.method} ${request.url} cannot be sent over HTTP: ${String(error)}`
    console.error(`[mockloom] ${problem}`)
    if (outcome.type === 'response') discardBody(outcome.response)
    if (reply.headersSent) return breakOff(reply)
    for (const name of reply.getHeaderNames()) reply.removeHeader(name)
    sendResponse(reply, plainResponse(500, problem))
  }
}

function headersOf(message: NodeRequest): HeaderList {
  const headers = fromRawHeaders(message.rawHeaders)
  if ('stream' in message && headerValue(headers, 'host') === undefined) headers.unshift(['host', message.authority])
  return headers
}

function hasBody(message: NodeRequest, headers: HeaderList): boolean {
  const length = headerValue(headers, 'content-length')
  if (length !== undefined) return Number(length) > 0
  return 'stream' in message ? !message.stream.endAfterHeaders : headerValue(headers, 'transfer-encoding') !== undefined
}

function receiveBody(message: NodeRequest, reply: NodeResponse): MessageBody {
  const body = new MessageBody(message)
  if ('stream' in message) message.once('aborted', () => body.fail())
  bodyOf(reply).once('finish', () => {
    body.drain()
    if (message.complete || isHttp2(reply)) return
    // Node no longer tells a request that has been answered when its client leaves.
    const { socket } = message
    const onClose = (): unknown => message.complete || body.fail()
    socket.once('close', onClose)
    message.once('end', () => socket.off('close', onClose))
  })
  return body
}

function signalOf(reply: NodeResponse): AbortSignal {
  const controller = new web.AbortController()
  const abortIfUnfinished = (): void => {
    if (isHttp2(reply) ? reply.stream.aborted : !reply.writableEnded) controller.abort()
  }
  if (isAbandoned(reply)) abortIfUnfinished()
  else reply.once('close', abortIfUnfinished)
  return controller.signal
}
