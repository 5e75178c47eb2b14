import { resolveUrl } from '../../../engine/transport/dom-events.ts'
import { IncomingRequest } from '../../../engine/http/request.ts'
import { attachRules, type Handler, type Rule } from '../../../engine/rules/rule.ts'
import type { UrlPattern } from '../../../engine/url/pattern.ts'
import type { Path, PathParams } from '../types.ts'
import { admit } from './connection.ts'
import type { WebSocketExtension } from './extension.ts'
import { linkPattern } from './link-url.ts'
import { logTraffic } from './traffic-log.ts'
import type {
  AnyWebSocketExtension,
  ApiOf,
  MessageOf,
  WebSocketClientHandle,
  WebSocketConnectionData,
  WebSocketData,
  WebSocketHandlerConnection,
  WebSocketServerHandle,
} from './types.ts'

export interface WebSocketHandlerOptions {
  /** Applied left to right. The last one encodes and decodes; each may add to the connection event. */
  extensions?: readonly AnyWebSocketExtension[]
}

export interface WebSocketResolutionContext {
  baseUrl?: string
}

export interface WebSocketHandlerParsedResult {
  match: { matches: boolean; params?: PathParams }
}

export type WebSocketHandlerEventMap<Extension extends AnyWebSocketExtension = WebSocketExtension> = {
  connection: WebSocketConnectionEvent<MessageOf<Extension>> & ApiOf<Extension>
}

export class WebSocketConnectionEvent<Message = WebSocketData> implements WebSocketHandlerConnection<Message> {
  readonly type = 'connection' as const
  readonly client: WebSocketClientHandle<Message>
  readonly server: WebSocketServerHandle<Message>
  readonly info: WebSocketConnectionData['info']
  readonly params: PathParams

  constructor({ client, server, info, params }: WebSocketHandlerConnection<Message>) {
    this.client = client
    this.server = server
    this.info = info
    this.params = params
  }
}

/** What `link.addEventListener` gives its handler. */
export interface Listening {
  readonly declaredAt?: Rule['declaredAt']
  readonly listener?: (event: never) => unknown
}

let handlerCount = 0

export class WebSocketHandler<Extension extends AnyWebSocketExtension = WebSocketExtension> implements Handler {
  declare readonly '~rules': unknown
  readonly kind = 'websocket' as const
  id: string = `ws${(++handlerCount).toString(16)}`
  protected readonly url: Path
  protected readonly pattern: UrlPattern
  readonly #extensions: readonly AnyWebSocketExtension[]
  readonly #listening: Listening

  constructor(url: Path, options: WebSocketHandlerOptions = {}, listening: Listening = {}) {
    this.url = url
    this.pattern = linkPattern(url)
    this.#extensions = options.extensions ?? []
    this.#listening = listening
    const rule: Rule = {
      handler: this,
      label: `WebSocket ${String(url)}`,
      declaredAt: listening.declaredAt,
      protocol: 'websocket',
      method: 'GET',
      url: this.pattern,
      respond: (context) => admit(context, { rule, join: (data) => this.#join(data, context.params).result }),
    }
    attachRules(this, [rule])
  }

  get callFrame(): string | undefined {
    return this.#listening.declaredAt?.()
  }

  parse(args: { url: string | URL; resolutionContext?: WebSocketResolutionContext }): WebSocketHandlerParsedResult {
    const baseUrl = args.resolutionContext?.baseUrl
    const url = resolveUrl(args.url, baseUrl).href.replace(/^http/, 'ws')
    const params = this.pattern.match(new IncomingRequest({ method: 'GET', url }), { baseUrl })
    return { match: { matches: params !== undefined, params: params ?? {} } }
  }

  predicate(args: { url: string | URL; parsedResult: WebSocketHandlerParsedResult }): boolean {
    return args.parsedResult.match.matches
  }

  test(url: string | URL, resolutionContext?: WebSocketResolutionContext): boolean {
    return this.predicate({ url, parsedResult: this.parse({ url, resolutionContext }) })
  }

  /** Hands the listener a connection that someone else intercepted. Gives null when its URL does not match. */
  run(
    connection: WebSocketConnectionData,
    resolutionContext?: WebSocketResolutionContext,
  ): Promise<WebSocketHandlerEventMap<Extension>['connection'] | null> {
    return Promise.resolve().then(() => {
      const { matches, params = {} } = this.parse({ url: connection.client.url, resolutionContext }).match
      return matches ? (this.#join(connection, params).event as never) : null
    })
  }

  /** Shows a connection and its frames in the console, as `setupWorker` does unless `quiet`. Gives the way to stop. */
  log(connection: WebSocketConnectionData): () => void {
    return logTraffic(connection)
  }

  #join(data: WebSocketConnectionData<unknown>, params: PathParams): { event: unknown; result: unknown } {
    const event = new WebSocketConnectionEvent({ ...data, params })
    for (const extension of this.#extensions) {
      extension.apply(data)
      Object.assign(event, extension.extend?.(data))
    }
    return { event, result: this.#listening.listener?.(event as never) }
  }
}
