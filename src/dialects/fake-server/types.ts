/* eslint-disable @typescript-eslint/no-explicit-any -- Suites written against Sinon's types rely on `any` here. */

export type FakeBody = string | ArrayBuffer | ArrayBufferView

export type FakeHeaders = Record<string, string | number>

export interface FakeProgress {
  loaded: number
  total: number
}

/** An `XMLHttpRequest` that shows what it was given, and that the test answers. */
export interface SinonFakeXMLHttpRequest extends XMLHttpRequest {
  /** These are what `open` was given, unchanged. */
  method: string
  url: string
  async: boolean
  username?: string | null
  password?: string | null
  requestHeaders: Record<string, string>
  requestBody: any
  responseHeaders: FakeHeaders
  aborted?: boolean
  timedOut?: boolean
  /** Called inside `send()`. */
  onSend?: (xhr: SinonFakeXMLHttpRequest) => void
  respond(status?: number, headers?: FakeHeaders | null, body?: FakeBody | null): void
  /** `setStatus`, `setResponseHeaders` and `setResponseBody` are the steps of `respond`. */
  setStatus(status: number): void
  setResponseHeaders(headers?: FakeHeaders | null): void
  setResponseBody(body: FakeBody): void
  /** Fails as on a network error. */
  error(): void
  triggerTimeout(): void
  uploadProgress(progress: FakeProgress): void
  downloadProgress(progress: FakeProgress): void
}

export type RequestFilter = (method: string, url: string, async: boolean, username?: any, password?: any) => boolean

export interface SinonFakeXMLHttpRequestStatic {
  new (): SinonFakeXMLHttpRequest
  onCreate?: (xhr: SinonFakeXMLHttpRequest) => void
  /** While true, a request that a filter accepts goes to the real `XMLHttpRequest`. */
  useFilters: boolean
  filters: RequestFilter[]
  addFilter(filter: RequestFilter): void
  /** Puts the global `XMLHttpRequest` back. */
  restore(keepOnCreate?: boolean): void
}

/** The body of a 200, a whole response, or a function that may answer. Captures of the URL follow the request. */
export type FakeResponse =
  | FakeBody
  | readonly [status: number, headers?: FakeHeaders | null, body?: FakeBody]
  | ((xhr: SinonFakeXMLHttpRequest, ...captures: string[]) => unknown)

export type FakeUrl = string | RegExp | ((url: string) => boolean)

export type RouteArguments =
  | [response: FakeResponse]
  | [url: FakeUrl, response: FakeResponse]
  | [method: string, url: FakeUrl, response: FakeResponse]

export interface SinonFakeServerOptions {
  /** Answers each request by itself, after `autoRespondAfter` milliseconds of the test's clock. */
  autoRespond: boolean
  autoRespondAfter: number
  /** Answers each request inside `send()`. */
  respondImmediately: boolean
  /** Takes a POST's method from `_method` in its body. */
  fakeHTTPMethods: boolean
}

export interface SinonFakeServer extends SinonFakeServerOptions {
  requests: SinonFakeXMLHttpRequest[]
  readonly requestCount: number
  readonly requested: boolean
  readonly requestedOnce: boolean
  readonly requestedTwice: boolean
  readonly requestedThrice: boolean
  readonly firstRequest: SinonFakeXMLHttpRequest | null
  readonly secondRequest: SinonFakeXMLHttpRequest | null
  readonly thirdRequest: SinonFakeXMLHttpRequest | null
  readonly lastRequest: SinonFakeXMLHttpRequest | null
  readonly xhr: SinonFakeXMLHttpRequestStatic
  getRequest(index: number): SinonFakeXMLHttpRequest | null
  /** Adds a response. The newest that matches answers, and a request that none matches gets a 404. */
  respondWith(...route: RouteArguments): void
  /** Answers the requests that are waiting, after adding a response if one is given. */
  respond(...route: RouteArguments | []): void
  respondAll(): void
  configure(options: Partial<SinonFakeServerOptions>): void
  getHTTPMethod(xhr: SinonFakeXMLHttpRequest): string
  reset(): void
  resetBehavior(): void
  resetHistory(): void
  restore(): void
}

export interface SinonFakeServerStatic {
  create(options?: Partial<SinonFakeServerOptions>): SinonFakeServer
}
