/* eslint-disable @typescript-eslint/no-explicit-any -- a subclass has the signatures of one MSW or another */
import { isLegacyResolver } from '../graphql/either-style.ts'
import { RequestHandler as BaseHandler, type RequestHandlerDefaultInfo } from '../request-handler.ts'
import type { RequestHandlerOptions, Resolver, ResponseResolutionContext } from '../types.ts'
import { defaultContext } from './context.ts'
import { isMockedRequest, LegacyMethods } from './handler-methods.ts'
import type { MockedRequest } from './mocked-request.ts'
import type { LegacyResolver } from './resolver.ts'
import { Skipping } from './skipping.ts'

const legacyMethods = /* @__PURE__ */ new WeakMap<object, LegacyMethods>()

/**
 * The class that users extend. A subclass is called as MSW 1 would call it if it has a `(req, res, ctx)` resolver,
 * a `ctx` or `getPublicRequest`. Our own handlers extend its base, so that `http` bundles none of MSW 1.
 */
export abstract class RequestHandler<
  Info extends RequestHandlerDefaultInfo = RequestHandlerDefaultInfo,
  ParsedResult extends Record<string, any> | undefined = any,
  Extras = any,
  Options = RequestHandlerOptions,
> extends BaseHandler<Info, ParsedResult, Extras extends Record<string, unknown> ? Extras : any> {
  /** Only a handler in MSW 1's style has these. */
  declare shouldSkip?: boolean
  declare markAsSkipped?: (shouldSkip?: boolean) => void

  static override [Symbol.hasInstance](value: unknown): boolean {
    return Function.prototype[Symbol.hasInstance].call(this === RequestHandler ? BaseHandler : this, value)
  }

  constructor(args: { info: Info; resolver: Resolver<any, any, any>; options?: Options })
  constructor(args: { info: Info; resolver: LegacyResolver<any, any>; ctx?: object })
  constructor(args: { info: Info; resolver: any; options?: any; ctx?: object }) {
    super(args, { native: RequestHandler.prototype, argumentsFor: (info) => [info] })
    if (!args.ctx && !isLegacyResolver(this.resolver) && !('getPublicRequest' in this)) return
    const methods = new LegacyMethods(this, new Skipping(), args.ctx ?? defaultContext)
    legacyMethods.set(this, methods)
    methods.deferToOverrides(RequestHandler.prototype)
  }

  abstract override predicate(request: any, parsedResult?: any, resolutionContext?: any): boolean | Promise<boolean>

  abstract override log(request: any, response?: any, parsedResult?: any): unknown

  override parse(request: any, _resolutionContext?: ResponseResolutionContext): any {
    return isMockedRequest(request as object) ? null : super.parse(request as { request: Request })
  }

  override test(args: Parameters<BaseHandler['test']>[0] | MockedRequest, context?: ResponseResolutionContext): any {
    return isMockedRequest(args) ? methodsOf(this).test(args, context) : super.test(args)
  }

  override run(
    args: Parameters<BaseHandler['run']>[0] | MockedRequest,
    context?: ResponseResolutionContext,
  ): Promise<any> {
    return isMockedRequest(args) ? methodsOf(this).run(args, context) : super.run(args)
  }
}

function methodsOf(handler: BaseHandler): LegacyMethods {
  const methods = legacyMethods.get(handler)
  if (methods) return methods
  throw new TypeError(
    `[mockloom] The handler ${handler.info.header} got a MockedRequest, but is not in MSW 1's style. ` +
      'Pass `{ request }`, or give it a `(req, res, ctx)` resolver.',
  )
}
