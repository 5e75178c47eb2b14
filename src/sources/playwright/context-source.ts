import { setMaxListeners } from 'node:events'
import type { BrowserContext, Request as PageRequest, Route } from '@playwright/test'
import { toBytes } from '../../engine/http/bytes.ts'
import { type HeaderList, withHeader } from '../../engine/http/headers.ts'
import type { Decide } from '../../engine/hub.ts'
import { outgoingHeaders, SCOPE_COOKIE, SCOPE_HEADER } from '../../engine/http/markers.ts'
import type { FaultKind, Outcome, PassthroughWatcher } from '../../engine/outcome.ts'
import { IncomingRequest } from '../../engine/http/request.ts'
import { fulfil, standInForRedirect } from './fulfil.ts'
import { type HeldRequest, holdRoute, type NetworkFailure } from './held-request.ts'
import { holdRedirects } from './redirect-gate.ts'
import { answerSocket } from './routed-socket.ts'

const EVERY_URL = /(?:)/

const FAILURES: Readonly<Record<Exclude<FaultKind, 'hang'>, NetworkFailure>> = {
  reset: 'ConnectionReset',
  empty: 'ConnectionClosed',
  refused: 'ConnectionRefused',
  dns: 'NameNotResolved',
  garbage: 'Failed',
  error: 'Failed',
}

/** By Playwright's resource type. What code fetches has no destination. */
const DESTINATIONS: Readonly<Record<string, RequestDestination>> = {
  document: 'document',
  stylesheet: 'style',
  script: 'script',
  image: 'image',
  font: 'font',
  media: 'video',
  texttrack: 'track',
  manifest: 'manifest',
  other: 'object',
}

export interface ContextSettings {
  readonly decide: Decide
  readonly scopeIdOf: (headers: HeaderList) => string | undefined
  /** The scope value that a request must carry if it goes out, when it is for the app. */
  readonly scopeToSend: (request: IncomingRequest) => string | undefined
}

/** A browser context as a source. Gives its undo. */
export async function routeContext(context: BrowserContext, settings: ContextSettings): Promise<() => Promise<void>> {
  const ending = new AbortController()
  const pending = new Map<PageRequest, AbortController>()
  setMaxListeners(0, ending.signal)

  async function answer(held: HeldRequest): Promise<void> {
    const controller = new AbortController()
    const request = describe(held, controller.signal, settings.scopeIdOf(held.headers))
    pending.set(held.request, controller)
    try {
      await carryOut(held, request, await settings.decide(request))
    } catch (error) {
      // A page that has gone takes its requests with it.
      if (!controller.signal.aborted && !/has been closed|Test ended|Invalid InterceptionId/.test(String(error))) {
        console.error(
          `[mockloom] The page cannot be given the answer to ${request.method} ${request.url}: ${(error as Error).message}`,
        )
      }
      await held.abort('Failed').catch(() => {})
    } finally {
      pending.delete(held.request)
    }
  }

  async function carryOut(held: HeldRequest, request: IncomingRequest, outcome: Outcome): Promise<unknown> {
    if (outcome.type === 'response') {
      const standIn = releaseRedirects ? undefined : standInForRedirect(request, outcome.response)
      return fulfil(held, request, standIn ?? outcome.response)
    }
    if (outcome.type === 'passthrough') {
      if (outcome.watcher) void report(held.request, outcome.watcher)
      return held.proceed(changedHeaders(request))
    }
    if (outcome.type === 'upgrade') return held.abort('Failed')
    if (outcome.kind !== 'hang') return held.abort(FAILURES[outcome.kind])
    if (!request.signal.aborted) await new Promise((resolve) => request.signal.addEventListener('abort', resolve))
    return held.abort('Failed')
  }

  function changedHeaders(request: IncomingRequest): HeaderList | undefined {
    let headers = outgoingHeaders(request)
    const carriesScope = (request.header(SCOPE_HEADER) ?? request.cookies[SCOPE_COOKIE]) !== undefined
    // Playwright repeats an added header after a redirect to any host, so it is added only where we can take it off.
    const scope = releaseRedirects && !carriesScope ? settings.scopeToSend(request) : undefined
    if (scope !== undefined) headers = withHeader(headers, SCOPE_HEADER, scope)
    return headers === request.description.headers ? undefined : headers
  }

  const onRoute = (route: Route): Promise<void> => holdRoute(route).then(answer, () => route.abort().catch(() => {}))
  const onFailure = (request: PageRequest): void => pending.get(request)?.abort()
  const abortAll = (): void => pending.forEach((controller) => controller.abort())
  const releaseRedirects = await holdRedirects(context, answer)
  context.on('requestfailed', onFailure).on('close', abortAll)
  await context.route(EVERY_URL, onRoute)
  await context.routeWebSocket(EVERY_URL, (route) =>
    answerSocket(context, route, { decide: settings.decide, scopeId: settings.scopeIdOf([]), ended: ending.signal }),
  )

  return async () => {
    ending.abort()
    abortAll()
    context.off('requestfailed', onFailure).off('close', abortAll)
    await Promise.all([context.unroute(EVERY_URL, onRoute).catch(() => {}), releaseRedirects?.()])
  }
}

function describe(held: HeldRequest, signal: AbortSignal, scopeId?: string): IncomingRequest {
  const { request, method, url, headers, body } = held
  const type = request.resourceType()
  return new IncomingRequest({
    method,
    url,
    headers,
    body: body && toBytes(body),
    signal: () => signal,
    settings: { destination: DESTINATIONS[type] ?? '', ...(type === 'document' && { mode: 'navigate' }) },
    native: request,
    scopeId,
  })
}

/** Tells the journal what the real server said. */
async function report(request: PageRequest, watcher: PassthroughWatcher): Promise<void> {
  const response = await request.response().catch(() => null)
  if (!response) return watcher.fail(new Error(request.failure()?.errorText ?? 'The page has closed.'))
  const listed = await response.headersArray().catch(() => [])
  const headers = listed.map(({ name, value }) => [name, value] as const)
  const sink = watcher.respond({ status: response.status(), statusText: response.statusText(), headers }, true)
  try {
    // A browser keeps no body of a redirect.
    if (!('location' in response.headers() && response.status() >= 300)) sink.write(toBytes(await response.body()))
    sink.end()
  } catch (error) {
    sink.fail(error)
  }
}
