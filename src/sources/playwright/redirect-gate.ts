import type { BrowserContext, CDPSession, Request as PageRequest } from '@playwright/test'
import type { HeaderList } from '../../engine/http/headers.ts'
import { statusTextOf } from '../../engine/http/status-text.ts'
import type { HeldRequest } from './held-request.ts'

interface Paused {
  readonly requestId: string
  /** The same for every request of a chain of redirects. */
  readonly networkId?: string
  readonly redirectedRequestId?: string
  readonly request: { readonly url: string; readonly method: string; readonly headers: Record<string, string> }
}

/**
 * Playwright routes only the first request of a chain of redirects, and sends the others to the network. In
 * Chromium a session with the browser itself can hold them there. Gives its undo, or nothing in other browsers.
 */
export async function holdRedirects(
  context: BrowserContext,
  answer: (held: HeldRequest) => Promise<void>,
): Promise<(() => Promise<void>) | undefined> {
  const browser = context.browser()
  if (browser?.browserType().name() !== 'chromium') return undefined
  const session = await browser.newBrowserCDPSession()
  // The session sees all contexts. Playwright announces a request of ours before it comes here, except that it
  // may take a redirect to another origin for a repeat of the request before. That one is known by its chain.
  const announced = new Set<PageRequest>()
  const lastOfChain = new Map<string, PageRequest>()
  const announce = (request: PageRequest): unknown => announced.add(request)
  const forget = (request: PageRequest): unknown => announced.delete(request)
  context.on('request', announce).on('requestfinished', forget).on('requestfailed', forget)

  async function hold(paused: Paused): Promise<unknown> {
    const { requestId, networkId = requestId, redirectedRequestId, request: sent } = paused
    const isSent = (request: PageRequest): boolean =>
      request.url().split('#')[0] === sent.url && request.method() === sent.method
    const last = lastOfChain.get(networkId)
    const candidates = [...announced].filter(isSent)
    // Of two with one URL, a redirect is taken first: the other may still be held by its route.
    const request = last
      ? (candidates.find((one) => one.redirectedFrom() === last) ?? last)
      : (candidates.find((one) => one.redirectedFrom()) ?? candidates[0])
    if (request) {
      announced.delete(request)
      lastOfChain.set(networkId, request)
    }
    const wasRouted = request && !request.redirectedFrom() && isSent(request) && redirectedRequestId === undefined
    if (!request || wasRouted) return session.send('Fetch.continueRequest', { requestId })
    return answer(holdPaused(session, paused, request))
  }

  // The page may have gone, and its request with it.
  session.on('Fetch.requestPaused', (paused) => void hold(paused).catch(() => {}))
  await session.send('Fetch.enable')
  return async () => {
    context.off('request', announce).off('requestfinished', forget).off('requestfailed', forget)
    await session.detach().catch(() => {})
  }
}

function holdPaused(session: CDPSession, { requestId, request: sent }: Paused, request: PageRequest): HeldRequest {
  return {
    request,
    method: sent.method,
    url: sent.url,
    headers: Object.entries(sent.headers),
    // A redirect keeps the body only with the method.
    body: sent.method === request.method() ? request.postDataBuffer() : null,
    fulfill: ({ status, statusText, headers: given }, body) =>
      session.send('Fetch.fulfillRequest', {
        requestId,
        responseCode: status,
        responsePhrase: statusText || statusTextOf(status) || 'Unknown',
        responseHeaders: entriesOf(given),
        body: body.toString('base64'),
      }),
    abort: (errorReason) => session.send('Fetch.failRequest', { requestId, errorReason }),
    proceed: (changed) => session.send('Fetch.continueRequest', { requestId, headers: changed && entriesOf(changed) }),
  }
}

function entriesOf(headers: HeaderList): { name: string; value: string }[] {
  return headers.map(([name, value]) => ({ name, value }))
}
