import type { Miss } from '../../engine/exchange.ts'
import { type MaybePromise, runSteps, settle, type Steps } from '../../engine/runtime/maybe-async.ts'
import { describeNearMisses } from '../../engine/misses/report.ts'
import { type Outcome, PASSTHROUGH } from '../../engine/outcome.ts'
import type { IncomingRequest } from '../../engine/http/request.ts'
import { legacyRequestOf } from './client-request.ts'
import type { InterceptorRule } from './interceptor-rule.ts'
import { compareHeaders, compareQuery, compareRequestBody } from './matching.ts'
import { hostOf, type Origin } from './origin.ts'
import type { Registry } from './registry.ts'
import { bodyTextOf } from './request-body.ts'

export interface MockedOrigin {
  readonly origin: Origin
  /** Those that may still answer. */
  readonly rules: Set<InterceptorRule>
  /** Some interceptor, perhaps used up by now, let other requests through. */
  allowsUnmocked: boolean
  /** How many rules were added and not lent. */
  holds: number
}

class NetConnectNotAllowedError extends Error {
  override readonly name = 'NetConnectNotAllowedError'
  readonly code = 'ENETUNREACH'
}

/** A miss at a mocked origin is an error. Anywhere else the net-connect rule decides. */
export function judgeMiss(registry: Registry, miss: Miss): MaybePromise<Outcome> {
  const mocked = registry.mockedOrigins().filter(({ origin }) => origin.accepts(miss.request.origin))
  return runSteps(mocked.length > 0 ? missMockedOrigin(registry, miss, mocked) : missOtherOrigin(registry, miss))
}

function* missOtherOrigin({ edition, emitter, allowsHost }: Registry, miss: Miss): Steps<Outcome> {
  const { request } = miss
  const host = hostOf(request.origin)
  if (emitter.listenerCount('no match') > 0) emitter.emit('no match', edition.requestOf(request))
  if (allowsHost(host)) return PASSTHROUGH
  const message = `Nock: Disallowed net connect for "${host}${edition.describe(request).target}"`
  const error = new NetConnectNotAllowedError(message)
  // Suites compare this message as a whole, so a mistyped origin is pointed out in the stack.
  const nearest = describeNearMisses(yield* settle(miss.nearMisses()))
  if (nearest) error.stack = error.stack?.replace(message, () => `${message}\n\n${nearest}\n`)
  return edition.fail(request, error)
}

function* missMockedOrigin({ edition, emitter }: Registry, miss: Miss, mocked: MockedOrigin[]): Steps<Outcome> {
  const { request } = miss
  const rules = mocked.flatMap((entry) => [...entry.rules])
  const goesOut =
    rules.length > 0
      ? rules.some(({ interceptor }) => interceptor.options.allowUnmocked)
      : mocked.some((entry) => entry.allowsUnmocked)
  const isHeard = emitter.listenerCount('no match') > 0
  if (goesOut && !isHeard) return PASSTHROUGH

  if (request.body) yield* settle(request.body.load())
  const body = request.derive(bodyTextOf)
  if (isHeard) {
    const details =
      edition.major < 15
        ? [request.derive(legacyRequestOf).options, body]
        : [rules.map((rule) => ({ interceptor: rule.interceptor, reasons: reasonsOf(rule, request) }))]
    emitter.emit('no match', edition.requestOf(request), ...details)
  }
  if (goesOut) return PASSTHROUGH

  const { target, headers } = edition.describe(request)
  const shown = { method: request.method, url: request.origin + target, headers, body: body || undefined }
  const nearest = describeNearMisses(yield* settle(miss.nearMisses()))
  return edition.refuse(request, `Nock: No match for request ${JSON.stringify(shown, null, 2)}\n\n${nearest}`.trimEnd())
}

/** The first thing that differs, in the words of nock 15. */
function reasonsOf({ interceptor, url }: InterceptorRule, request: IncomingRequest): string[] {
  const { method, path, reqheaders, _requestBody: body } = interceptor
  if (method !== request.method) return [`Method mismatch: expected ${method}, got ${request.method}`]
  const [header] = compareHeaders(interceptor, request)
  if (header) {
    const name = header.path.join()
    if (Object.hasOwn(reqheaders, name)) return ["Request headers don't match"]
    return [
      `Header mismatch: expected ${name} to match ${String(header.expected)}, got ${request.header(name) ?? null}`,
    ]
  }
  if (compareQuery(interceptor, request).length > 0) return ['query matching failed']
  if (!url.match(request, {})) return [`Path mismatch: expected ${String(path)}, got ${request.path}`]
  if (body === undefined || compareRequestBody(interceptor, request).length === 0)
    return ['conditionally() did not validate']
  return [`Body mismatch: expected ${JSON.stringify(body)}, got ${request.derive(bodyTextOf)}`]
}
