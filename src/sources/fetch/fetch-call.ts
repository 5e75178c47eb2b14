import { isBlob } from '../../engine/http/blobs.ts'
import { type Bytes, toBytes } from '../../engine/http/bytes.ts'
import { type ChunkSource, chunksOf } from '../../engine/http/chunks.ts'
import { encodeBody } from '../../engine/http/encode-body.ts'
import { takeFiniteBody } from '../../engine/http/fetch-request.ts'
import { type HeaderList, headerValue, listHeaders } from '../../engine/http/headers.ts'
import { pageUrl, web } from '../../engine/runtime/platform.ts'
import { RequestBody } from '../../engine/http/request-body.ts'
import type { FetchSettings } from '../../engine/http/request.ts'
import type { Pacing } from './pacing.ts'

export type FetchInput = RequestInfo | URL

/** The arguments of one `fetch`, checked and put in order. */
export interface FetchCall {
  readonly input: FetchInput
  readonly init: RequestInit | undefined
  readonly url: URL
  readonly method: string
  readonly headers: HeaderList
  readonly settings: FetchSettings
  readonly signal: AbortSignal | undefined
  readonly body: CallBody | undefined
}

interface CallBody {
  /** A promise while a body that has an end is being read. */
  readonly data: RequestBody | Promise<RequestBody>
  /** It can be sent only once, so it cannot follow a redirect. */
  readonly streams?: boolean
  /** The content type that goes with it. */
  readonly type?: string
}

/** A larger Blob is streamed to the handler. A smaller one is read first, so the journal has it in time. */
const READ_FIRST_LIMIT = 32 * 1024 * 1024
const SETTINGS = [
  'cache',
  'credentials',
  'integrity',
  'keepalive',
  'mode',
  'redirect',
  'referrer',
  'referrerPolicy',
] as const
const NO_SETTINGS: FetchSettings = {}
const UNDICI_ORIGIN = Symbol.for('undici.globalOrigin.1')

const finiteRequests = new WeakSet<Request>()

/** For a request whose body has an end, though it had to be given as a stream. */
export function noteFiniteBody(request: Request): void {
  finiteRequests.add(request)
}

export function isRequest(input: unknown): input is Request {
  return typeof input === 'object' && input !== null && 'url' in input && 'headers' in input
}

/** Against the page where there is one, as a browser does. Throws what `fetch` rejects with. */
export function resolveInput(input: FetchInput): URL {
  const address = isRequest(input) ? input.url : String(input)
  const page = pageUrl()
  const base = page ? (globalThis.document?.baseURI ?? page) : (Reflect.get(web, UNDICI_ORIGIN) as URL | undefined)
  try {
    return base === undefined ? new web.URL(address) : new web.URL(address, String(base))
  } catch (cause) {
    throw new TypeError(`Failed to parse URL from ${address}`, { cause })
  }
}

/** Takes what it needs at once, as `fetch` does, so later changes to the arguments do not count. */
export function readCall(url: URL, input: FetchInput, init: RequestInit | undefined, pacing: Pacing): FetchCall {
  const base = isRequest(input) ? input : undefined
  const given = init?.body ?? undefined
  const signal = (init?.signal === undefined ? base?.signal : init.signal) ?? undefined
  if (signal !== undefined && typeof signal.addEventListener !== 'function') {
    throw new TypeError("Failed to construct 'Request': member signal is not of type AbortSignal.")
  }
  const checked = base || !isPlain(url, init) ? check(url, base, init) : undefined
  const method = checked?.method ?? init?.method ?? 'GET'
  const listed = init?.headers ?? base?.headers
  const headers = listed ? listHeaders(new web.Headers(listed)) : []
  const body = given !== undefined ? bodyFrom(given, pacing) : base && bodyOfRequest(base, pacing)
  if (body?.type !== undefined && headerValue(headers, 'content-type') === undefined) {
    headers.push(['content-type', body.type])
  }
  return { input, init, url, method, headers, settings: checked ? settingsOf(checked) : NO_SETTINGS, signal, body }
}

/** An `init` as a plain object. It may be a `Request`, whose members are inherited. */
export function copyInit(init: RequestInit | undefined): RequestInit {
  const copy: Record<string, unknown> = {}
  for (const key in init) {
    const value: unknown = init[key as keyof RequestInit]
    if (value !== undefined) copy[key] = value
  }
  return copy
}

export function isStreaming(body: unknown): body is ReadableStream<Uint8Array> | AsyncIterable<Uint8Array | string> {
  return typeof body === 'object' && body !== null && ('getReader' in body || Symbol.asyncIterator in body)
}

/** Whether the call is so ordinary that there is nothing for a `Request` to check. */
function isPlain(url: URL, init: RequestInit | undefined): boolean {
  if (url.username || url.password) return false
  if (init === undefined) return true
  if (typeof init !== 'object' || init === null) return false
  for (const key of SETTINGS) if (init[key] !== undefined) return false
  const { method = 'GET', body } = init
  if (method === 'GET' || method === 'HEAD') return body == null
  return (method === 'POST' || method === 'PUT' || method === 'PATCH' || method === 'DELETE') && !isStreaming(body)
}

/** A `Request` without the real body or signal. It throws the platform's own error for a call that is wrong. */
function check(url: URL, base: Request | undefined, init: RequestInit | undefined): Request {
  const { body, signal: _signal, headers: _headers, ...rest } = copyInit(init)
  const inherited = base && { ...settingsOf(base), method: base.method }
  if (inherited?.mode === 'navigate') inherited.mode = 'same-origin'
  const hasBody = body != null || base?.body != null
  const standIn = isStreaming(body) ? new web.ReadableStream() : hasBody ? '' : undefined
  return new web.Request(url.href, { ...inherited, ...rest, body: standIn })
}

function settingsOf(request: Request): FetchSettings {
  const settings: Record<string, unknown> = {}
  for (const key of SETTINGS) if (request[key] != null) settings[key] = request[key]
  return settings
}

function bodyFrom(body: BodyInit, pacing: Pacing): CallBody {
  if (isStreaming(body)) return { data: new RequestBody(pacing.pace(chunksFrom(body))), streams: true }
  if (isBlob(body) && body.size > READ_FIRST_LIMIT && typeof body.stream === 'function') {
    return { data: new RequestBody(body.stream()), type: body.type || undefined }
  }
  const { input, type, size } = encodeBody(body)
  const data = new RequestBody(input)
  return { type, data: data.content === undefined && size <= READ_FIRST_LIMIT ? loaded(data) : data }
}

function bodyOfRequest(request: Request, pacing: Pacing): CallBody | undefined {
  if (request.body === null || request.method === 'GET' || request.method === 'HEAD') return undefined
  if (request.bodyUsed || request.body?.locked) {
    throw new TypeError('Cannot construct a Request with a Request object that has already been used.')
  }
  // React Native's Request keeps what it was given, and cannot read all of it back.
  if ('_bodyInit' in request)
    return request._bodyInit == null ? undefined : bodyFrom(request._bodyInit as BodyInit, pacing)
  const finite = takeFiniteBody(request)
  if (!finite && request.body && !finiteRequests.has(request)) {
    return { data: new RequestBody(pacing.pace(chunksFrom(request.body))), streams: true }
  }
  return { data: (finite ?? request).arrayBuffer().then((buffer) => new RequestBody(toBytes(buffer))) }
}

function chunksFrom(body: ReadableStream<Uint8Array> | AsyncIterable<Uint8Array | string>): ChunkSource {
  if ('getReader' in body) return chunksOf(body)
  const iterator = body[Symbol.asyncIterator]()
  return {
    read: async (): Promise<Bytes | undefined> => {
      const step = await iterator.next()
      return step.done ? undefined : toBytes(step.value)
    },
    cancel: () => void iterator.return?.().catch(() => {}),
  }
}

async function loaded(body: RequestBody): Promise<RequestBody> {
  return new RequestBody(await body.load())
}
