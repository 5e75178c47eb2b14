/* eslint-disable @typescript-eslint/no-explicit-any -- the signatures are MSW 1's */
import { captureSite } from '../../../engine/rules/declaration-site.ts'
import { CONTEXT } from '../../../engine/replies/resolver.ts'
import { acceptsMethod, type Condition, type Rule } from '../../../engine/rules/rule.ts'
import { byMethod, type MethodName } from '../http.ts'
import { HttpHandler, type HttpHandlerMethod } from '../http-handler.ts'
import { type Match, matchRequestUrl } from '../match-url.ts'
import type { RequestHandler } from '../request-handler.ts'
import { incomingOf } from '../standalone.ts'
import type {
  DefaultBodyType,
  Path,
  PathParams,
  RequestHandlerOptions,
  Resolver,
  ResponseResolutionContext,
} from '../types.ts'
import { type RestContext, restContext } from './context.ts'
import { isMockedRequest, type LegacyExecutionResult, LegacyMethods } from './handler-methods.ts'
import { MockedRequest, type RestRequest } from './mocked-request.ts'
import { failRequest, type LegacyResolver } from './resolver.ts'
import { response } from './response.ts'
import { Skipping } from './skipping.ts'

/** `req.body` is there without waiting. */
const loadsBody: Condition = { needsBody: true, test: () => true, explain: () => [] }

/** A handler whose resolver is in MSW 1's style, `(req, res, ctx)`. */
export class RestHandler<Req = MockedRequest> extends HttpHandler {
  /** Exists only as a type. */
  declare readonly '~request': Req
  /** Whether it is passed over: after `markAsSkipped()` or a `res.once`, until `restoreHandlers()`. */
  declare shouldSkip: boolean
  declare markAsSkipped: (shouldSkip?: boolean) => void
  readonly #legacy: LegacyMethods

  constructor(
    method: HttpHandlerMethod | undefined,
    path: Path,
    resolver: LegacyResolver<any, any>,
    options?: RequestHandlerOptions,
    declaredAt?: Rule['declaredAt'],
  ) {
    const skipping = new Skipping()
    super(method, path, resolver as Resolver<any, any, any>, options, {
      native: RestHandler.prototype,
      declaredAt,
      predicates: [skipping.condition, loadsBody],
      argumentsFor: ({ params }, context) => [
        Object.assign(new MockedRequest(context.request), { params, [CONTEXT]: context }),
        response,
        restContext,
      ],
      interpret: skipping.interpret,
      restore: skipping.restore,
      recover: failRequest,
    })
    this.#legacy = new LegacyMethods(this, skipping, restContext)
    this.#legacy.deferToOverrides(RestHandler.prototype)
  }

  /** Like `predicate`, `test` and `run`, it takes MSW 1's arguments or MSW 2's. */
  override parse(request: any, resolutionContext?: ResponseResolutionContext): any {
    const args = request as MockedRequest | { request: Request }
    if (!isMockedRequest(args)) return super.parse(args)
    return matchRequestUrl(args.url, this.info.path as Path, resolutionContext?.baseUrl)
  }

  override predicate(request: any, parsedResult?: any): any {
    const args = request as MockedRequest | Parameters<HttpHandler['predicate']>[0]
    if (!isMockedRequest(args)) return super.predicate(args)
    const { method } = this.info
    const wanted = { method: typeof method === 'string' ? method.toUpperCase() : method }
    return acceptsMethod(wanted, incomingOf(args.toRequest())) && (parsedResult as Match).matches
  }

  override test(request: MockedRequest, resolutionContext?: ResponseResolutionContext): boolean
  override test(args: Parameters<RequestHandler['test']>[0]): Promise<boolean>
  override test(
    args: MockedRequest | Parameters<RequestHandler['test']>[0],
    context?: ResponseResolutionContext,
  ): unknown {
    return isMockedRequest(args) ? this.#legacy.test(args, context) : super.test(args)
  }

  override run(
    request: MockedRequest,
    resolutionContext?: ResponseResolutionContext,
  ): Promise<LegacyExecutionResult<RestRequest> | null>
  override run(args: Parameters<RequestHandler['run']>[0]): ReturnType<RequestHandler['run']>
  override run(
    args: MockedRequest | Parameters<RequestHandler['run']>[0],
    context?: ResponseResolutionContext,
  ): Promise<unknown> {
    return isMockedRequest(args) ? this.#legacy.run(args, context) : super.run(args)
  }

  protected getPublicRequest(request: MockedRequest, parsedResult: Match): RestRequest<any> {
    return Object.assign(request.clone(), { params: parsedResult.params ?? {} }) as RestRequest<any>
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
