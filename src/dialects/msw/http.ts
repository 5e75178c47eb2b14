import { captureSite } from '../../engine/rules/declaration-site.ts'
import { type HttpCustomPredicate, HttpHandler, type HttpRequestResolverExtras } from './http-handler.ts'
import type { ParamsOf } from './path-params.ts'
import type { DefaultBodyType, Path, PathParams, RequestHandlerOptions, Resolver } from './types.ts'

export type HttpResponseResolver<
  Params extends PathParams<keyof Params> = PathParams,
  RequestBody extends DefaultBodyType = DefaultBodyType,
  ResponseBody extends DefaultBodyType = DefaultBodyType,
> = Resolver<HttpRequestResolverExtras<Params>, RequestBody, ResponseBody>

export interface HttpRequestHandler {
  /** With no type arguments, `params` has the names that the path has. */
  <Pattern extends string>(
    path: Pattern | RegExp,
    resolver: Resolver<{ params: ParamsOf<Pattern>; cookies: Record<string, string> }>,
    options?: RequestHandlerOptions,
  ): HttpHandler
  <
    Params extends PathParams<keyof Params> = PathParams,
    RequestBody extends DefaultBodyType = DefaultBodyType,
    ResponseBody extends DefaultBodyType = undefined,
  >(
    predicate: Path | HttpCustomPredicate<Params>,
    resolver: HttpResponseResolver<Params, RequestBody, ResponseBody>,
    options?: RequestHandlerOptions,
  ): HttpHandler
}

export type MethodName = 'all' | 'head' | 'get' | 'post' | 'put' | 'delete' | 'patch' | 'options'

/** One declaring function for each method. `build` gets no method for `all`. */
export function byMethod<Declare>(build: (method: string | undefined) => Declare): Record<MethodName, Declare> {
  const names: MethodName[] = ['all', 'head', 'get', 'post', 'put', 'delete', 'patch', 'options']
  const entries = names.map((name) => [name, build(name === 'all' ? undefined : name.toUpperCase())])
  return Object.fromEntries(entries) as Record<MethodName, Declare>
}

/** Declares handlers of HTTP requests: `http.get('/users/:id', ({ params }) => HttpResponse.json(params))`. */
export const http: Record<MethodName, HttpRequestHandler> = /* @__PURE__ */ byMethod((method) => {
  const declare = (path: Path, resolver: HttpResponseResolver, options?: RequestHandlerOptions): HttpHandler =>
    new HttpHandler(method, path, resolver, options, { declaredAt: captureSite(declare) })
  return declare as HttpRequestHandler
})
