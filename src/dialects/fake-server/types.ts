/* eslint-disable @typescript-eslint/no-explicit-any -- Suites written against Sinon's types rely on `any` here. */

export type FakeBody = string | ArrayBuffer | ArrayBufferView

export type FakeHeaders = Record<string, string | number>

export interface FakeProgress {
  loaded: number
  total: number
}

/** The DOM's type where the project has it. */
type StandardXhr = typeof globalThis extends { XMLHttpRequest: { prototype: infer Xhr } }
  ? Xhr
  : { readonly readyState: number; readonly status: number; readonly responseText: string; readonly response: any }

/** An `XMLHttpRequest` that shows what it was given, and that the test answers. */
export interface FakeXhr extends StandardXhr {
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
  onSend?: (xhr: FakeXhr) => void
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

export interface FakeXhrStatic {
  new (): FakeXhr
  onCreate?: (xhr: FakeXhr) => void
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
  | ((xhr: FakeXhr, ...captures: string[]) => unknown)

export type FakeUrl = string | RegExp | ((url: string) => boolean)

export type RouteArguments =
  | [response: FakeResponse]
  | [url: FakeUrl, response: FakeResponse]
  | [method: string, url: FakeUrl, response: FakeResponse]

export interface FakeServerOptions {
  /** Answers each request by itself, after `autoRespondAfter` milliseconds of the test's clock. */
  autoRespond: boolean
  autoRespondAfter: number
  /** Answers each request inside `send()`. */
  respondImmediately: boolean
  /** Takes a POST's method from `_method` in its body. */
  fakeHTTPMethods: boolean
}

export interface FakeServerApi extends FakeServerOptions {
  requests: FakeXhr[]
  readonly requestCount: number
  readonly requested: boolean
  readonly requestedOnce: boolean
  readonly requestedTwice: boolean
  readonly requestedThrice: boolean
  readonly firstRequest: FakeXhr | null
  readonly secondRequest: FakeXhr | null
  readonly thirdRequest: FakeXhr | null
  readonly lastRequest: FakeXhr | null
  readonly xhr: FakeXhrStatic
  getRequest(index: number): FakeXhr | null
  /** Adds a response. The newest that matches answers, and a request that none matches gets a 404. */
  respondWith(...route: RouteArguments): void
  /** Answers the requests that are waiting, after adding a response if one is given. */
  respond(...route: RouteArguments | []): void
  respondAll(): void
  configure(options: Partial<FakeServerOptions>): void
  getHTTPMethod(xhr: FakeXhr): string
  reset(): void
  resetBehavior(): void
  resetHistory(): void
  restore(): void
}

export interface FakeServerStatic {
  create(options?: Partial<FakeServerOptions>): FakeServerApi
}
