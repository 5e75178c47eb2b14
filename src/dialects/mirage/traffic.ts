import { type Content, toBytes } from '../../engine/http/bytes.ts'
import { listHeaders } from '../../engine/http/headers.ts'
import { type MaybePromise, runSteps, settle, type Steps } from '../../engine/runtime/maybe-async.ts'
import { type Outcome, respondWith } from '../../engine/outcome.ts'
import { onBehalfOf, wait } from '../../engine/replies/delay.ts'
import { web } from '../../engine/runtime/platform.ts'
import type { IncomingRequest } from '../../engine/http/request.ts'
import { isBodiless } from '../../engine/http/status-text.ts'
import { isBinary, kindOf } from '../../match/kind.ts'
import {
  HandlerContext,
  type HandlerFunction,
  type MiddlewareFunction,
  refusalFor,
  toResponse,
  type Verb,
} from './handlers.ts'
import { type Request, withBody } from './request.ts'
import { Response } from './response.ts'
import type { SerializerRegistry } from './serializers/registry.ts'

export interface HandledRequest extends Request {
  readonly status: number
  readonly response: Content
  readonly responseText: string
  readonly responseHeaders: Record<string, string>
}

/** What declaring a route gives. */
export interface DeclaredRoute {
  numberOfCalls: number
}

export type DeclarePretenderRoute = (
  path: string,
  answer: (request: Request) => MaybePromise<[status: number, headers?: Record<string, string>, body?: string]>,
) => DeclaredRoute

export type PretenderMethods = Record<Lowercase<Verb>, DeclarePretenderRoute> & { shutdown: () => void }

/** What Mirage's users take from Pretender, the library under it. */
export type Pretender = Watchers & PretenderMethods

/** The lists fill only with `trackRequests`. */
export interface Watchers {
  readonly handledRequests: HandledRequest[]
  readonly unhandledRequests: Request[]
  readonly passthroughRequests: Request[]
  handledRequest?: (verb: string, url: string, request: HandledRequest) => void
  unhandledRequest?: (verb: string, url: string, request: Request) => void
  passthroughRequest?: (verb: string, url: string, request: Request) => void
}

export interface Route {
  readonly verb: Verb
  readonly path: string
  readonly handler: HandlerFunction
  readonly middleware: readonly MiddlewareFunction[]
  readonly code: number | undefined
  readonly timing: () => number
}

/** Runs a server's route handlers, and tells those who watch. */
export class Traffic {
  readonly watchers: Watchers = { handledRequests: [], unhandledRequests: [], passthroughRequests: [] }
  readonly #serializers: SerializerRegistry
  readonly #tracks: boolean
  readonly #logs: () => boolean

  constructor(serializers: SerializerRegistry, tracks: boolean, logs: () => boolean) {
    this.#serializers = serializers
    this.#tracks = tracks
    this.#logs = logs
  }

  readonly missed = (request: Request): void => {
    if (this.#tracks) this.watchers.unhandledRequests.push(request)
    this.watchers.unhandledRequest?.(request.method, request.url, request)
  }

  readonly passed = (request: Request): void => {
    if (this.#tracks) this.watchers.passthroughRequests.push(request)
    this.watchers.passthroughRequest?.(request.method, request.url, request)
  }

  answer(route: Route, head: Request, incoming: IncomingRequest): MaybePromise<Outcome> {
    return runSteps(this.#answer(route, head, incoming))
  }

  *#answer(route: Route, head: Request, incoming: IncomingRequest): Steps<Outcome> {
    const request = yield* settle(withBody(head, incoming))
    const { code, headers, data } = yield* this.#run(route, request)
    const body = yield* settle(toContent(data))
    const timing = route.timing()
    if (timing > 0) yield onBehalfOf(incoming, () => wait(timing))
    this.#handled({
      ...request,
      status: code,
      responseHeaders: headers,
      response: body,
      responseText: typeof body === 'string' ? body : '',
    })
    return respondWith({
      status: code,
      headers: listHeaders(new web.Headers(headers)),
      body: isBodiless(code) || route.verb === 'HEAD' ? null : body,
    })
  }

  *#run({ verb, path, handler, middleware, code }: Route, request: Request): Steps<Response> {
    const { schema } = this.#serializers
    const enter = (depth: number, current: Request): unknown => {
      const layer = middleware[depth]
      if (layer) return layer(schema, current, (next = current) => enter(depth + 1, next))
      return handler.call(new HandlerContext(this.#serializers, path, current), schema, current)
    }
    try {
      const response = toResponse(verb, yield* settle(enter(0, request)), code)
      return new Response(response.code, response.headers, this.#serializers.serialize(response.data, request))
    } catch (error) {
      const refusal = refusalFor(error)
      if (refusal) return refusal
      throw error
    }
  }

  #handled(request: HandledRequest): void {
    if (this.#tracks) this.watchers.handledRequests.push(request)
    this.watchers.handledRequest?.(request.method, request.url, request)
    if (!this.#logs()) return
    console.groupCollapsed('%s', `Mirage: [${request.status}] ${request.method} ${request.url}`)
    console.log(request)
    console.groupEnd()
  }
}

function toContent(data: unknown): MaybePromise<Content> {
  if (typeof data === 'string') return data
  if (/^(Blob|File)$/.test(kindOf(data))) return (data as Blob).arrayBuffer().then((buffer) => new Uint8Array(buffer))
  return isBinary(data) ? toBytes(data) : JSON.stringify(data)
}
