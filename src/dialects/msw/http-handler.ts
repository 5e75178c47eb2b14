/* eslint-disable @typescript-eslint/no-explicit-any -- the signatures are MSW's */
import type { IncomingRequest } from '../../engine/http/request.ts'
import type { Outcome } from '../../engine/outcome.ts'
import { andThen, type MaybePromise } from '../../engine/runtime/maybe-async.ts'
import { web } from '../../engine/runtime/platform.ts'
import type { Condition } from '../../engine/rules/rule.ts'
import { getCleanUrlString, type Match, matchRequestUrl, urlPatternOf } from './match-url.ts'
import { logExchange } from './print-handlers.ts'
import { type Declaration, reportException, RequestHandler, type RequestHandlerDefaultInfo } from './request-handler.ts'
import { incomingOf } from './standalone.ts'
import type { Path, PathParams, RequestHandlerOptions, Resolver, ResponseResolutionContext } from './types.ts'

export const HttpMethods = {
  HEAD: 'HEAD',
  GET: 'GET',
  POST: 'POST',
  PUT: 'PUT',
  PATCH: 'PATCH',
  OPTIONS: 'OPTIONS',
  DELETE: 'DELETE',
} as const
export type HttpMethods = (typeof HttpMethods)[keyof typeof HttpMethods]

export type HttpHandlerMethod = string | RegExp
export type RequestQuery = Record<string, string>
export type HttpRequestParsedResult = { match: Match; cookies: Record<string, string> }
export type HttpRequestResolverExtras<Params extends PathParams> = { params: Params; cookies: Record<string, string> }

export type HttpCustomPredicate<Params extends PathParams> = (args: {
  request: Request
  cookies: Record<string, string>
}) => MaybePromise<boolean | { matches: boolean; params: Params }>

export interface HttpHandlerInfo extends RequestHandlerDefaultInfo {
  method: HttpHandlerMethod
  path: Path | HttpCustomPredicate<PathParams>
}

/** How `info` shows a handler for all methods. */
const ANY_METHOD = /.+/

export class HttpHandler extends RequestHandler<
  HttpHandlerInfo,
  HttpRequestParsedResult,
  HttpRequestResolverExtras<any>
> {
  /** No method means any. `extension` is for the kinds of handler that build on this one. */
  constructor(
    method: HttpHandlerMethod | undefined,
    path: Path | HttpCustomPredicate<PathParams>,
    resolver: Resolver<HttpRequestResolverExtras<any>, any, any>,
    options?: RequestHandlerOptions,
    extension?: Partial<Declaration>,
  ) {
    const isPredicate = typeof path === 'function'
    const url = isPredicate ? undefined : urlPatternOf(path)
    const shownPath = isPredicate ? '[custom predicate]' : String(path)
    const shownMethod = method ?? ANY_METHOD
    const header = `${String(shownMethod)} ${shownPath}`
    super(
      { info: { header, path, method: shownMethod }, resolver, options },
      {
        native: HttpHandler.prototype,
        label: method === undefined ? `ALL ${shownPath}` : header,
        method: typeof method === 'string' ? method.toUpperCase() : method,
        url,
        predicates: isPredicate ? [predicateCondition(path)] : undefined,
        argumentsFor: (info) => [info],
        recover: typeof resolver === 'function' && resolver.length > 1 ? reportOlderStyle : undefined,
        ...extension,
      },
    )
    if (typeof path === 'string' && path.includes('?') && getCleanUrlString(path) !== path) warnAboutQuery(header)
  }

  override async parse(args: {
    request: Request
    resolutionContext?: ResponseResolutionContext
  }): Promise<HttpRequestParsedResult> {
    const { request, resolutionContext } = args
    const { path } = this.info
    const { cookies } = incomingOf(request)
    if (typeof path !== 'function') {
      return { match: matchRequestUrl(new web.URL(request.url), path, resolutionContext?.baseUrl), cookies }
    }
    const params = {}
    return { match: { matches: await this.meetsDemands(request, params), params }, cookies }
  }

  async predicate(args: {
    request: Request
    parsedResult: HttpRequestParsedResult
    resolutionContext?: ResponseResolutionContext
  }): Promise<boolean> {
    const { request, parsedResult } = args
    // `parse` has asked a user's predicate already.
    if (!parsedResult.match.matches || typeof this.info.path === 'function') return parsedResult.match.matches
    return this.meetsDemands(request)
  }

  log({ request, response }: { request: Request; response: Response }): Promise<void> {
    return logExchange(`${request.method} ${request.url}`, this, request, response)
  }

  protected override extendResolverArgs(args: {
    request: Request
    parsedResult: HttpRequestParsedResult
  }): HttpRequestResolverExtras<PathParams> {
    return { params: args.parsedResult.match.params ?? {}, cookies: args.parsedResult.cookies }
  }
}

function predicateCondition(predicate: HttpCustomPredicate<PathParams>): Condition {
  return {
    test: (request, params) =>
      andThen(predicate({ request: request.toRequest(), cookies: request.cookies }), (verdict) => {
        if (typeof verdict !== 'object' || verdict === null || !('matches' in verdict)) return Boolean(verdict)
        Object.assign(params, verdict.params)
        return verdict.matches
      }),
  }
}

function reportOlderStyle(error: unknown, request: IncomingRequest): Outcome {
  const outcome = reportException(error, request)
  console.error('[mockloom] A resolver of `http` gets one argument. Declare a `(req, res, ctx)` resolver with `rest`.')
  return outcome
}

function warnAboutQuery(header: string): void {
  console.warn(
    `[MSW] Found a redundant usage of query parameters in the request handler URL for "${header}". ` +
      'Please match against a path instead and access query parameters using "new URL(request.url).searchParams" ' +
      'instead. Learn more: https://mswjs.io/docs/http/intercepting-requests#querysearch-parameters',
  )
}
