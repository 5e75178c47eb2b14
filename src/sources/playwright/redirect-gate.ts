import type { BrowserContext, CDPSession, Request as PageRequest } from '@playwright/test'
import { type HeaderList, headerValue, withHeader } from '../../engine/http/headers.ts'
import { isLoopback, SCOPE_HEADER } from '../../engine/http/markers.ts'
import { statusTextOf } from '../../engine/http/status-text.ts'
import { realSleep } from '../../engine/runtime/real-time.ts'
import type { HeldRequest } from './held-request.ts'

/** How long a redirect's request waits to be known as this context's. Another context's may be delayed as long. */
const ANNOUNCEMENT_MS = 500
const POLL_MS = 5

interface Paused {
  readonly requestId: string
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
  // The session sees all contexts. Playwright announces ours.
  const announced = new Set<PageRequest>()
  const inFlight = new Set<PageRequest>()
  const announce = (request: PageRequest): void => [announced, inFlight].forEach((set) => set.add(request))
  const forget = (request: PageRequest): void => [announced, inFlight].forEach((set) => set.delete(request))
  context.on('request', announce).on('requestfinished', forget).on('requestfailed', forget)

  async function hold({ requestId, request: { url, method, headers } }: Paused): Promise<unknown> {
    const take = (): PageRequest | undefined =>
      [...announced].find((hop) => hop.url().split('#')[0] === url && hop.method() === method && announced.delete(hop))
    let request = take()
    // On a busy machine a redirect's announcement can come second. Only a request in flight can lead to one.
    for (let waited = 0; !request && inFlight.size > 0 && waited < ANNOUNCEMENT_MS; waited += POLL_MS) {
      await realSleep(POLL_MS)
      request = take()
    }
    const list = Object.entries(headers)
    if (request?.redirectedFrom()) return answer(holdPaused(session, requestId, request, list))
    const leaksScope =
      !request && inFlight.size > 0 && headerValue(list, SCOPE_HEADER) !== undefined && !isLoopback(new URL(url).origin)
    const changed = leaksScope ? entriesOf(withHeader(list, SCOPE_HEADER, undefined)) : undefined
    return session.send('Fetch.continueRequest', { requestId, headers: changed })
  }

  // The page may have gone, and its request with it.
  session.on('Fetch.requestPaused', (paused) => void hold(paused).catch(() => {}))
  await session.send('Fetch.enable')
  return async () => {
    context.off('request', announce).off('requestfinished', forget).off('requestfailed', forget)
    await session.detach().catch(() => {})
  }
}

function holdPaused(session: CDPSession, requestId: string, request: PageRequest, headers: HeaderList): HeldRequest {
  return {
    request,
    headers,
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
