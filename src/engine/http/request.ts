import { isStreamed } from '../outcome.ts'
import { parseBody } from './body-parser.ts'
import { parseCookieHeader } from './cookies.ts'
import { buildFetchRequest } from './fetch-request.ts'
import { type HeaderList, headerValue, listHeaders } from './headers.ts'
import { type BodyInput, RequestBody } from './request-body.ts'
import { web } from '../runtime/platform.ts'
import { originOf } from '../url/origin.ts'
import type { UrlParts } from '../url/pattern.ts'
import type { Content } from './bytes.ts'
import { decodeResponse } from './content-encoding.ts'

/** A `subscription` is one GraphQL subscription within a WebSocket. It is journaled only when it is unhandled. */
export type Protocol = 'http' | 'websocket' | 'subscription'

/** What a Fetch `Request` shows besides its URL, method, headers and body. */
export type FetchSettings = Partial<
  Pick<
    Request,
    | 'cache'
    | 'credentials'
    | 'destination'
    | 'integrity'
    | 'keepalive'
    | 'mode'
    | 'redirect'
    | 'referrer'
    | 'referrerPolicy'
  >
>

/** What a source knows about a request. */
export interface RequestDescription {
  readonly method: string
  /** Absolute. A WebSocket's has the scheme `ws:` or `wss:`. */
  readonly url: string | URL
  readonly headers?: HeaderList
  readonly body?: BodyInput | RequestBody | null
  readonly protocol?: Protocol
  /** Aborts when the client gives up. Called only when something asks for the signal. */
  readonly signal?: () => AbortSignal
  readonly settings?: FetchSettings
  /** The transport's own object, such as a `ClientRequest` or an axios config. */
  readonly native?: unknown
  /** The request came straight to our port, so rules written for any origin may answer it by path. */
  readonly anyOrigin?: boolean
  /** The scope that the request belongs to, when the source knows it by other means than a header. */
  readonly scopeId?: string
}

/** A light record of a request. Whatever costs time is made on first use. */
export class IncomingRequest implements UrlParts {
  readonly description: RequestDescription
  readonly method: string
  readonly protocol: Protocol
  /** Without credentials or a fragment. */
  readonly url: string
  readonly origin: string
  readonly path: string
  /** With its `?`, or empty. */
  readonly search: string
  readonly body: RequestBody | undefined
  /** Replaced, never changed in place, when the cookie jar adds to it. */
  headers: HeaderList
  #id: string | undefined
  #query: URLSearchParams | undefined
  #signal: AbortSignal | undefined
  #fetchRequest: Request | undefined
  #derived: Map<unknown, unknown> | undefined

  constructor(description: RequestDescription) {
    const { url, body } = description
    const parsed = typeof url === 'string' ? new web.URL(url) : url
    this.description = description
    this.method = description.method
    this.protocol = description.protocol ?? 'http'
    this.origin = originOf(parsed)
    this.path = parsed.pathname
    this.search = parsed.search
    this.url = this.origin + this.path + this.search
    this.headers = description.headers ?? []
    this.body = body instanceof RequestBody ? body : body == null ? undefined : new RequestBody(body)
  }

  get id(): string {
    return (this.#id ??= nextRequestId())
  }

  get query(): URLSearchParams {
    return (this.#query ??= new web.URLSearchParams(this.search))
  }

  get cookies(): Record<string, string> {
    return parseCookieHeader(this.header('cookie'))
  }

  get signal(): AbortSignal {
    return (this.#signal ??= this.description.signal?.() ?? new web.AbortController().signal)
  }

  /** The body, decoded and parsed by its content type. It must have been loaded. */
  get parsedBody(): unknown {
    return this.derive(parseLoadedBody)
  }

  /** The Fetch `Request` that was last handed out, if any was. */
  get issuedRequest(): Request | undefined {
    return this.#fetchRequest
  }

  /** `name` is in lower case. */
  header(name: string): string | undefined {
    return headerValue(this.headers, name)
  }

  /** The same object each time, until its body is read; the next caller then gets an unread one, with the same headers. */
  toRequest(): Request {
    const last = this.#fetchRequest
    if (last && !last.bodyUsed && !(this.body && last.body?.locked)) return last
    return (this.#fetchRequest = buildFetchRequest(this, last ? listHeaders(last.headers) : this.headers))
  }

  /** Runs `compute` once for this request, however many rules ask. */
  derive<Value>(compute: (request: IncomingRequest) => Value): Value {
    const derived = (this.#derived ??= new Map())
    if (!derived.has(compute)) derived.set(compute, compute(this))
    return derived.get(compute) as Value
  }
}

/** The body without its `content-encoding`, where that can be undone at once. It must have been loaded. */
export function decodedBodyOf(request: IncomingRequest): Content {
  return request.header('content-encoding') === undefined
    ? (request.body?.content ?? '')
    : request.derive(decodeLoadedBody)
}

function decodeLoadedBody({ headers, body }: IncomingRequest): Content {
  const sent = body?.content ?? ''
  const decoded = decodeResponse({ status: 200, headers, body: sent }).body
  return isStreamed(decoded) ? sent : (decoded as Content)
}

function parseLoadedBody(request: IncomingRequest): unknown {
  return parseBody(decodedBodyOf(request), request.header('content-type'))
}

const idPrefix = Math.random().toString(16).slice(2, 10).padEnd(8, '0')
let idCount = 0

function nextRequestId(): string {
  return idPrefix + (idCount++).toString(16).padStart(6, '0')
}
