import { type Content, toText } from './http/bytes.ts'
import type { ResponseHead } from './outcome.ts'
import type { IncomingRequest } from './http/request.ts'
import { type ListableHeaders, RequestView, toListableHeaders } from './http/request-view.ts'
import type { Handler } from './rules/rule.ts'
import { statusTextOf } from './http/status-text.ts'

interface EventCore {
  readonly request: Request
  readonly requestId: string
}

/** It is MSW 1's request as well, with `id`, `method`, `url`, `headers`, `cookies` and `body`. */
export interface RequestEvent extends EventCore, RequestView {
  readonly cookies: Record<string, string>
}

/** It is MSW 1's response as well. */
export interface ResponseEvent extends EventCore {
  readonly response: Response
  readonly status: number
  readonly statusText: string
  readonly headers: ListableHeaders
  /** The text of the body. A listener that takes the second argument is called once a stream's is whole. */
  readonly body: string | undefined
}

/** It reads like the error as well, which is what MSW 1 passes. */
export interface ExceptionEvent extends EventCore, Error {
  readonly error: Error
}

export interface ConnectionEvent {
  readonly url: URL
  readonly protocols: string | string[] | undefined
}

export interface SubscriptionEvent {
  readonly operationName: string
  readonly query: string
  readonly variables: Record<string, unknown>
  readonly request: Request
}

/** What each event says, besides its `type`. */
export interface EventFields {
  'request:start': RequestEvent
  'request:match': RequestEvent & { readonly handler: Handler }
  'request:unhandled': RequestEvent
  'request:end': RequestEvent
  'response:mocked': ResponseEvent
  'response:bypass': ResponseEvent
  unhandledException: ExceptionEvent
  connection: ConnectionEvent
  'websocket:connection': ConnectionEvent
  'websocket:error': ConnectionEvent & { readonly error: unknown }
  'graphql:subscription': SubscriptionEvent
}

/** The second arguments are MSW 1's. */
export type LifeCycleEventsMap = {
  [Name in keyof EventFields]: [
    event: EventFields[Name] & { readonly type: Name },
    ...(Name extends `response:${string}`
      ? [requestId: string]
      : Name extends 'unhandledException'
        ? [request: RequestEvent]
        : []),
  ]
}

export function requestEvent(request: IncomingRequest): RequestEvent {
  return Object.assign(new RequestView(request), coreOf(request), { cookies: request.cookies })
}

export function responseEvent(
  request: IncomingRequest,
  { status, statusText = statusTextOf(status), headers }: ResponseHead,
  response: Response,
  content: Content | null,
): ResponseEvent {
  return {
    ...coreOf(request),
    response,
    status,
    statusText,
    get headers(): ListableHeaders {
      return toListableHeaders(headers)
    },
    get body(): string | undefined {
      return content === null ? undefined : toText(content)
    },
  }
}

export function exceptionEvent(request: IncomingRequest, thrown: unknown): ExceptionEvent {
  const error = typeof thrown === 'object' && thrown !== null ? (thrown as Error) : new Error(String(thrown))
  // Copied, since the getters of a DOMException refuse an object that only inherits from one.
  const { name, message, stack } = error
  const fields = { ...coreOf(request), name, message, stack, error: thrown, type: 'unhandledException' }
  return Object.create(error, Object.getOwnPropertyDescriptors(fields)) as ExceptionEvent
}

function coreOf(request: IncomingRequest): EventCore {
  return { request: request.toRequest(), requestId: request.id }
}
