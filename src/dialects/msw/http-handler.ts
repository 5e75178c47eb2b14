import { compileConditions } from '../../engine/conditions.ts'
import { isResponse, outcomeOf } from '../../engine/fetch-response.ts'
import { andThen } from '../../engine/maybe-async.ts'
import { CONTEXT } from '../../engine/resolver.ts'
import { type Handler, type Rule, attachRules } from '../../engine/rule.ts'
import { pathPattern } from '../../engine/url/path-pattern.ts'
import { regExpPattern } from '../../engine/url/regexp-pattern.ts'
import type { Path, PathParams, RequestHandlerOptions, ResponseResolver } from './types.ts'

export type HttpRequestResolverExtras<Params extends PathParams> = { params: Params; cookies: Record<string, string> }

export class HttpHandler implements Handler {
  declare readonly '~rules': unknown

  constructor(
    method: string | undefined,
    path: Path,
    resolver: ResponseResolver<HttpRequestResolverExtras<PathParams>>,
    options: RequestHandlerOptions = {},
    declaredAt?: Rule['declaredAt'],
  ) {
    const conditions = compileConditions(options)
    const rule: Rule = {
      handler: this,
      label: `${method ?? 'ALL'} ${String(path)}`,
      name: options.name,
      declaredAt,
      method,
      url: typeof path === 'string' ? pathPattern(path) : regExpPattern(path, 'url'),
      conditions: conditions.length > 0 ? conditions : undefined,
      uses: options.times ?? (options.once ? 1 : undefined),
      expectedUses: options.times,
      staysUsedOnReset: options.once,
      respond(context) {
        const info = {
          [CONTEXT]: context,
          get request(): Request {
            return context.request.toRequest()
          },
          get cookies(): Record<string, string> {
            return context.request.cookies
          },
          requestId: context.request.id,
          params: context.params,
          finalize: (callback: () => unknown): void => context.onFinish(callback),
        }
        return andThen(resolver(info), (answer) => (isResponse(answer) ? outcomeOf(answer) : undefined))
      },
    }
    attachRules(this, [rule])
  }
}
