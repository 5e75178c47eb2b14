import { tapStream } from '../../engine/http/body-tap.ts'
import { toBytes } from '../../engine/http/bytes.ts'
import { headerValue, listHeaders, withHeader } from '../../engine/http/headers.ts'
import { outgoingBody, outgoingHeaders } from '../../engine/http/markers.ts'
import { sendOnward } from '../../engine/transport/onward.ts'
import type { MockResponse, PassthroughWatcher } from '../../engine/outcome.ts'
import type { IncomingRequest } from '../../engine/http/request.ts'
import { markAsDecided } from '../../engine/transport/worker-beneath.ts'
import { toPlatformSignal } from './abort.ts'
import { copyInit, type FetchCall, isRequest, isStreaming } from './fetch-call.ts'
import { isServerRuntime, responsesStream } from './runtime.ts'

/** A real server's answer. Its body has been decoded. */
export interface RealAnswer extends MockResponse {
  readonly real: Response
}

/** Sends one hop of a call with the platform's own `fetch`, and lets the journal watch. */
export async function fetchForReal(
  realFetch: typeof fetch,
  call: FetchCall,
  request: IncomingRequest,
  watcher: PassthroughWatcher | undefined,
): Promise<RealAnswer> {
  let real: Response
  try {
    real = await sendOnward(request, () => realFetch(...argumentsFor(call, request)))
  } catch (error) {
    watcher?.fail(error)
    throw error
  }
  const head = { status: real.status, statusText: real.statusText, headers: listHeaders(real.headers) }
  const sink = watcher?.respond(head, true)
  if (responsesStream() && real.body && typeof real.body.getReader === 'function') {
    return { ...head, real, body: sink ? tapStream(real.body, sink) : real.body }
  }
  if (real.body === null) sink?.end()
  else if (sink) {
    // A polyfill may throw at once, where it cannot read a body as bytes.
    const copyBody = async (): Promise<void> => sink.write(toBytes(await real.clone().arrayBuffer()))
    copyBody().then(sink.end, sink.fail)
  }
  return { ...head, real, body: null }
}

function argumentsFor(call: FetchCall, request: IncomingRequest): [RequestInfo, RequestInit] {
  const { input, init, settings } = call
  let headers = outgoingHeaders(request)
  let body: BodyInit | null = outgoingBody(request)
  if (body !== null && !isServerRuntime() && init?.body != null && !isStreaming(init.body)) {
    // Only the platform can send some bodies, such as React Native's files. It then picks the boundary too.
    body = init.body
    if (headerValue(headers, 'content-type') === call.body?.type)
      headers = withHeader(headers, 'content-type', undefined)
  }
  const onward: RequestInit & { duplex?: 'half' } = {
    ...copyInit(init),
    ...settings,
    method: request.method,
    headers: headers as [string, string][],
    body,
    signal: toPlatformSignal(call.signal),
  }
  if (isStreaming(body)) onward.duplex = 'half'
  if (isServerRuntime()) {
    // Each hop comes back here, since a real host may redirect to a mocked one. A browser would hide the location.
    onward.redirect = 'manual'
    if (onward.integrity) onward.integrity = ''
  }
  // A Request may carry what it does not show, such as undici's dispatcher.
  const isFirstHop = request.description.url === call.url
  return [markAsDecided(request) ?? (isFirstHop && isRequest(input) ? input : request.url), onward]
}
