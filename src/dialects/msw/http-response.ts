import { byteLength } from '../../engine/http/bytes.ts'
import { overlay } from '../../engine/http/fetch-request.ts'
import { annotate, notesOf } from '../../engine/http/fetch-response.ts'
import { headerValues, listHeaders } from '../../engine/http/headers.ts'
import { web } from '../../engine/runtime/platform.ts'
import { isBodiless, statusTextOf } from '../../engine/http/status-text.ts'
import { prepareBody } from './response-body.ts'
import type { DefaultBodyType, JsonBodyType } from './types.ts'

export interface HttpResponseInit extends ResponseInit {
  type?: ResponseType
}

/** @deprecated Write `HttpResponse<Body>`. */
export type StrictResponse<Body extends DefaultBodyType> = HttpResponse<Body>

const FetchResponse: typeof Response = web.Response

let hidesCookies: boolean | undefined

/** A Fetch `Response` that knows its body's type, takes any status, and can set cookies in a browser. */
export class HttpResponse<Body extends DefaultBodyType> extends FetchResponse {
  /** Exists only as a type. */
  declare readonly __body?: Body

  constructor(body?: NoInfer<Body> | null, init?: HttpResponseInit)
  constructor(body?: unknown, init?: HttpResponseInit, defaultType?: string) {
    const status = init?.status || 200
    const isUnusual = (status >= 100 && status < 200) || (status > 599 && status < 1000)
    const prepared = prepareBody(isBodiless(status) ? null : body)
    const statusText = init?.statusText || statusTextOf(status)
    const type = defaultType ?? prepared.type
    // Read once, since the headers may be an iterator, and only where they have to be looked at.
    const given =
      init?.headers && (type !== undefined || platformHidesCookies()) ? new web.Headers(init.headers) : undefined
    super(prepared.init, { status: isUnusual ? 200 : status, statusText, headers: given ?? init?.headers })

    if (type !== undefined && !given?.has('content-type')) this.headers.set('content-type', type)
    const cookies = given && platformHidesCookies() ? headerValues(listHeaders(given), 'set-cookie') : undefined
    annotate(this, { content: prepared.content, cookies })
    if (isUnusual) overlay<Response>(this, { status, ok: false })
    if (init?.type) overlay<Response>(this, { type: init.type })
  }

  /** A network error, as when the connection fails. */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- it fits a resolver of any body
  static override error(): HttpResponse<any> {
    return FetchResponse.error()
  }

  static override json<Body extends JsonBodyType>(
    body?: NoInfer<Body> | null,
    init?: HttpResponseInit,
  ): HttpResponse<Body> {
    const text = JSON.stringify(body) as string | undefined
    return withLength(create(text, init, 'application/json'), byteLength(text ?? ''))
  }

  static text<Body extends string>(body?: NoInfer<Body> | null, init?: HttpResponseInit): HttpResponse<Body> {
    // Untyped suites pass numbers and buffers here.
    const { content } = prepareBody(typeof body === 'object' ? body : body?.toString())
    const response = create<Body>(content ?? body, init, 'text/plain')
    return content === undefined ? response : withLength(response, byteLength(content ?? ''))
  }

  static xml<Body extends string>(body?: Body | null, init?: HttpResponseInit): HttpResponse<Body> {
    return create(body, init, 'text/xml')
  }

  static html<Body extends string>(body?: Body | null, init?: HttpResponseInit): HttpResponse<Body> {
    return create(body, init, 'text/html')
  }

  static arrayBuffer<Body extends ArrayBuffer | SharedArrayBuffer>(
    body?: Body,
    init?: HttpResponseInit,
  ): HttpResponse<Body> {
    const response = create<Body>(body, init, 'application/octet-stream')
    return body?.byteLength === undefined ? response : withLength(response, body.byteLength)
  }

  static formData(body?: FormData, init?: HttpResponseInit): HttpResponse<FormData> {
    return create(body, init)
  }

  override clone(): Response {
    const { content, cookies } = notesOf(this) ?? {}
    return annotate(super.clone(), { content, cookies })
  }
}

/** The constructor's third parameter is ours alone. */
function create<Body extends DefaultBodyType>(
  body: unknown,
  init?: HttpResponseInit,
  type?: string,
): HttpResponse<Body> {
  return new (HttpResponse as new (...parameters: unknown[]) => HttpResponse<Body>)(body, init, type)
}

function withLength<Made extends Response>(response: Made, length: number): Made {
  const { headers } = response
  if (!headers.has('content-length')) headers.set('content-length', String(length))
  return response
}

function platformHidesCookies(): boolean {
  return (hidesCookies ??= !new FetchResponse(null, { headers: { 'set-cookie': 'a=b' } }).headers.has('set-cookie'))
}
