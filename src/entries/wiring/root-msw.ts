export { isCommonAssetRequest } from '../../dialects/msw/assets.ts'
export { delay, type DelayMode } from '../../dialects/msw/delay.ts'
export { getResponse } from '../../dialects/msw/get-response.ts'
export { handleRequest, type HandleRequestOptions, onUnhandledRequest } from '../../dialects/msw/handle-request.ts'
export type { StrictResponse } from '../../dialects/msw/http-response.ts'
export type { ListenOptions as SharedOptions } from '../../dialects/msw/listen-options.ts'
export { cleanUrl, getCleanUrlString, type Match, matchRequestUrl } from '../../dialects/msw/match-url.ts'
export { bypass, isPassthroughResponse, passthrough } from '../../dialects/msw/passthrough.ts'
export { type AnyHandler, RequestHandler } from '../../dialects/msw/request-handler.ts'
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
