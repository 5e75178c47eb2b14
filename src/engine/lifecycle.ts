import type { Bytes, Content } from './bytes.ts'
import { Emitter, type Events } from './emitter.ts'
import { toFetchResponse } from './fetch-response.ts'
import type { BodySink, ResponseHead } from './outcome.ts'
import { web } from './platform.ts'
import type { IncomingRequest } from './request.ts'
import type { Handler, Rule } from './rule.ts'

export interface RequestEvent {
  readonly request: Request
  readonly requestId: string
}

export interface ResponseEvent extends RequestEvent {
  readonly response: Response
}

export interface LifeCycleEventsMap {
  'request:start': [event: RequestEvent]
  'request:match': [event: RequestEvent & { readonly handler: Handler }]
  'request:unhandled': [event: RequestEvent]
  'request:end': [event: RequestEvent]
  'response:mocked': [event: ResponseEvent]
  'response:bypass': [event: ResponseEvent]
  unhandledException: [event: RequestEvent & { readonly error: Error }]
}

type EventName = keyof LifeCycleEventsMap

/** Tells a scope's listeners, and its parents', what happens to each request. With none, it builds nothing. */
export class Lifecycle {
  readonly #emitter = new Emitter<LifeCycleEventsMap>()
  readonly #parent: Lifecycle | undefined

  constructor(parent?: Lifecycle) {
    this.#parent = parent
  }

  get events(): Events<LifeCycleEventsMap> {
    return this.#emitter.events
  }

  started(request: IncomingRequest): void {
    if (this.#isHeard('request:start')) this.#emit('request:start', eventOf(request))
  }

  matched(request: IncomingRequest, { handler }: Rule): void {
    if (this.#isHeard('request:match')) this.#emit('request:match', { ...eventOf(request), handler })
  }

  missed(request: IncomingRequest): void {
    if (this.#isHeard('request:unhandled')) this.#emit('request:unhandled', eventOf(request))
  }

  ended(request: IncomingRequest): void {
    if (this.#isHeard('request:end')) this.#emit('request:end', eventOf(request))
  }

  threw(request: IncomingRequest, error: unknown): void {
    if (this.#isHeard('unhandledException'))
      this.#emit('unhandledException', { ...eventOf(request), error: error as Error })
  }

  responded(
    kind: 'mocked' | 'bypass',
    request: IncomingRequest,
    head: ResponseHead,
    body: Content | ReadableStream<Bytes> | null,
  ): void {
    const name = kind === 'mocked' ? 'response:mocked' : 'response:bypass'
    if (this.#isHeard(name)) this.#emit(name, { ...eventOf(request), response: toFetchResponse({ ...head, body }) })
  }

  /** Listeners get a body of their own, which the sink fills as the client reads. */
  respondedWithStream(kind: 'mocked' | 'bypass', request: IncomingRequest, head: ResponseHead): BodySink | undefined {
    if (!this.#isHeard(`response:${kind}`)) return undefined
    let copy: ReadableStreamDefaultController<Bytes> | undefined
    const body = new web.ReadableStream<Bytes>({
      start: (controller) => void (copy = controller),
      cancel: () => void (copy = undefined),
    })
    this.responded(kind, request, head, body)
    return { write: (chunk) => copy?.enqueue(chunk), end: () => copy?.close(), fail: (error) => copy?.error(error) }
  }

  #isHeard(name: EventName): boolean {
    return this.#emitter.isHeard(name) || (this.#parent !== undefined && this.#parent.#isHeard(name))
  }

  #emit<Name extends EventName>(name: Name, ...parameters: LifeCycleEventsMap[Name]): void {
    this.#emitter.emit(name, ...parameters)
    if (this.#parent) this.#parent.#emit(name, ...parameters)
  }
}

function eventOf(request: IncomingRequest): RequestEvent {
  return { request: request.toRequest(), requestId: request.id }
}
