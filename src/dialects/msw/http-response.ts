import { byteLength, type Content, toBytes } from '../../engine/bytes.ts'
import { annotate } from '../../engine/fetch-response.ts'
import { web } from '../../engine/platform.ts'
import { isBodiless, statusTextOf } from '../../engine/status-text.ts'
import type { DefaultBodyType, JsonBodyType } from './types.ts'

export interface HttpResponseInit extends ResponseInit {
  type?: ResponseType
}

const FetchResponse: typeof Response = web.Response

export class HttpResponse<Body extends DefaultBodyType> extends FetchResponse {
  /** Exists only as a type. */
  declare readonly __body?: Body

  constructor(body?: NoInfer<Body> | null, init: HttpResponseInit = {}) {
    const status = init.status ?? 200
    const sent = isBodiless(status) ? null : (body as BodyInit | null | undefined)
    super(sent, { status, statusText: init.statusText || statusTextOf(status), headers: init.headers })
    annotate(this, { content: contentOf(sent) })
  }

  static override json<Body extends JsonBodyType>(
    body?: NoInfer<Body> | null,
    init?: HttpResponseInit,
  ): HttpResponse<Body> {
    return withText(JSON.stringify(body), 'application/json', init)
  }

  static text<Body extends string>(body?: NoInfer<Body> | null, init?: HttpResponseInit): HttpResponse<Body> {
    return withText(body, 'text/plain', init)
  }

  static xml<Body extends string>(body?: Body | null, init?: HttpResponseInit): HttpResponse<Body> {
    return withText(body, 'text/xml', init)
  }

  static html<Body extends string>(body?: Body | null, init?: HttpResponseInit): HttpResponse<Body> {
    return withText(body, 'text/html', init)
  }
}

function contentOf(body: BodyInit | null | undefined): Content | null | undefined {
  if (body === null || body === undefined) return null
  if (typeof body === 'string') return body
  return ArrayBuffer.isView(body) ? toBytes(body).slice() : undefined
}

function withText<Body extends DefaultBodyType>(
  text: string | null | undefined,
  type: string,
  init?: HttpResponseInit,
): HttpResponse<Body> {
  const headers = new web.Headers(init?.headers)
  if (!headers.has('content-type')) headers.set('content-type', type)
  if (!headers.has('content-length')) headers.set('content-length', String(byteLength(text ?? '')))
  return new HttpResponse<Body>(text as Body, { ...init, headers })
}
