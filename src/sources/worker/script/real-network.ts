import { tapStream } from '../../../engine/http/body-tap.ts'
import type { HeaderList } from '../../../engine/http/headers.ts'
import type { BodySink } from '../../../engine/outcome.ts'
import type { ToPage } from '../protocol.ts'
import { type FetchEvent, worker } from './scope.ts'

/** A copy is read to its end even if the client cancels, so only a body of a known, modest length is copied. */
const COPY_LIMIT = 8 * 1024 * 1024

/** What would have happened without us. An app's worker that imports this script gets its turn before the network. */
export function sendOn(event: FetchEvent, headers?: HeaderList): Promise<Response> {
  const { clientId, resultingClientId, preloadResponse } = event
  const { referrer, referrerPolicy } = event.request
  const request = headers
    ? new Request(event.request, { headers: headers as [string, string][], referrer, referrerPolicy })
    : event.request
  let answer: Response | Promise<Response> | undefined
  const again = new worker.FetchEvent('fetch', { request, clientId })
  const shown = {
    request,
    resultingClientId,
    preloadResponse,
    waitUntil: (work: Promise<unknown>) => event.waitUntil(work),
    respondWith(response: Response | Promise<Response>): void {
      answer = response
      again.stopImmediatePropagation()
    },
  }
  for (const [name, value] of Object.entries(shown)) Object.defineProperty(again, name, { value })
  worker.dispatchEvent(again)
  return Promise.resolve(answer ?? fetch(request))
}

/** The same response, with a running account of it for the page's journal. */
export async function watch(
  { destination }: Request,
  sent: Promise<Response>,
  tell: (message: ToPage) => void,
): Promise<Response> {
  const sink: BodySink = {
    write: (chunk) => tell({ type: 'real-chunk', chunk }),
    end: () => tell({ type: 'real-end' }),
    fail: (error) => tell({ type: 'real-fail', message: String(error) }),
  }
  const response = await sent.catch((error: unknown) => (sink.fail(error), Response.error()))
  if (response.type === 'error') return response
  const { status, statusText, headers } = response
  tell({ type: 'real-head', head: { status, statusText, headers: [...headers] } })
  const isModest = Number(headers.get('content-length') ?? Infinity) <= COPY_LIMIT
  // A player refuses ranges that are not all the browser's own responses, and drops most of them unread.
  if (!response.body || (!isModest && /^(audio|video)$/.test(destination))) {
    sink.end()
    return response
  }
  // Only the browser's own response can show its type and that it was redirected.
  if (isModest || (response.redirected && !headers.get('content-type')?.startsWith('text/event-stream'))) {
    tapStream(response.clone().body as ReadableStream<Uint8Array>, sink)
      .pipeTo(new WritableStream())
      .catch(() => {})
    return response
  }
  return new Response(tapStream(response.body, sink), response)
}
