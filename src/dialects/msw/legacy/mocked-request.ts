import { toBytes } from '../../../engine/http/bytes.ts'
import { listHeaders } from '../../../engine/http/headers.ts'
import { web } from '../../../engine/runtime/platform.ts'
import { type FetchSettings, IncomingRequest } from '../../../engine/http/request.ts'
import { RequestView } from '../../../engine/http/request-view.ts'
import type { DefaultBodyType, PathParams } from '../types.ts'
import { blankResponse, type MockedResponse } from './response.ts'

export interface MockedRequestInit extends FetchSettings {
  id?: string
  method?: string
  headers?: HeadersInit
  body?: ArrayBuffer | ArrayBufferView | string
  cookies?: Record<string, string>
  priority?: RequestPriority
}

/** The first argument of an MSW 1 resolver. */
export class MockedRequest<Body extends DefaultBodyType = DefaultBodyType> extends RequestView<Body> {
  readonly cookies: Record<string, string>
  readonly cache: RequestCache = 'default'
  readonly credentials: RequestCredentials = 'same-origin'
  readonly destination: RequestDestination = ''
  readonly integrity: string = ''
  readonly keepalive: boolean = false
  readonly mode: RequestMode = 'cors'
  readonly priority: RequestPriority = 'auto'
  readonly redirect: RequestRedirect = 'follow'
  readonly referrer: string = ''
  readonly referrerPolicy: ReferrerPolicy = 'no-referrer'
  readonly #request: IncomingRequest

  constructor(url: URL | IncomingRequest, { method = 'GET', headers, body, cookies, ...rest }: MockedRequestInit = {}) {
    const request =
      'description' in url
        ? url
        : new IncomingRequest({
            method,
            url,
            headers: listHeaders(new web.Headers(headers)),
            body: body && toBytes(body),
          })
    super(request)
    this.#request = request
    this.cookies = { ...request.cookies, ...cookies }
    const settings = Object.entries({ ...request.description.settings, ...rest })
    Object.assign(this, Object.fromEntries(settings.filter(([, value]) => value !== undefined)))
  }

  /** Returned from a resolver, it sends the request to the real server, with any changes to `headers`. */
  passthrough<ResponseBody extends DefaultBodyType = null>(): MockedResponse<ResponseBody> {
    const outgoing = this.#request.toRequest().headers
    for (const [name] of listHeaders(outgoing)) if (!this.headers.has(name)) outgoing.delete(name)
    for (const [name, value] of listHeaders(this.headers)) outgoing.set(name, value)
    return {
      ...blankResponse(),
      status: 101,
      statusText: 'Continue',
      passthrough: true,
    }
  }

  clone(): MockedRequest<Body> {
    return new MockedRequest(this.#request, { id: this.id, cookies: this.cookies })
  }

  /** The request that MSW 2 would show. */
  toRequest(): Request {
    return this.#request.toRequest()
  }
}

export interface RestRequest<
  Body extends DefaultBodyType = DefaultBodyType,
  Params = PathParams,
> extends MockedRequest<Body> {
  readonly params: PresentParams<Params>
}

/** The values of `PathParams` are optional since MSW 2, and were not before. */
type PresentParams<Params> = unknown extends Params
  ? Params
  : PathParams<keyof Params> extends Params
    ? Record<keyof Params, string | readonly string[]>
    : Params
