import { CONTEXT } from '../../engine/replies/resolver.ts'
import type { RuleContext } from '../../engine/rules/rule.ts'
import type { Params } from '../../engine/url/pattern.ts'
import type { Finalizer } from './resolver-runner.ts'

/** What every kind of resolver is given. */
export interface CommonInfo {
  request: Request
  requestId: string
  cookies: Record<string, string>
  params: Params
  finalize: (callback: Finalizer) => void
  readonly [CONTEXT]: RuleContext
}

/**
 * An own property, so that a spread copies it, which turns into a plain value on first use. All requests share
 * its functions: getters written in an object literal would keep each request alive until a full collection.
 */
function lazy(name: string, compute: (context: RuleContext) => unknown): PropertyDescriptor {
  const settle = (info: CommonInfo, value: unknown): unknown => {
    Reflect.defineProperty(info, name, { value, enumerable: true, writable: true, configurable: true })
    return value
  }
  return {
    get(this: CommonInfo): unknown {
      return settle(this, compute(this[CONTEXT]))
    },
    set(this: CommonInfo, value: unknown): void {
      settle(this, value)
    },
    enumerable: true,
    configurable: true,
  }
}

const lazyCookies = /* @__PURE__ */ lazy('cookies', ({ request }) => request.cookies)
const lazyRequest = /* @__PURE__ */ lazy('request', ({ request }) => request.toRequest())

/** A Fetch `Request` and cookies cost more than all the rest, so they are made for the resolvers that ask. */
export function commonInfo(context: RuleContext, finalize: CommonInfo['finalize']): CommonInfo {
  const info = { params: context.params, requestId: context.request.id, finalize, [CONTEXT]: context }
  Object.defineProperty(info, 'cookies', lazyCookies)
  return Object.defineProperty(info, 'request', lazyRequest) as CommonInfo
}
