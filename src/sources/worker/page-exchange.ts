import { type ChunkSource, chunksOf } from '../../engine/http/chunks.ts'
import { decodeResponse } from '../../engine/http/content-encoding.ts'
import type { Decide } from '../../engine/hub.ts'
import { outgoingHeaders } from '../../engine/http/markers.ts'
import { andThen } from '../../engine/runtime/maybe-async.ts'
import {
  type BodySink,
  isStreamed,
  type MockResponse,
  type Outcome,
  type PassthroughWatcher,
} from '../../engine/outcome.ts'
import { IncomingRequest } from '../../engine/http/request.ts'
import { discardBody } from '../../engine/http/response-body.ts'
import { isBodiless, statusTextOf } from '../../engine/http/status-text.ts'
import type { RequestMessage, ToPage, ToWorker } from './protocol.ts'

/** The page's side of one request that the worker caught. */
export class PageExchange {
  readonly #request: IncomingRequest
  readonly #send: (message: ToWorker) => void
  readonly #close: () => void
  #aborter: AbortController | undefined
  #body: ChunkSource | undefined
  #watcher: PassthroughWatcher | undefined
  #sink: BodySink | undefined

  /** `close` is called when the worker will say no more about this request. */
  constructor(message: RequestMessage, send: (message: ToWorker) => void, close: () => void) {
    this.#request = new IncomingRequest({ ...message, signal: () => (this.#aborter ??= new AbortController()).signal })
    this.#send = send
    this.#close = close
  }

  start(decide: Decide): void {
    void andThen(decide(this.#request), (outcome) => this.#act(outcome))
  }

  receive(message: ToPage): void {
    switch (message.type) {
      case 'pull':
        return void this.#body?.read().then(
          (chunk) =>
            chunk ? this.#send({ type: 'chunk', chunk: chunk.slice() }) : this.#end({ type: 'chunk', chunk }),
          () => this.#end({ type: 'fail' }),
        )
      case 'cancel':
        ;(this.#aborter ??= new AbortController()).abort()
        this.#body?.cancel?.(this.#aborter.signal.reason)
        return this.#watcher ? undefined : this.#close()
      case 'real-head':
        return void (this.#sink = this.#watcher?.respond(message.head, true))
      case 'real-chunk':
        return this.#sink?.write(message.chunk)
      case 'real-end':
        this.#sink?.end()
        return this.#close()
      case 'real-fail':
        ;(this.#sink ?? this.#watcher)?.fail(new TypeError(message.message))
        return this.#close()
    }
  }

  /** The browser has stopped the worker, which will say no more. */
  abandon(): void {
    this.receive({ type: 'cancel' })
    this.receive({ type: 'real-fail', message: 'The Service Worker was stopped.' })
  }

  #act(outcome: Outcome): void {
    if (outcome.type === 'response') return this.#respond(outcome.response)
    if (outcome.type === 'passthrough') return this.#pass(outcome.watcher)
    if (outcome.type !== 'fault' || outcome.kind !== 'hang') this.#end({ type: 'fail' })
  }

  #pass(watcher: PassthroughWatcher | undefined): void {
    if (this.#aborter?.signal.aborted) return watcher?.fail(this.#aborter.signal.reason)
    const outgoing = outgoingHeaders(this.#request)
    const headers = outgoing === this.#request.description.headers ? undefined : outgoing
    this.#watcher = watcher
    this.#send({ type: 'pass', headers, watched: watcher !== undefined })
    if (!watcher) this.#close()
  }

  #respond({ status, statusText = statusTextOf(status), headers, body }: MockResponse): void {
    const { method, url } = this.#request
    const possible = status >= 200 && status <= 599
    const unwanted = !possible || method === 'HEAD' || isBodiless(status) || this.#aborter?.signal.aborted
    if (unwanted) discardBody({ body })
    if (!possible) {
      console.error(`[mockloom] ${method} ${url} fails: a Service Worker can answer 200 to 599, not ${status}.`)
      return this.#end({ type: 'fail' })
    }
    const head = { status, statusText, headers }
    // A browser decodes what comes from the network, but not what comes from a worker.
    const decoded = unwanted ? null : decodeResponse({ ...head, body }).body
    if (!isStreamed(decoded)) return this.#end({ type: 'response', head, body: decoded, streamed: false })
    this.#body = chunksOf(decoded)
    this.#send({ type: 'response', head, body: null, streamed: true })
  }

  #end(message: ToWorker): void {
    this.#send(message)
    this.#close()
  }
}
