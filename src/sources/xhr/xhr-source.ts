import { queueTask } from '../../engine/dom-events.ts'
import { type HeaderList, headerValue, withHeader } from '../../engine/headers.ts'
import type { Source } from '../../engine/hub.ts'
import { isPromise } from '../../engine/maybe-async.ts'
import { isStreamed, type MockResponse, type Outcome, PASSTHROUGH } from '../../engine/outcome.ts'
import { takeOnward } from '../../engine/onward.ts'
import { patch } from '../../engine/patch.ts'
import { web } from '../../engine/platform.ts'
import { chunksOf } from '../../engine/request-body.ts'
import { IncomingRequest } from '../../engine/request.ts'
import { isBodiless } from '../../engine/status-text.ts'
import type { CreateXhrClass, XhrOptions } from '../../engine/xhr.ts'
import { defineXhr, type Transfer } from './xhr-class.ts'
import { passThrough } from './xhr-passthrough.ts'

export const createXhrClass: CreateXhrClass = (options) => defineXhr(options, (transfer) => send(options, transfer))

export const xhrSource: Source = {
  name: 'xhr',
  attach(engine) {
    const Real = globalThis.XMLHttpRequest as typeof XMLHttpRequest | undefined
    if (!Real) return undefined
    let attached = true
    // `blob:` and `data:` are not the network, and a class that someone kept outlives its patch.
    const decide: typeof engine = (request) =>
      attached && /^http/.test(request.url) && !takeOnward(request) ? engine(request) : PASSTHROUGH
    const undo = patch(globalThis, 'XMLHttpRequest', createXhrClass({ decide, Real }))
    return () => {
      attached = false
      undo()
    }
  },
}

function send({ decide, hold, keepRedirects, Real }: XhrOptions, transfer: Transfer): void {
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

    const { status, headers, body } = outcome.response
    const location = !keepRedirects && /^30[12378]/.test(`${status}`) && headerValue(headers, 'location')
    if (!location || signal.aborted) return deliver(request, outcome.response)
    if (isStreamed(body)) chunksOf(body).cancel?.(undefined)
    transfer.uploaded()
    if (++redirects > 20) return transfer.fail('error')
    const url = new web.URL(location, request.url)
    const get = status === 303 || (status < 303 && request.method === 'POST')
    ask(
      new IncomingRequest({
        ...request.description,
        url,
        method: get ? 'GET' : request.method,
        body: get ? null : request.body,
      }),
    )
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
