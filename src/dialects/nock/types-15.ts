import type { Readable } from 'node:stream'
import type * as Shared from './types.ts'

export type {
  BackMode,
  Body,
  DataMatcher,
  DataMatcherArray,
  DataMatcherMap,
  Definition,
  InterceptorSurface,
  Options,
  Recorder,
  RecorderOptions,
  ReplyBody,
  RequestBodyMatcher,
  RequestHeaderMatcher,
  StatusCode,
} from './types.ts'

export type ReplyHeaderFunction = (
  request: Request,
  body?: string | Buffer,
) => string | number | string[] | Promise<string | string[]>
export type ReplyHeaderValue = Shared.HeaderValueOf<ReplyHeaderFunction>
export type ReplyHeaders = Shared.HeadersOf<ReplyHeaderFunction>
export type ReplyFnResult = Shared.ResultOf<ReplyHeaderFunction>
export type Scope = Shared.ScopeOf<Interceptor, ReplyHeaderFunction>
export type InterceptFunction = Shared.InterceptFunctionOf<Interceptor>
export type Back = Shared.BackOf<Scope>
export type BackContext = Shared.BackContextOf<Scope>
export type BackOptions = Shared.BackOptionsOf<Scope>

export interface Nock extends Shared.NockOf<Scope, Interceptor> {
  /** The body of a GET request, as a stream. */
  getGetRequestBody(this: void, request: Request): Readable
}

/** What a `no match` listener is told of each interceptor at the request's origin. */
export interface InterceptorMatchResult {
  interceptor: Interceptor
  reasons: string[]
}

export interface Interceptor extends Shared.InterceptorOf<Scope, ReplyHeaderFunction> {
  reply(make: (request: Request, callback: Shared.Callback<ReplyFnResult>) => Shared.Returned<ReplyFnResult>): Scope
  reply(
    status: number,
    make: (request: Request, callback: Shared.Callback<Shared.ReplyBody>) => unknown,
    headers?: ReplyHeaders,
  ): Scope
  reply(status?: number, body?: Shared.FixedBody, headers?: ReplyHeaders): Scope
  /** Delays the body. */
  delay(milliseconds: number): this
  /** Sends the request to the real server, and counts it as a use. */
  passthrough(): Scope
}
