import type { BrowserContext, CDPSession, Request as PageRequest } from '@playwright/test'
import type { HeaderList } from '../../engine/http/headers.ts'
import { statusTextOf } from '../../engine/http/status-text.ts'
import type { HeldRequest } from './held-request.ts'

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
  // The session sees all contexts. Playwright announces ours before they reach it.
  const announced = new Set<PageRequest>()
  const announce = (request: PageRequest): void => void (request.redirectedFrom() && announced.add(request))
  const forget = (request: PageRequest): void => void announced.delete(request)
  context.on('request', announce).on('requestfinished', forget).on('requestfailed', forget)

  session.on('Fetch.requestPaused', ({ requestId, request: { url, method, headers } }) => {
    const request = [...announced].find((hop) => hop.url().split('#')[0] === url && hop.method() === method)
    if (request) forget(request)
    const handled = request
      ? answer(holdPaused(session, requestId, request, Object.entries(headers)))
      : session.send('Fetch.continueRequest', { requestId })
    // The page may have gone, and its request with it.
    handled.catch(() => {})
  })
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
