/* eslint-disable @typescript-eslint/no-explicit-any -- the signatures are MSW 1's */
import { captureSite } from '../../../engine/declaration-site.ts'
import { CONTEXT } from '../../../engine/resolver.ts'
import type { Condition, Rule } from '../../../engine/rule.ts'
import { LEGACY } from '../generation.ts'
import { byMethod, type MethodName } from '../http.ts'
import { HttpHandler, type HttpHandlerMethod } from '../http-handler.ts'
import type { DefaultBodyType, Path, PathParams, RequestHandlerOptions, Resolver } from '../types.ts'
import { type RestContext, restContext } from './context.ts'
import { MockedRequest, type RestRequest } from './mocked-request.ts'
import { failRequest, interpretEither, type LegacyResolver } from './resolver.ts'
import { response } from './response.ts'

/** `req.body` is there without waiting. */
const loadsBody: Condition = { needsBody: true, test: () => true, explain: () => [] }

/** A handler whose resolver is in MSW 1's style, `(req, res, ctx)`. */
export class RestHandler<Req = MockedRequest> extends HttpHandler {
  /** Exists only as a type. */
  declare readonly '~request': Req

  constructor(
    method: HttpHandlerMethod | undefined,
    path: Path,
    resolver: LegacyResolver<any, any>,
    options?: RequestHandlerOptions,
    declaredAt?: Rule['declaredAt'],
  ) {
    super(method, path, resolver as Resolver<any, any, any>, options, {
      declaredAt,
      predicates: [loadsBody],
      argumentsFor: ({ params }, context) => [
        Object.assign(new MockedRequest(context.request), { params, [CONTEXT]: context }),
        response,
        restContext,
      ],
      interpret: interpretEither,
      recover: failRequest,
    })
    Object.defineProperty(this, LEGACY, { value: true })
  }
}

export type RestRequestHandler = <
  RequestBody extends DefaultBodyType = DefaultBodyType,
  Params extends PathParams<keyof Params> = PathParams,
  ResponseBody extends DefaultBodyType = DefaultBodyType,
>(
  path: Path,
  resolver: LegacyResolver<RestRequest<RequestBody, Params>, RestContext, ResponseBody>,
  options?: RequestHandlerOptions,
) => RestHandler

/** Declares handlers as MSW 1 did: `rest.get('/user', (req, res, ctx) => res(ctx.json(user)))`. */
export const rest: Record<MethodName, RestRequestHandler> = /* @__PURE__ */ byMethod((method) => {
  const declare: RestRequestHandler = (path, resolver, options) =>
    new RestHandler(method, path, resolver, options, captureSite(declare))
  return declare
})
