import { type Bytes, concatBytes, type Content } from './http/bytes.ts'
import { Emitter, type Events } from './runtime/emitter.ts'
import { overlay } from './http/fetch-request.ts'
import { logThrown } from './runtime/log-thrown.ts'
import { toFetchResponse } from './http/fetch-response.ts'
import {
  type EventFields,
  exceptionEvent,
  type LifeCycleEventsMap,
  requestEvent,
  responseEvent,
} from './lifecycle-events.ts'
import type { BodySink, ResponseHead } from './outcome.ts'
import { web } from './runtime/platform.ts'
import type { IncomingRequest } from './http/request.ts'
import type { Rule } from './rules/rule.ts'
import { protocolsOf } from './transport/websocket.ts'

export type { LifeCycleEventsMap }

type EventName = keyof EventFields
type ResponseKind = 'mocked' | 'bypass'
type Audience = (arity: number) => boolean

/** Past this size, listeners get no more of a streamed body than they have read. */
const UNREAD_LIMIT = 32 * 1024 * 1024

/** A listener of these can no longer change what the client gets. One that throws earlier causes a 500. */
const AFTER_THE_DECISION = /^(request:end|response:|unhandledException|websocket:error)/

const everyone: Audience = () => true
const positional: Audience = (arity) => arity >= 2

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

  /** `describe` is called only if someone listens. */
  announce<Name extends EventName>(name: Name, describe: () => EventFields[Name]): void {
    if (this.#isHeard(name)) this.#emit(everyone, name, describe())
  }

  started(request: IncomingRequest): void {
    if (request.protocol === 'http') return this.#tell('request:start', request)
    const protocols = protocolsOf(request)
    for (const name of ['connection', 'websocket:connection'] as const) {
      this.announce(name, () => ({ url: new web.URL(request.url), protocols }))
    }
  }

  matched(request: IncomingRequest, { handler }: Rule): void {
    if (this.#isHeardFor('request:match', request)) {
      this.#emit(everyone, 'request:match', Object.assign(requestEvent(request), { handler }))
    }
  }

  missed(request: IncomingRequest): void {
    this.#tell('request:unhandled', request)
  }

  ended(request: IncomingRequest): void {
    this.#tell('request:end', request)
  }

  threw(request: IncomingRequest, error: unknown): void {
    if (this.#isHeard('unhandledException')) {
      this.#emit(everyone, 'unhandledException', exceptionEvent(request, error), requestEvent(request))
    }
  }

  responded(kind: ResponseKind, request: IncomingRequest, head: ResponseHead, body: Content | null): void {
    if (this.#isHeardFor(`response:${kind}`, request)) this.#emitResponse(everyone, kind, request, head, body, body)
  }

  /**
   * Listeners get a body of their own, which the sink fills as the client reads. Those in MSW 1's style,
   * `(response, requestId)`, expect its whole text, so they are told when it ends.
   */
  respondedWithStream(kind: ResponseKind, request: IncomingRequest, head: ResponseHead): BodySink | undefined {
    if (!this.#isHeardFor(`response:${kind}`, request)) return undefined
    let copy: ReadableStreamDefaultController<Bytes> | undefined
    const body = new web.ReadableStream<Bytes>(
      { start: (controller) => void (copy = controller), cancel: () => void (copy = undefined) },
      { highWaterMark: UNREAD_LIMIT, size: (chunk) => chunk.length },
    )
    let chunks: Bytes[] | undefined
    let size = 0
    const allButPositional: Audience = (arity) => {
      if (positional(arity)) chunks = []
      return !positional(arity)
    }
    this.#emitResponse(allButPositional, kind, request, head, body, null)
    const tellPositional = (): void => {
      const content = chunks && concatBytes(chunks)
      if (content) this.#emitResponse(positional, kind, request, head, content, content)
    }
    return {
      write(chunk): void {
        if ((size += chunk.length) <= UNREAD_LIMIT) chunks?.push(chunk)
        if ((copy?.desiredSize ?? 0) >= 0) return copy?.enqueue(chunk)
        copy?.error(new Error('[mockloom] A listener left 32 MiB of this response unread. Read it as it arrives.'))
        copy = undefined
      },
      end(): void {
        copy?.close()
        tellPositional()
      },
      fail(error): void {
        copy?.error(error)
        tellPositional()
      },
    }
  }

  #tell(name: 'request:start' | 'request:unhandled' | 'request:end', request: IncomingRequest): void {
    if (this.#isHeardFor(name, request)) this.#emit(everyone, name, requestEvent(request))
  }

  #emitResponse(
    audience: Audience,
    kind: ResponseKind,
    request: IncomingRequest,
    head: ResponseHead,
    body: Content | ReadableStream<Bytes> | null,
    content: Content | null,
  ): void {
    const event = responseEvent(
      request,
      head,
      overlay(toFetchResponse({ ...head, body }), { url: request.url }),
      content,
    )
    this.#emit(audience, `response:${kind}`, event, request.id)
  }

  #isHeardFor(name: EventName, request: IncomingRequest): boolean {
    return this.#isHeard(name) && request.protocol === 'http'
  }

  #isHeard(name: EventName): boolean {
    return this.#emitter.isHeard(name) || (this.#parent !== undefined && this.#parent.#isHeard(name))
  }

  #emit(audience: Audience, name: EventName, event: object, ...rest: unknown[]): void {
    const parameters = [Object.assign(event, { type: name }), ...rest] as LifeCycleEventsMap[EventName]
    try {
      this.#emitter.emitTo(audience, name, parameters)
    } catch (error) {
      if (!AFTER_THE_DECISION.test(name)) throw error
      logThrown(`A listener of ${name} threw.`, error)
    }
    if (this.#parent) this.#parent.#emit(audience, name, event, ...rest)
  }
}
