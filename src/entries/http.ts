export { http, type HttpRequestHandler, type HttpResponseResolver } from '../dialects/msw/http.ts'
export {
  type HttpCustomPredicate,
  HttpHandler,
  type HttpHandlerInfo,
  type HttpHandlerMethod,
  HttpMethods,
  type HttpRequestParsedResult,
  type HttpRequestResolverExtras,
  type RequestQuery,
} from '../dialects/msw/http-handler.ts'
export { HttpResponse, type HttpResponseInit } from '../dialects/msw/http-response.ts'
export type { StrictRequest } from '../dialects/msw/types.ts'
