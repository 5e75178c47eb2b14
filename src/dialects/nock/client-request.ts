import { type HeaderList, headerValue, toHeaderRecord } from '../../engine/http/headers.ts'
import { web } from '../../engine/runtime/platform.ts'
import type { IncomingRequest } from '../../engine/http/request.ts'
import type { UrlParts } from '../../engine/url/pattern.ts'
import { hostOf } from './origin.ts'

interface ClientResponse {
  rawHeaders: string[]
  readonly headers: Record<string, unknown>
  readonly headersDistinct?: Record<string, unknown>
  resume(): void
  destroy(error: unknown): void
}

/** What we touch of Node's `ClientRequest`. */
interface ClientRequest {
  readonly socket?: { readonly timeout?: number; emit(name: string): void; destroy(): void } | null
  readonly path: string
  readonly res?: ClientResponse | null
  getHeaders(): Record<string, unknown>
  prependOnceListener(name: 'response', listener: (response: ClientResponse) => void): void
  listenerCount(name: string): number
}

/** An HTTP server adds or corrects these. nock has none, so its users see only what they declared. */
const FRAMING_HEADERS = ['connection', 'keep-alive', 'date', 'content-length', 'transfer-encoding']

function clientRequestOf({ description }: IncomingRequest): ClientRequest | undefined {
  const native = description.native as Partial<ClientRequest> | undefined
  return typeof native?.getHeaders === 'function' ? (native as ClientRequest) : undefined
}

/** The path and query as node:http sent them. The URL parser would encode quotes and braces, and drop dot segments. */
export function targetOf(url: UrlParts): string {
  const sent = 'description' in url ? clientRequestOf(url as IncomingRequest)?.path : undefined
  return sent?.startsWith('/') ? sent : url.path + url.search
}

/** The global `fetch` is answered without a socket, so it has not added `host` or its other headers yet. */
export function cameBySocket(request: IncomingRequest): boolean {
  return request.header('host') !== undefined
}

/** The headers that the caller set, without those that Node adds as it sends. */
export function ownHeadersOf(request: IncomingRequest): Record<string, unknown> {
  return { ...(clientRequestOf(request)?.getHeaders() ?? toHeaderRecord(request.headers)) }
}

/** The `req` of nock 13 and 14: the `ClientRequest` itself, or a likeness of one for any other client. */
export function legacyRequestOf(request: IncomingRequest): { readonly options: object } {
  const { protocol, hostname, host: authority } = new web.URL(request.url)
  const { method, search } = request
  const host = hostOf(request.origin)
  const path = targetOf(request)
  const headers: Record<string, unknown> = {
    host: authority,
    ...toHeaderRecord(request.headers),
    ...ownHeadersOf(request),
  }
  const port = Number(host.slice(host.lastIndexOf(':') + 1))
  const address = { protocol, proto: protocol.slice(0, -1), hostname, host, port, path, pathname: request.path, search }
  const client = clientRequestOf(request)
  const options = { ...address, href: request.url, method, headers: client ? client.getHeaders() : headers }
  const likeness = {
    method,
    path,
    protocol,
    host: hostname,
    getHeader: (name: string): unknown => headers[name.toLowerCase()],
    getHeaders: (): object => ({ ...headers }),
    getHeaderNames: (): string[] => Object.keys(headers),
    hasHeader: (name: string): boolean => Object.hasOwn(headers, name.toLowerCase()),
  }
  return Object.assign(client ?? likeness, { headers: { ...options.headers }, options })
}

/** Makes node:http show the framing headers as they were declared, whatever had to travel. */
export function showDeclaredHeaders(request: IncomingRequest, declared: HeaderList): void {
  const client = clientRequestOf(request)
  client?.prependOnceListener('response', (response) => {
    const { headers, headersDistinct = {} } = response
    for (const name of FRAMING_HEADERS) {
      const value = headerValue(declared, name)
      if (value === undefined) {
        delete headers[name]
        delete headersDistinct[name]
      } else {
        headers[name] = value
        headersDistinct[name] = [value]
      }
    }
    response.rawHeaders = declared.flat()
    // Node drains a response that nobody listens for, and took this listener for somebody.
    if (client.listenerCount('response') === 0) response.resume()
  })
}

/** A delay that outlasts the socket's timeout sets it off at once, so that a test of a timeout need not wait. */
export function timeOutIfExceeded(request: IncomingRequest, delay: number): void {
  const socket = clientRequestOf(request)?.socket
  if (socket?.timeout && delay > socket.timeout) socket.emit('timeout')
}

/** A connection can only break, so node:http is told the cause of a failed body directly. */
export function breakResponse(request: IncomingRequest, error: unknown): void {
  const client = clientRequestOf(request)
  const fail = (response: ClientResponse): void => {
    // Closed first, or the request would report the error as well.
    client?.socket?.destroy()
    response.destroy(error)
  }
  if (client?.res) fail(client.res)
  else client?.prependOnceListener('response', fail)
}
