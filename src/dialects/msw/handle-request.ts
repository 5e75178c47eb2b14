import { isBypassed } from '../../engine/http/markers.ts'
import { runSteps, type Steps } from '../../engine/runtime/maybe-async.ts'
import { findNearMisses, loadBodyToExplain, type NearMiss } from '../../engine/misses/near-miss.ts'
import { failWith } from '../../engine/outcome.ts'
import type { Resolution } from '../../engine/resolution.ts'
import { type Handler, isHandler } from '../../engine/rules/rule.ts'
import { isPassthroughResponse } from './passthrough.ts'
import type { AnyHandler } from './request-handler.ts'
import { incomingOf, resolutionAmong, responseOf } from './standalone.ts'
import type { ResponseResolutionContext } from './types.ts'
import { missPolicy, type UnhandledOptions, type UnhandledRequestStrategy } from './unhandled.ts'

export interface HandleRequestOptions {
  resolutionContext?: ResponseResolutionContext
  onPassthroughResponse?(request: Request): void
  onMockedResponse?(response: Response, result: { handler: AnyHandler; response: Response }): void
}

export interface EventSink {
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- an add-on's emitter has event types of its own
  emit(name: any, ...parameters: any[]): unknown
}

const MAX_EXPLAINED_BODY = 1024 * 1024

/** `handleRequest` with the arguments of MSW 2. */
export async function handleFetchRequest(
  request: Request,
  requestId: string,
  handlers: readonly Handler[],
  options: UnhandledOptions,
  emitter: EventSink,
  { resolutionContext, onPassthroughResponse, onMockedResponse }: HandleRequestOptions = {},
): Promise<Response | undefined> {
  const tell = (name: string, fields?: object): unknown => emitter.emit(name, { request, requestId, ...fields })
  const resolution = resolutionAmong(handlers.filter(isHandler), incomingOf(request), resolutionContext)
  tell('request:start')

  let response: Response | undefined
  if (!isBypassed(resolution.request)) {
    response = await responseOf(resolution).catch((error: unknown) => {
      tell('unhandledException', { error })
      throw error
    })
    const declined = [...(resolution.setbacks?.values() ?? [])].some(({ reason }) => reason === 'declined')
    if (!response && !declined) {
      await applyStrategy(resolution, options)
      tell('request:unhandled')
    }
  }
  if (response && resolution.rule && !isPassthroughResponse(response)) {
    tell('request:match')
    onMockedResponse?.(response, { handler: resolution.rule.handler, response })
    tell('request:end')
    return response
  }
  tell('request:end')
  onPassthroughResponse?.(request)
  return undefined
}

/** Applies a strategy to a request. It rejects if the request must not go out. */
export function onUnhandledRequest(request: Request, strategy?: UnhandledRequestStrategy): Promise<void> {
  return applyStrategy(resolutionAmong([], incomingOf(request)), { onUnhandledRequest: strategy })
}

async function applyStrategy(
  { request, scope, settings, setbacks }: Resolution,
  options: UnhandledOptions,
): Promise<void> {
  function* explain(): Steps<NearMiss[]> {
    yield* loadBodyToExplain(request, MAX_EXPLAINED_BODY)
    return findNearMisses(scope.layers(), request, settings, setbacks)
  }
  const verdict = await missPolicy(
    options,
    undefined,
    failWith,
  )({ request, scope, nearMisses: () => runSteps(explain()) })
  if (verdict?.type === 'fault') throw verdict.error
}
