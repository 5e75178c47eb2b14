/* eslint-disable @typescript-eslint/no-explicit-any -- MSW's public types accept any record, and suites rely on it */
import type { RequestConditions } from '../../engine/rules/conditions.ts'
import type { MaybePromise } from '../../engine/runtime/maybe-async.ts'

export type DefaultRequestMultipartBody = Record<string, string | File | (string | File)[]>
export type JsonBodyType = Record<string, any> | string | number | boolean | null | undefined
export type DefaultBodyType = JsonBodyType | DefaultRequestMultipartBody

export type Path = string | RegExp
export type PathParams<Key extends keyof any = string> = { [Name in Key]?: string | readonly string[] }

export interface StrictRequest<Body extends JsonBodyType> extends Request {
  json(): Promise<Body>
  clone(): StrictRequest<Body>
}

export type ResponseResolverReturnType<Body extends DefaultBodyType = undefined> =
  ([Body] extends [undefined] ? Response : Response & { readonly __body?: Body }) | undefined | void

type Answer<Body extends DefaultBodyType> = MaybePromise<ResponseResolverReturnType<Body>>

export type AsyncResponseResolverReturnType<Body extends DefaultBodyType> = MaybePromise<
  | ResponseResolverReturnType<Body>
  | Iterable<Answer<Body>, Answer<Body>, Answer<Body>>
  | AsyncIterable<Answer<Body>, Answer<Body>, Answer<Body>>
>

export type ResponseResolverInfo<
  Extras extends Record<string, unknown>,
  RequestBody extends DefaultBodyType = DefaultBodyType,
> = {
  request: StrictRequest<RequestBody>
  requestId: string
  /** Schedules a clean-up for when the request is over. */
  finalize: (callback: () => MaybePromise<void>) => void
} & Extras

export type Resolver<
  Extras extends Record<string, unknown> = Record<string, unknown>,
  RequestBody extends DefaultBodyType = DefaultBodyType,
  ResponseBody extends DefaultBodyType = undefined,
> = (info: ResponseResolverInfo<Extras, RequestBody>) => AsyncResponseResolverReturnType<ResponseBody>

export interface RequestHandlerOptions extends RequestConditions {
  /** Answers one request. Unlike `times: 1`, it need not be used. */
  once?: boolean
  /** Answers this many requests, and `verify()` fails until it has. */
  times?: number
  /** Shown in reports, and usable as a filter of the journal. */
  name?: string
}

export interface ResponseResolutionContext {
  /** What relative patterns are resolved against. */
  baseUrl?: string
  quiet?: boolean
}
