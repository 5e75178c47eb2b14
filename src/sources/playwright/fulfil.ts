import { decodeResponse } from '../../engine/http/content-encoding.ts'
import { type HeaderList, headerValue } from '../../engine/http/headers.ts'
import type { MockResponse } from '../../engine/outcome.ts'
import { realTimeout } from '../../engine/runtime/real-time.ts'
import { isRedirectStatus } from '../../engine/transport/redirect.ts'
import { RequestBody } from '../../engine/http/request-body.ts'
import type { IncomingRequest } from '../../engine/http/request.ts'
import { discardBody } from '../../engine/http/response-body.ts'
import { isBodiless } from '../../engine/http/status-text.ts'
import type { HeldRequest } from './held-request.ts'

/** Playwright takes a body whole, as Base64 in one message. */
const MAX_BODY_BYTES = 64 * 1024 * 1024
const ENDLESS_AFTER_MS = 3000
const FRAMING_HEADER = /^(content-encoding|content-length|transfer-encoding)$/i

/** Gives the page the response, once all of its body is there. */
export async function fulfil(held: HeldRequest, request: IncomingRequest, given: MockResponse): Promise<unknown> {
  const { status, statusText } = given
  const empty = request.method === 'HEAD' || isBodiless(status)
  if (empty) discardBody(given)
  // The browser does not decode what it is handed.
  const body = empty ? Buffer.alloc(0) : await readWhole(request, decodeResponse(given))
  if (!body) return held.abort('ConnectionClosed')
  const headers = empty ? given.headers : given.headers.filter(([name]) => !FRAMING_HEADER.test(name))
  return held.fulfill({ status, statusText, headers: withCorsGrant(request, headers) }, body)
}

/**
 * For a browser that would send the next request of a redirect to the network unasked. A navigation is
 * repeated by a page that stands in for the redirect. Gives nothing when the response is no redirect.
 */
export function standInForRedirect(request: IncomingRequest, response: MockResponse): MockResponse | undefined {
  const location = isRedirectStatus(response.status) ? headerValue(response.headers, 'location') : undefined
  if (location === undefined) return undefined
  discardBody(response)
  const target = new URL(location, request.url)
  const keepsBody = response.status > 303 && request.method !== 'GET'
  if (request.description.settings?.destination !== 'document' || keepsBody || !/^https?:$/.test(target.protocol)) {
    throw new Error('only in Chromium can Playwright follow this redirect among the mocks. Answer with its target.')
  }
  return {
    status: 200,
    headers: [['content-type', 'text/html'], ...response.headers.filter(([name]) => /^set-cookie$/i.test(name))],
    body: `<script>location.replace(${JSON.stringify(target.href).replaceAll('<', '\\u003c')})</script>`,
  }
}

/** Nothing when the body breaks off. */
async function readWhole(request: IncomingRequest, { headers, body }: MockResponse): Promise<Buffer | undefined> {
  const whole = new RequestBody(body ?? '')
  const cancel = (): void => whole.cancel(request.signal.reason)
  const isEventStream = headerValue(headers, 'content-type')?.startsWith('text/event-stream')
  const stopTimer = isEventStream ? realTimeout(() => warnOfStream(request), ENDLESS_AFTER_MS) : undefined
  request.signal.addEventListener('abort', cancel)
  if (request.signal.aborted) cancel()
  const content = await Promise.resolve(whole.prefetch(MAX_BODY_BYTES)).catch(() => undefined)
  stopTimer?.()
  if (content === undefined || content.length <= MAX_BODY_BYTES)
    return content === undefined ? undefined : Buffer.from(content)
  cancel()
  throw new RangeError('its body is over 64 MiB, which is more than Playwright can hand to a page.')
}

function warnOfStream({ url }: IncomingRequest): void {
  console.warn(
    `[mockloom] The page has had nothing of the event stream ${url}, since Playwright takes a response only ` +
      'when it is whole. Close the stream after its events, or mock it in the page with `setupWorker`.',
  )
}

/** A mock is readable from any origin, unless it has CORS headers of its own. */
function withCorsGrant(request: IncomingRequest, headers: HeaderList): HeaderList {
  const origin = request.header('origin') ?? request.origin
  if (origin === request.origin || headerValue(headers, 'access-control-allow-origin') !== undefined) return headers
  return [
    ...headers,
    ['access-control-allow-origin', origin],
    ['access-control-allow-credentials', 'true'],
    ['access-control-expose-headers', [...new Set(headers.map(([name]) => name))].join(', ')],
  ]
}
