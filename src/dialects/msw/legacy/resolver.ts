/* eslint-disable @typescript-eslint/no-explicit-any -- the signatures are MSW 1's */
import { onBehalfOf, wait } from '../../../engine/replies/delay.ts'
import { isResponse, outcomeOf } from '../../../engine/http/fetch-response.ts'
import type { MaybePromise } from '../../../engine/runtime/maybe-async.ts'
import { type Outcome, PASSTHROUGH } from '../../../engine/outcome.ts'
import type { IncomingRequest } from '../../../engine/http/request.ts'
import { failAs } from '../client-view.ts'
import { HttpResponse } from '../http-response.ts'
import { type Interpreter, interpretResponse } from '../resolver-runner.ts'
import type { DefaultBodyType, Resolver } from '../types.ts'
import { logThrown } from '../../../engine/runtime/log-thrown.ts'
import type { DefaultContext } from './context.ts'
import type { MockedResponse, ResponseComposition } from './response.ts'

type Answer<Body extends DefaultBodyType> = MaybePromise<MockedResponse<Body> | Response | undefined | void>

export type LegacyResolver<Req, Context, Body extends DefaultBodyType = any> = (
  req: Req,
  res: ResponseComposition<Body>,
  context: Context,
) => Answer<Body> | Generator<Answer<Body>, Answer<Body>, Answer<Body>>

/** MSW 1's `(req, res, ctx)` when the first argument is one of its requests, and otherwise that of MSW 2 and 3. */
export type ResponseResolver<
  Extras extends Record<string, any> = Record<string, unknown>,
  RequestBody extends DefaultBodyType = DefaultBodyType,
  ResponseBody extends DefaultBodyType = undefined,
> = string extends keyof Extras
  ? Resolver<Extras, RequestBody, ResponseBody>
  : 'passthrough' extends keyof Extras
    ? LegacyResolver<Extras, ContextOr<RequestBody>, [ResponseBody] extends [undefined] ? any : ResponseBody>
    : Resolver<Extras, RequestBody, ResponseBody>

type ContextOr<Given> = unknown extends Given ? any : undefined extends Given ? DefaultContext : Given

/** Takes what `res(…)` gives, as well as a `Response`. */
export const interpretEither: Interpreter = (answer, context, rule) => {
  if (!isMockedResponse(answer)) return interpretResponse(answer, context, rule)
  // Two requests in flight may both have reached `res.once`, and only the first may have it.
  if (answer.once && !context.scope.ledger.retire(rule)) return undefined
  if (answer.passthrough) return PASSTHROUGH
  const { body, status, statusText, headers, delay } = answer
  const outcome = outcomeOf(new HttpResponse<DefaultBodyType>(body, { status, statusText, headers }))
  if (delay === Infinity) return { type: 'fault', kind: 'hang' }
  return delay ? onBehalfOf(context.request, () => wait(delay)).then(() => outcome) : outcome
}

/** In MSW 1 a throw, `res.networkError` among them, fails the request. */
export function failRequest(error: unknown, request: IncomingRequest): Outcome {
  if (!isNetworkError(error)) logThrown(`The resolver threw on ${request.method} ${request.url}.`, error)
  return failAs('msw1', request, error)
}

export function isNetworkError(error: unknown): boolean {
  return (error as Error | null | undefined)?.name === 'NetworkError'
}

export function isMockedResponse(value: unknown): value is MockedResponse<DefaultBodyType> {
  return typeof value === 'object' && value !== null && 'once' in value && 'headers' in value && !isResponse(value)
}
