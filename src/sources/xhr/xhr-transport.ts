import { chunksOf } from '../../engine/http/chunks.ts'
import { decodeResponse } from '../../engine/http/content-encoding.ts'
import { queueTask } from '../../engine/transport/dom-events.ts'
import { type HeaderList, headerValue, withHeader } from '../../engine/http/headers.ts'
import { isPromise } from '../../engine/runtime/maybe-async.ts'
import { isStreamed, type MockResponse, type Outcome } from '../../engine/outcome.ts'
import { MAX_REDIRECTS, redirectOf } from '../../engine/transport/redirect.ts'
import { IncomingRequest } from '../../engine/http/request.ts'
import { discardBody } from '../../engine/http/response-body.ts'
import { isBodiless } from '../../engine/http/status-text.ts'
import type { XhrOptions } from '../../engine/transport/xhr.ts'
import type { Transfer } from './xhr-class.ts'
import { passThrough } from './xhr-passthrough.ts'

/** Asks the engine about one `send()`, and about each redirect, and carries out the outcome. */
export function send({ decide, hold, keepRedirects, Real }: XhrOptions, transfer: Transfer): void {
  const { xhr, encoded, signal } = transfer
  let headers: HeaderList = transfer.headers
  if (headerValue(headers, 'accept') === undefined) headers = [...headers, ['Accept', '*/*']]
  if (encoded) headers = withHeader(headers, 'content-length', `${encoded.size}`)
  const first = new IncomingRequest({
    method: transfer.method,
    url: transfer.url,
    headers,
    body: encoded?.input,
    signal: () => signal,
    settings: { credentials: xhr.withCredentials ? 'include' : 'same-origin' },
    native: xhr,
  })
  let redirects = 0

  const cannotWait = (): void =>
    transfer.fail(
      'error',
      `[mockloom] The synchronous request to ${first.url} cannot wait for its handler. ` +
        'Make the resolver synchronous and its body whole, or the request asynchronous.',
    )
  const ask = (request: IncomingRequest, outcome = decide(request)): void => {
    if (!transfer.async && isPromise(outcome)) cannotWait()
    if (!isPromise(outcome) && (hold || !transfer.async)) return act(request, outcome)
    void Promise.resolve(outcome).then((settled) => queueTask(() => act(request, settled)))
  }
  const act = (request: IncomingRequest, outcome: Outcome): void => {
    if (outcome.type === 'passthrough') {
      if (Real && !signal.aborted && xhr.readyState === 1)
        return passThrough(new Real(), transfer, request, outcome.watcher)
      outcome.watcher?.fail(new Error('The request was not sent.'))
    }
    if (outcome.type === 'fault' && /^(hang|reset|empty|garbage)$/.test(outcome.kind)) transfer.uploaded()
    if (outcome.type === 'fault' && outcome.kind === 'hang') return transfer.async ? undefined : cannotWait()
    if (outcome.type !== 'response') return transfer.fail('error')

    const { response } = outcome
    const next = keepRedirects || signal.aborted ? undefined : nextHop(request, response)
    if (next === undefined) return deliver(request, decodeResponse(response))
    discardBody(response)
    transfer.uploaded()
    if (next && ++redirects <= MAX_REDIRECTS) ask(next)
    else transfer.fail('error')
  }
  const deliver = (request: IncomingRequest, response: MockResponse): void => {
    const { body } = response
    const bodiless = request.method === 'HEAD' || isBodiless(response.status)
    transfer.head(response, request.url)
    if (!isStreamed(body)) {
      if (body && !bodiless) transfer.write(body)
      return transfer.end()
    }
    const source = chunksOf(body)
    const cancel = (): void => source.cancel?.(signal.reason)
    if (bodiless) transfer.end()
    else if (!transfer.async) cannotWait()
    if (bodiless || !transfer.async || signal.aborted) return cancel()
    signal.addEventListener('abort', cancel)
    const pump = (): void =>
      void source.read().then(
        (chunk) => {
          if (!chunk) return transfer.end()
          transfer.write(chunk)
          queueTask(pump)
        },
        () => transfer.fail('error'),
      )
    pump()
  }

  if (hold) hold(transfer, first, (outcome) => ask(first, outcome))
  else ask(first)
}

/** Null for a redirect that cannot be followed. */
function nextHop(request: IncomingRequest, response: MockResponse): IncomingRequest | undefined | null {
  try {
    return redirectOf(request, response)
  } catch {
    return null
  }
}
