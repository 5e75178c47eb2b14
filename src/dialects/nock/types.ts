/* eslint-disable @typescript-eslint/no-explicit-any -- bodies are as loose as in nock's own types */
import type { Network } from '../../engine/network.ts'
import type { Handler } from '../../engine/rules/rule.ts'

export type DataMatcher = boolean | number | string | null | undefined | RegExp | DataMatcherArray | DataMatcherMap
export type DataMatcherArray = readonly DataMatcher[]
export interface DataMatcherMap {
  [key: string]: DataMatcher
}

export type PathMatcher = string | RegExp | ((path: string) => boolean)
export type RequestBodyMatcher =
  string | Uint8Array | RegExp | DataMatcherArray | DataMatcherMap | ((body: any) => boolean)
export type RequestHeaderMatcher = string | RegExp | ((value: string) => boolean)
export type QueryMatcher =
  | boolean
  | string
  | DataMatcherMap
  | URLSearchParams
  | ((query: Record<string, string | string[] | undefined>) => boolean)

export type StatusCode = number
export type Body = string | Record<string, any>
/** Text, a value to send as JSON, bytes or a stream. */
export type ReplyBody = Body

export type HeadersOf<Make> =
  Record<string, HeaderValueOf<Make>> | Map<string, HeaderValueOf<Make>> | readonly HeaderValueOf<Make>[]
export type HeaderValueOf<Make> = string | number | readonly string[] | Make
export type ResultOf<Make> = readonly [status: StatusCode, body?: ReplyBody, headers?: HeadersOf<Make>]

/** Nothing, from a function that answers through its callback. */
export type Returned<Result> = Result | void | Promise<Result | void>
/** Anything but a function, whose parameters the other overloads check. */
export type FixedBody =
  string | number | boolean | null | (Record<string, any> & { call?: undefined }) | (object & { apply?: undefined })
export type Callback<Result> = (error: Error | null, result: Result) => void

export interface Options {
  /** Lets a request to this origin go out when nothing matches it. */
  allowUnmocked?: boolean
  reqheaders?: Record<string, RequestHeaderMatcher>
  /** Headers that the request must not have. */
  badheaders?: string[]
  /** Accepts other origins. It is given one like `https://api.test:443`. */
  filteringScope?: (scope: string) => boolean
  conditionally?: () => boolean
  /** What `query` is given is percent-encoded already. */
  encodedQueryParams?: boolean
}

/** One call in a fixture. */
export interface Definition {
  scope: string | RegExp
  path: string | RegExp
  port?: number | string
  method?: string
  status?: number
  /** The status, in old fixtures. */
  reply?: string
  body?: RequestBodyMatcher
  reqheaders?: Record<string, RequestHeaderMatcher>
  badheaders?: string[]
  response?: ReplyBody
  /** `response` is hexadecimal. */
  responseIsBinary?: boolean
  /** By name. Fixtures of nock 13 have a flat list of names and values. */
  rawHeaders?: any
  options?: Options
  filteringRequestBody?: (body: string, recordedBody: string) => string
  filteringPath?: (path: string) => string
}

export interface RecorderOptions {
  dont_print?: boolean
  output_objects?: boolean
  enable_reqheaders_recording?: boolean
  logging?: (content: any) => void
  use_separator?: boolean
}

export interface Recorder {
  /** Sends every request out and notes it, until `nock.restore()`. `true` stands for `{ dont_print: true }`. */
  rec(options?: boolean | RecorderOptions): void
  clear(): void
  play(): string[] | Definition[]
}

export type BackMode = 'wild' | 'dryrun' | 'record' | 'update' | 'lockdown'

export interface InterceptorSurface {
  method: string
  /** These three are what was declared: text, a RegExp or a function. */
  uri: any
  basePath: any
  path: any
  queries: unknown
  counter: number
  body: any
  statusCode: number | null
  optional: boolean
}

export interface BackContextOf<Scope> {
  isLoaded: boolean
  isRecording: boolean
  scopes: Scope[]
  assertScopesFinished(): void
  query(): InterceptorSurface[]
}

export interface BackOptionsOf<Scope> {
  before?: (definition: Definition) => void
  after?: (scope: Scope) => void
  afterRecord?: (definitions: Definition[]) => Definition[] | string
  recorder?: RecorderOptions
}

export type BackCallback<Scope> = (this: BackContextOf<Scope>, nockDone: () => void) => void

export interface BackOf<Scope> {
  (fixtureName: string, callback: BackCallback<Scope>): void
  (fixtureName: string, options: BackOptionsOf<Scope>, callback: BackCallback<Scope>): void
  (
    fixtureName: string,
    options?: BackOptionsOf<Scope>,
  ): Promise<{ nockDone: () => void; context: BackContextOf<Scope> }>
  /** The folder of the fixtures. It is `null` until it is set. */
  fixtures: string
  currentMode: BackMode
  setMode(mode: BackMode): void
}

export type InterceptFunctionOf<Interceptor> = (
  path: PathMatcher,
  body?: RequestBodyMatcher,
  options?: Options,
) => Interceptor

export interface ScopeOf<Interceptor, Make> extends NodeJS.EventEmitter {
  get: InterceptFunctionOf<Interceptor>
  post: InterceptFunctionOf<Interceptor>
  put: InterceptFunctionOf<Interceptor>
  head: InterceptFunctionOf<Interceptor>
  patch: InterceptFunctionOf<Interceptor>
  merge: InterceptFunctionOf<Interceptor>
  delete: InterceptFunctionOf<Interceptor>
  options: InterceptFunctionOf<Interceptor>
  intercept(path: PathMatcher, method: string, body?: RequestBodyMatcher, options?: Options): Interceptor

  defaultReplyHeaders(headers: HeadersOf<Make>): this
  matchHeader(name: string, value: RequestHeaderMatcher): this
  filteringPath(pattern: RegExp, replacement: string): this
  filteringPath(filter: (path: string) => string): this
  filteringRequestBody(pattern: RegExp, replacement: string): this
  filteringRequestBody(filter: (body: string, recordedBody: string) => string): this
  persist(flag?: boolean): this
  replyContentLength(): this
  replyDate(date?: Date): this
  /** A new scope with the same origin and options. */
  clone(): this

  done(): void
  isDone(): boolean
  pendingMocks(): string[]
  activeMocks(): string[]

  /** Takes this scope's interceptors away from nock, as handlers for `setupServer` or any other `Network`. */
  toHandlers(): Handler[]
}

export interface InterceptorOf<Scope, Make> {
  query(matcher: QueryMatcher): this
  matchHeader(name: string, value: RequestHeaderMatcher): this
  basicAuth(credentials: { user: string; pass?: string }): this
  times(count: number): this
  once(): this
  twice(): this
  thrice(): this
  optionally(flag?: boolean): this
  replyWithError(error: string | object): Scope
  replyWithFile(status: StatusCode, path: string, headers?: HeadersOf<Make>): Scope
}

export interface InterceptorAddress {
  proto?: string
  host?: string | null
  hostname?: string | null
  port?: number | string | null
  path?: string | null
  method?: string
}

/** The parts of what `url.parse` gives that make an origin. */
export interface LegacyUrl {
  protocol: string | null
  hostname: string | null
  port: string | null
  pathname: string | null
}

export interface NockOf<Scope, Interceptor> extends Pick<Network, 'requests' | 'waitForRequest' | 'toHar'> {
  (origin: string | RegExp | URL | LegacyUrl, options?: Options): Scope
  activate(this: void): void
  restore(this: void): void
  isActive(this: void): boolean
  isDone(this: void): boolean
  pendingMocks(this: void): string[]
  activeMocks(this: void): string[]
  cleanAll(this: void): void
  removeInterceptor(this: void, interceptor: Interceptor | InterceptorAddress): boolean
  abortPendingRequests(this: void): void
  disableNetConnect(this: void): void
  enableNetConnect(this: void, matcher?: string | RegExp | ((host: string) => boolean)): void
  load(this: void, path: string): Scope[]
  loadDefs(this: void, path: string): Definition[]
  define(this: void, definitions: Definition[]): Scope[]
  emitter: NodeJS.EventEmitter
  recorder: Recorder
  back: BackOf<Scope>
  default: this
}
