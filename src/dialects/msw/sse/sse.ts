/* eslint-disable @typescript-eslint/no-explicit-any -- the signatures are MSW's */
import { captureSite } from '../../../engine/rules/declaration-site.ts'
import { queueTask } from '../../../engine/transport/dom-events.ts'
import { isResponse, toFetchResponse } from '../../../engine/http/fetch-response.ts'
import { isPromise } from '../../../engine/runtime/maybe-async.ts'
import type { IncomingRequest } from '../../../engine/http/request.ts'
import { matchAddress } from '../../../engine/resolution.ts'
import { contextOf } from '../../../engine/replies/resolver.ts'
import type { Condition, Handler, RuleContext } from '../../../engine/rules/rule.ts'
import { checkResolver } from '../handler-options.ts'
import { HttpHandler, type HttpRequestResolverExtras } from '../http-handler.ts'
import type { Path, PathParams, RequestHandlerOptions, Resolver } from '../types.ts'
import { logThrown } from '../../../engine/runtime/log-thrown.ts'
import { EventStream } from './event-stream.ts'
import { connectUpstream } from './upstream.ts'

/** The data of each kind of event, by its name. */
interface EventMap {
  message?: unknown
  [name: string]: unknown
}

type MessageOf<Name, Data> = { id?: string; retry?: never } & (Name extends 'message'
  ? { event?: Name }
  : { event: Name }) &
  (undefined extends Data ? { data?: Data } : { data: Data })

type MessagesOf<Events> = { [Name in keyof Events]: MessageOf<Name, Events[Name]> }[keyof Events]

export type ServerSentEventMessage<Events extends EventMap = { message: unknown }> =
  MessagesOf<Events & { message: unknown }> | { id?: never; event?: never; data?: never; retry: number }

export interface ServerSentEventClient<Events extends EventMap = { message: unknown }> {
  /** Data that is an object is sent as JSON. */
  send(message: ServerSentEventMessage<Events>): void
  /** A `MessageEvent` is sent. An `error` or a `close` event is the same as the method of that name. */
  dispatchEvent(event: Event): void
  /** Breaks the connection. */
  error(): void
  /** Ends the stream. An `EventSource` then reconnects, as it would to a real server. */
  close(): void
}

export interface ServerSentEventServer {
  /** Forwards the real server's events, unless a listener calls `event.preventDefault()`. */
  connect(): EventSource
}

export type ServerSentEventResolverExtras<
  Events extends EventMap,
  Params extends PathParams,
> = HttpRequestResolverExtras<Params> & { client: ServerSentEventClient<Events>; server: ServerSentEventServer }

export type ServerSentEventResolver<Events extends EventMap, Params extends PathParams> = Resolver<
  ServerSentEventResolverExtras<Events, Params>,
  any,
  any
>

export type ServerSentEventRequestHandler = <
  Events extends EventMap = { message: unknown },
  Params extends PathParams<keyof Params> = PathParams,
  RequestPath extends Path = Path,
>(
  path: RequestPath,
  resolver: ServerSentEventResolver<Events, Params>,
  options?: RequestHandlerOptions,
) => HttpHandler

const EVENT_STREAM = 'text/event-stream'

/** A GET for the same URL is often a page. Clients that post for a stream seldom say what they accept. */
const wantsStream: Condition = {
  test: (request) => asksForStream(request) || !/^(GET|HEAD|OPTIONS)$/.test(request.method),
  explain: (request) =>
    wantsStream.test(request, {})
      ? []
      : [{ part: 'header accept', expected: EVENT_STREAM, received: request.header('accept') ?? '(none)' }],
}

/** Answers with a stream of server-sent events, to an `EventSource` or to a request of any method. */
export const sse: ServerSentEventRequestHandler = (path, resolver, options) => {
  const label = `SSE ${String(path)}`
  checkResolver(label, resolver)
  const respond = (info: object): unknown => {
    const context = contextOf(info) as RuleContext
    if (!asksForStream(context.request) && hasLaterRival(context, handler)) return context.release()
    return stream(context, (extras) => resolver(Object.assign(info, extras) as never))
  }
  const handler: HttpHandler = new HttpHandler('GET', path, respond as Resolver, options, {
    label,
    method: undefined,
    conditions: [wantsStream],
    declaredAt: captureSite(sse),
  })
  return handler
}

function asksForStream(request: IncomingRequest): boolean {
  return request.header('accept')?.toLowerCase().includes(EVENT_STREAM) ?? false
}

/** As `http.post('/feed')` is to `sse('/feed')`: it gets the requests that did not ask for a stream. */
function hasLaterRival({ scope, request, settings }: RuleContext, handler: Handler): boolean {
  const rules = scope.rules()
  return rules
    .slice(rules.findIndex((rule) => rule.handler === handler) + 1)
    .some((rule) => !rule.conditions?.includes(wantsStream) && matchAddress(rule, request, settings))
}

/** The head goes out when the resolver ends or first sends, so it may still refuse, or go on for ever. */
function stream(context: RuleContext, resolve: (extras: object) => unknown): Response | Promise<Response> {
  const events = new EventStream()
  context.onFinish(() => events.end('closed'))
  const client: ServerSentEventClient = {
    send: (message) => events.write(message),
    error: () => events.end('broken'),
    close: () => events.end('closed'),
    dispatchEvent(event) {
      const { type, data, lastEventId } = event as MessageEvent<unknown>
      if ('data' in event) events.write({ id: lastEventId || undefined, event: type === 'message' ? '' : type, data })
      else if (type === 'error' || type === 'close') client[type]()
    },
  }
  let upstream: EventSource | undefined
  const server: ServerSentEventServer = { connect: () => (upstream ??= connectUpstream(context.request, events)) }

  let responded = false
  const respond = (answer: unknown): Response => {
    responded = true
    if (isResponse(answer)) {
      events.end('closed')
      return answer
    }
    const headers = { 'content-type': EVENT_STREAM, 'cache-control': 'no-cache', connection: 'keep-alive' }
    return toFetchResponse({ status: 200, headers: Object.entries(headers), body: events.body })
  }
  const answer = resolve({ client, server })
  if (!isPromise(answer)) return respond(answer)
  const finished = answer.then(undefined, (error: unknown) => {
    if (!responded) throw error
    logThrown(`The SSE handler of ${context.request.url} threw, so its stream is broken off.`, error)
    events.end('broken')
  })
  // The extra task lets a resolver that sends and then fails at once give its error as the response.
  return Promise.race([finished, events.started.then(() => new Promise<void>(queueTask))]).then(respond)
}
