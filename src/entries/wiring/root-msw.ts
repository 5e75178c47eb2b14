export { isCommonAssetRequest } from '../../dialects/msw/assets.ts'
export { delay, type DelayMode } from '../../dialects/msw/delay.ts'
export { getResponse } from '../../dialects/msw/get-response.ts'
export { type HandleRequestOptions, onUnhandledRequest } from '../../dialects/msw/handle-request.ts'
export type { StrictResponse } from '../../dialects/msw/http-response.ts'
export type { ListenOptions as SharedOptions } from '../../dialects/msw/listen-options.ts'
export { cleanUrl, getCleanUrlString, type Match, matchRequestUrl } from '../../dialects/msw/match-url.ts'
export { bypass, isPassthroughResponse, passthrough } from '../../dialects/msw/passthrough.ts'
export { RequestHandler } from '../../dialects/msw/legacy/request-handler.ts'
export type { AnyHandler } from '../../dialects/msw/request-handler.ts'
export { SetupApi } from '../../dialects/msw/setup-api.ts'
export type {
  AsyncResponseResolverReturnType,
  DefaultBodyType,
  DefaultRequestMultipartBody,
  JsonBodyType,
  Path,
  PathParams,
  RequestHandlerOptions,
  ResponseResolutionContext,
  ResponseResolverInfo,
  ResponseResolverReturnType,
} from '../../dialects/msw/types.ts'
export type {
  UnhandledFrameHandle,
  UnhandledFrameStrategy,
  UnhandledRequestCallback,
  UnhandledRequestStrategy,
} from '../../dialects/msw/unhandled.ts'
export type { LifeCycleEventsMap } from '../../engine/lifecycle.ts'
export * from '../http.ts'
export * from '../graphql.ts'

// MSW 1
export type { GraphQLRequest } from '../../dialects/msw/graphql/either-style.ts'
export { HttpMethods as RESTMethods } from '../../dialects/msw/http-handler.ts'
export {
  context,
  defaultContext,
  type GraphQLContext,
  graphqlContext,
  type RestContext,
  restContext,
} from '../../dialects/msw/legacy/context.ts'
export { handleRequest } from '../../dialects/msw/legacy/handle-request.ts'
export { MockedRequest, type MockedRequestInit, type RestRequest } from '../../dialects/msw/legacy/mocked-request.ts'
export type { ResponseResolver } from '../../dialects/msw/legacy/resolver.ts'
export {
  compose,
  createResponseComposition,
  defaultResponse,
  type MockedResponse,
  response,
  type ResponseComposition,
  type ResponseCompositionOptions,
  type ResponseFunction,
  type ResponseTransformer,
} from '../../dialects/msw/legacy/response.ts'
export { rest, RestHandler } from '../../dialects/msw/legacy/rest.ts'
export type { Match as ParsedRestRequest } from '../../dialects/msw/match-url.ts'
export type RequestCache = Request['cache']
export type RequestDestination = Request['destination']
export type RequestMode = Request['mode']
export type RequestPriority = 'high' | 'low' | 'auto'
export type RequestRedirect = Request['redirect']
export type RequestReferrerPolicy = Request['referrerPolicy']
