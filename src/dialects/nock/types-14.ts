import type { ClientRequest, IncomingMessage } from 'node:http'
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
  request: ClientRequest,
  response: IncomingMessage,
  body: string | Buffer,
) => string | number | string[]
export type ReplyHeaderValue = Shared.HeaderValueOf<ReplyHeaderFunction>
export type ReplyHeaders = Shared.HeadersOf<ReplyHeaderFunction>
export type ReplyFnResult = Shared.ResultOf<ReplyHeaderFunction>
export type Scope = Shared.ScopeOf<Interceptor, ReplyHeaderFunction>
export type InterceptFunction = Shared.InterceptFunctionOf<Interceptor>
export type Back = Shared.BackOf<Scope>
export type BackContext = Shared.BackContextOf<Scope>
export type BackOptions = Shared.BackOptionsOf<Scope>
export type Nock = Shared.NockOf<Scope, Interceptor>

export interface ReplyFnContext extends Interceptor {
  req: ClientRequest & { headers: Record<string, string> }
}

export interface Interceptor extends Shared.InterceptorOf<Scope, ReplyHeaderFunction> {
  reply(
    make: (
      this: ReplyFnContext,
      uri: string,
      body: Shared.Body,
      callback: Shared.Callback<ReplyFnResult>,
    ) => Shared.Returned<ReplyFnResult>,
  ): Scope
  reply(
    status: number,
    make: (
      this: ReplyFnContext,
      uri: string,
      body: Shared.Body,
      callback: Shared.Callback<Shared.ReplyBody>,
    ) => unknown,
    headers?: ReplyHeaders,
  ): Scope
  reply(status?: number, body?: Shared.FixedBody, headers?: ReplyHeaders): Scope
  /** A number delays the head. */
  delay(milliseconds: number | { head?: number; body?: number }): this
  delayConnection(milliseconds: number): this
  delayBody(milliseconds: number): this
}
