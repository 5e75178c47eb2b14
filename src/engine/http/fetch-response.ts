import { type Content, toBytes } from './bytes.ts'
import { overlay } from './fetch-request.ts'
import { type HeaderList, headerValue, listHeaders, toFetchHeaders, withHeader } from './headers.ts'
import { type MockResponse, type Outcome, respondWith } from '../outcome.ts'
import { web } from '../runtime/platform.ts'
import { streamOf } from './chunks.ts'
import { isBodiless, statusTextOf } from './status-text.ts'

const NOTES: unique symbol = Symbol.for('mockloom.response')

/** What we know about a `Response` that we made, and that its own interface cannot tell. */
export interface ResponseNotes {
  /** The body, so that nobody has to read it back out of a stream. */
  readonly content?: Content | null
  /** `Set-Cookie` values, which a browser hides from a constructed response. */
  readonly cookies?: readonly string[]
  /** The response only stands for this outcome, as those of `passthrough()` and `fault.*` do. */
  readonly outcome?: (response: Response) => Outcome
  /** It has been given to a source, so a second request needs an object of its own. */
  taken?: boolean
}

export function annotate<Made extends Response>(response: Made, notes: ResponseNotes): Made {
  return Object.defineProperty(response, NOTES, { value: notes, configurable: true })
}

export function notesOf(response: Response): ResponseNotes | undefined {
  return (response as { [NOTES]?: ResponseNotes })[NOTES]
}

/** By shape, since a polyfill's or another realm's `Response` is as good as ours. */
export function isResponse(value: unknown): value is Response {
  const candidate = value as Partial<Response> | null | undefined
  return typeof candidate?.status === 'number' && typeof candidate.clone === 'function' && 'headers' in candidate
}

/** What a resolver means by returning this `Response`. */
export function outcomeOf(response: Response): Outcome {
  const notes = notesOf(response)
  if (notes?.outcome) return notes.outcome(response)
  if (response.type === 'error') return { type: 'fault', kind: 'error' }

  let headers: HeaderList = listHeaders(response.headers)
  if (notes?.cookies && headerValue(headers, 'set-cookie') === undefined) {
    headers = [...headers, ...notes.cookies.map((cookie) => ['set-cookie', cookie] as const)]
  }
  const { status, statusText } = response
  if (notes?.content !== undefined) {
    const ready = notes.taken || response.bodyUsed ? undefined : response
    notes.taken = true
    return respondWith({ status, statusText, headers, body: notes.content, ready })
  }
  if (response.bodyUsed || response.body?.locked) {
    throw new TypeError(
      '[mockloom] The resolver returned a Response whose body has been read already. ' +
        'Make a new Response for each request, or return `response.clone()`.',
    )
  }
  // A response that came from `fetch` has been decoded, though its headers still say otherwise.
  if (response.url !== '' && headerValue(headers, 'content-encoding') !== undefined) {
    headers = withHeader(withHeader(headers, 'content-encoding', undefined), 'content-length', undefined)
  }
  return respondWith({
    status,
    statusText,
    headers,
    body: response.body === undefined ? bodyOfPolyfill(response) : response.body,
  })
}

/** React Native's `Response` has no stream. It keeps its body in one of these fields. */
function bodyOfPolyfill(response: Response): MockResponse['body'] {
  const kept = response as { _bodyText?: string; _bodyArrayBuffer?: ArrayBuffer; _bodyInit?: unknown }
  if (kept._bodyArrayBuffer) return toBytes(kept._bodyArrayBuffer)
  if (kept._bodyText !== undefined) return kept._bodyText
  if ('ReadableStream' in web) {
    const pending = [response]
    return streamOf({ read: async () => pending.pop()?.arrayBuffer().then(toBytes) })
  }
  throw new TypeError(
    '[mockloom] This platform has no streams, so the body of this Response cannot be passed on. ' +
      'Read it first: `return new HttpResponse(await response.text(), response)`.',
  )
}

/** A Fetch `Response` that shows this one, even where the constructor would refuse its status or headers. */
export function toFetchResponse({ status, statusText = statusTextOf(status), headers, body }: MockResponse): Response {
  const constructible = status >= 200 && status <= 599
  const response = new web.Response(isBodiless(status) ? null : body, {
    status: constructible ? status : 200,
    statusText,
    headers: headers as [string, string][],
  })
  if (typeof body === 'string' && headerValue(headers, 'content-type') === undefined)
    response.headers.delete('content-type')
  const shown: Record<string, unknown> = constructible ? {} : { status, ok: false }
  if (headerValue(headers, 'set-cookie') !== undefined && !response.headers.has('set-cookie')) {
    shown.headers = toFetchHeaders(headers)
  }
  return overlay(response, shown)
}
