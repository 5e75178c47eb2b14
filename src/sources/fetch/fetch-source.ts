import { overlay } from '../../engine/fetch-request.ts'
import { toFetchResponse } from '../../engine/fetch-response.ts'
import { listHeaders } from '../../engine/headers.ts'
import type { Decide, Source } from '../../engine/hub.ts'
import { outgoingBody, outgoingHeaders } from '../../engine/markers.ts'
import { patch } from '../../engine/patch.ts'
import { pageUrl, web } from '../../engine/platform.ts'
import { IncomingRequest } from '../../engine/request.ts'
import { tapStream } from '../../engine/body-tap.ts'

export const fetchSource: Source = {
  name: 'fetch',
  attach(decide) {
    const realFetch = web.fetch
    return patch(globalThis, 'fetch', (input: RequestInfo | URL, init?: RequestInit) =>
      send(decide, realFetch, input, init),
    )
  },
}

async function send(
  decide: Decide,
  realFetch: typeof fetch,
  input: RequestInfo | URL,
  init?: RequestInit,
): Promise<Response> {
  const sent = new web.Request(typeof input === 'string' ? new web.URL(input, pageUrl()) : input, init)
  const body = sent.body && new Uint8Array(await sent.arrayBuffer())
  const request = new IncomingRequest({ method: sent.method, url: sent.url, headers: listHeaders(sent.headers), body })
  const outcome = await decide(request)
  if (outcome.type === 'response') return overlay(toFetchResponse(outcome.response), { url: request.url })
  if (outcome.type !== 'passthrough') {
    throw outcome.type === 'fault' && outcome.error instanceof Error ? outcome.error : new TypeError('fetch failed')
  }
  const headers = outgoingHeaders(request) as [string, string][]
  const real = await realFetch(request.url, { method: request.method, headers, body: outgoingBody(request) })
  const head = { status: real.status, statusText: real.statusText, headers: listHeaders(real.headers) }
  const sink = outcome.watcher?.respond(head, true)
  if (!real.body) sink?.end()
  return sink && real.body
    ? overlay(toFetchResponse({ ...head, body: tapStream(real.body, sink) }), { url: real.url })
    : real
}
