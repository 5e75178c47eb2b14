import type { ClientRequest, IncomingMessage, RequestOptions } from 'node:http'
import type { Writable } from 'node:stream'
import { byteLength } from '../../engine/http/bytes.ts'
import { chunksOf, streamOf } from '../../engine/http/chunks.ts'
import { type HeaderList, headerValue, withHeader } from '../../engine/http/headers.ts'
import { outgoingBody, outgoingHeaders } from '../../engine/http/markers.ts'
import { isStreamed, type MockResponse, type ResponseHead } from '../../engine/outcome.ts'
import { web } from '../../engine/runtime/platform.ts'
import type { IncomingRequest } from '../../engine/http/request.ts'
import { isBodiless } from '../../engine/http/status-text.ts'
import { builtin } from './builtins.ts'
import { MessageBody, pump } from './message-body.ts'
import { endToEndHeaders, fromRawHeaders, groupHeaders, withLengthLast } from './raw-headers.ts'

/** A request whose options have this key is left alone, by every copy of the package. */
export const DIRECT: unique symbol = Symbol.for('mockloom.direct')

export interface UpstreamOptions {
  /** Sent as they are, but for those of one connection. The default is the request's own, with the URL's `host`. */
  readonly headers?: HeaderList
  /** For Node's client: an agent, TLS options, a timeout. */
  readonly requestOptions?: RequestOptions
}

/**
 * Really sends a request to `url`, past all interception, and gives the response as it travels: streaming, not
 * decoded, and with no redirect followed. It rejects with Node's own error, and stops when the client gives up.
 */
export function sendUpstream(
  request: IncomingRequest,
  url: string | URL,
  { headers, requestOptions }: UpstreamOptions = {},
): Promise<MockResponse> {
  return new Promise((resolve, reject) => {
    const target = new web.URL(url)
    const given = headers ?? withHeader(outgoingHeaders(request), 'host', undefined)
    const sent = builtin(target.protocol === 'https:' ? 'https' : 'http').request(target.href, {
      ...direct(requestOptions),
      method: request.method,
      headers: groupHeaders(withLengthLast(framed(withHeader(endToEndHeaders(given), 'expect', undefined), request))),
    })
    const { signal } = request
    const abort = (): void => void sent.destroy(signal.reason as Error)
    signal.addEventListener('abort', abort)
    sent.on('close', () => signal.removeEventListener('abort', abort))
    sent.on('error', reject)
    sent.on('timeout', () =>
      sent.destroy(Object.assign(new Error(`${target.origin} timed out`), { code: 'ETIMEDOUT' })),
    )
    sent.on('response', (message) => {
      const head = headOf(message)
      const empty = request.method === 'HEAD' || isBodiless(head.status)
      if (empty) message.resume()
      resolve({
        ...head,
        headers: endToEndHeaders(head.headers),
        body: empty ? null : streamOf(new MessageBody(message)),
      })
    })
    if (signal.aborted) abort()
    else sendBody(request, sent)
  })
}

/** The same options of `http.request` or `session.request`, for a request that is not to be intercepted. */
export function direct<Options extends object = RequestOptions>(options?: Options): Options {
  return { ...options, [DIRECT]: true } as Options
}

export function isSentDirectly(optionsOrRequest: unknown): boolean {
  return (optionsOrRequest as { [DIRECT]?: boolean } | null | undefined)?.[DIRECT] === true
}

export function headOf(message: IncomingMessage): ResponseHead {
  return {
    status: message.statusCode as number,
    statusText: message.statusMessage,
    headers: fromRawHeaders(message.rawHeaders),
  }
}

/** Writes the request's body from its start, and ends `target`, or destroys it if the body fails. */
export function sendBody(request: IncomingRequest, target: Writable | ClientRequest, beforeEnd?: () => void): void {
  const end = (): void => {
    beforeEnd?.()
    target.end()
  }
  const body = outgoingBody(request)
  if (!isStreamed(body)) {
    if (body !== null) target.write(typeof body === 'string' ? Buffer.from(body) : body)
    return end()
  }
  pump(chunksOf(body), target).then(
    (whole) => whole && end(),
    (error: unknown) => target.destroy(error as Error),
  )
}

/** Says how long the body is, which Node does not do by itself for every method. */
export function framed(headers: HeaderList, { body }: IncomingRequest): HeaderList {
  if (!body) return headers
  if (body.content !== undefined) return withHeader(headers, 'content-length', String(byteLength(body.content)))
  return headerValue(headers, 'content-length') === undefined ? [...headers, ['Transfer-Encoding', 'chunked']] : headers
}
