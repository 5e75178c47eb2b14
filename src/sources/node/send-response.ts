import type { IncomingMessage, OutgoingMessage, ServerResponse } from 'node:http'
import type { Http2ServerRequest, Http2ServerResponse } from 'node:http2'
import type { Writable } from 'node:stream'
import { chunksOf } from '../../engine/http/chunks.ts'
import { type HeaderList, headerValue, withHeader } from '../../engine/http/headers.ts'
import { isStreamed, type MockResponse, type ResponseHead } from '../../engine/outcome.ts'
import { discardBody } from '../../engine/http/response-body.ts'
import { isBodiless, statusTextOf } from '../../engine/http/status-text.ts'
import { pump } from './message-body.ts'
import { endToEndHeaders, groupHeaders, toRawHeaders, withLengthLast } from './raw-headers.ts'

export type NodeRequest = IncomingMessage | Http2ServerRequest
export type NodeResponse = ServerResponse | Http2ServerResponse

export function isHttp2(reply: NodeResponse): reply is Http2ServerResponse {
  return 'stream' in reply
}

/** Whether the client has gone. */
export function isAbandoned(reply: NodeResponse): boolean {
  return isHttp2(reply) ? reply.stream.destroyed : reply.destroyed || reply.req.socket.destroyed
}

/** Writes a response with back-pressure. It throws, having sent nothing, when HTTP cannot carry the head. */
export function sendResponse(reply: NodeResponse, response: MockResponse): void {
  const { status, headers, body } = response
  if (status >= 100 && status < 200 && status !== 101) {
    throw new RangeError(`${status} is an interim status, so the client would wait for ever. Give one from 200 up.`)
  }
  if (reply.req.method === 'HEAD' || isBodiless(status) || isAbandoned(reply)) {
    discardBody(response)
    if (isAbandoned(reply)) return
    sendHead(reply, response, status === 205 ? withLength(headers, 0) : headers)
    reply.end()
  } else if (isStreamed(body)) {
    sendHead(reply, response, headers)
    if (!isHttp2(reply)) flushHead(reply)
    pump(chunksOf(body), bodyOf(reply)).then(
      (whole) => whole && reply.end(),
      () => breakOff(reply),
    )
  } else {
    const length = body === null ? 0 : Buffer.byteLength(body)
    const framed = withLength(headers, length)
    sendHead(reply, response, framed)
    // A client that was promised another length would wait for ever, or misread its next response.
    if (framed === headers && Number(headerValue(headers, 'content-length') ?? length) !== length) {
      reply.once('finish', () => breakOff(reply))
    }
    // Node writes a head in the encoding of the text that follows it, and a head is Latin-1.
    reply.end(typeof body === 'string' && hasWideHead(response) ? Buffer.from(body) : (body ?? ''))
  }
}

export function sendHead(reply: NodeResponse, { status, statusText }: ResponseHead, headers: HeaderList): void {
  if (isHttp2(reply)) reply.writeHead(status, groupHeaders(endToEndHeaders(headers)))
  else
    reply.writeHead(
      status,
      statusText ?? statusTextOf(status),
      toRawHeaders(withLengthLast(withoutIdleTrailer(reply, status, headers))),
    )
}

/** Node refuses a head that announces trailers, unless a chunked body follows. */
function withoutIdleTrailer(reply: ServerResponse, status: number, headers: HeaderList): HeaderList {
  if (headerValue(headers, 'trailer') === undefined) return headers
  const isChunked =
    headerValue(headers, 'content-length') === undefined && reply.req.method !== 'HEAD' && !isBodiless(status)
  return isChunked ? headers : withHeader(headers, 'trailer', undefined)
}

/** Node's own `flushHeaders` would write it as UTF-8, and a head is Latin-1. */
export function flushHead(message: OutgoingMessage): void {
  message.write('', 'latin1')
}

export function bodyOf(reply: NodeResponse): Writable {
  return isHttp2(reply) ? reply.stream : reply
}

/** Ends a response before its body is whole. What has been written still arrives. */
export function breakOff(reply: NodeResponse): void {
  if (isHttp2(reply)) reply.stream.destroy(new Error('The response broke off.'))
  else reply.req.socket.destroySoon()
}

function withLength(headers: HeaderList, length: number): HeaderList {
  const framed = headerValue(headers, 'content-length') ?? headerValue(headers, 'transfer-encoding')
  return (framed ?? headerValue(headers, 'trailer')) === undefined
    ? [...headers, ['Content-Length', String(length)]]
    : headers
}

function hasWideHead({ statusText = '', headers }: ResponseHead): boolean {
  const wide = /[\u0080-\uffff]/
  return wide.test(statusText) || headers.some((header) => wide.test(header[1]))
}
