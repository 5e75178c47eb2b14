import { asJsonp } from '../../dialects/jsonp/jsonp.ts'
import { HttpHandler } from '../../dialects/msw/http-handler.ts'
import type { HttpResponseResolver } from '../../dialects/msw/http.ts'
import type { DefaultBodyType, Path, PathParams, RequestHandlerOptions } from '../../dialects/msw/types.ts'
import { captureSite } from '../../engine/rules/declaration-site.ts'

export * from '../browser.ts'

export interface JsonpOptions extends RequestHandlerOptions {
  /** The query key that names the callback. `callback` by default. */
  readonly callbackParam?: string
}

/** Answers a JSONP request with a script that calls its callback with what the resolver gives. */
export function jsonp<
  Params extends PathParams<keyof Params> = PathParams,
  ResponseBody extends DefaultBodyType = undefined,
>(
  url: Path,
  resolver: HttpResponseResolver<Params, DefaultBodyType, ResponseBody>,
  { callbackParam, ...options }: JsonpOptions = {},
): HttpHandler {
  return asJsonp(new HttpHandler('GET', url, resolver, options, { declaredAt: captureSite(jsonp) }), callbackParam)
}
