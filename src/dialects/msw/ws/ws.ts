import { captureSite } from '../../../engine/rules/declaration-site.ts'
import { preview } from '../../../match/preview.ts'
import type { Path } from '../types.ts'
import type { WebSocketExtension } from './extension.ts'
import { linkPattern } from './link-url.ts'
import { createRoster } from './roster.ts'
import type {
  AnyWebSocketExtension,
  ApiOf,
  MessageOf,
  WebSocketClientHandle,
  WebSocketData,
  WebSocketHandlerConnection,
} from './types.ts'
import { type UpgradeResolver, upgrades } from './upgrade.ts'
import { WebSocketHandler, type WebSocketHandlerEventMap } from './websocket-handler.ts'

type Extensions = readonly AnyWebSocketExtension[]

export type WebSocketEventListener<
  Type extends keyof WebSocketHandlerEventMap,
  Extension extends AnyWebSocketExtension = WebSocketExtension,
> = (event: WebSocketHandlerEventMap<Extension>[Type]) => unknown

export interface WebSocketLinkOptions<Given extends Extensions = []> {
  extensions?: Given
}

type Each<Extension> = Extension extends unknown
  ? (parts: { message: MessageOf<Extension>; api: ApiOf<Extension> }) => void
  : never

/** The extensions as one: the messages and the API of all of them. */
export type WebSocketLinkExtension<Given extends Extensions> = [Given[number]] extends [never]
  ? WebSocketExtension<WebSocketData>
  : Each<Given[number]> extends (parts: infer All extends { message: unknown; api: unknown }) => void
    ? WebSocketExtension<All['message'], All['api']>
    : never

export interface WebSocketLink<Extension extends AnyWebSocketExtension = WebSocketExtension> {
  /** The clients that are connected to this link now. */
  clients: Set<WebSocketClientHandle<MessageOf<Extension>>>
  /** Gives a handler, for `setupServer` or `use`. Every handler that matches a connection takes part in it. */
  addEventListener: <Type extends keyof WebSocketHandlerEventMap>(
    type: Type,
    listener: WebSocketEventListener<Type, Extension>,
  ) => WebSocketHandler<Extension>
  broadcast: (data: MessageOf<Extension>) => void
  broadcastExcept: (
    clients: WebSocketClientHandle<MessageOf<Extension>> | WebSocketClientHandle<MessageOf<Extension>>[],
    data: MessageOf<Extension>,
  ) => void
}

export interface WebSocketNamespace {
  link: <const Given extends Extensions = []>(
    url: Path,
    options?: WebSocketLinkOptions<Given>,
  ) => WebSocketLink<WebSocketLinkExtension<Given>>
  /** Answers a handshake that comes over a socket. Replace it to refuse one, or to add headers to the 101. */
  onUpgrade: UpgradeResolver
}

function link(url: Path, options?: WebSocketLinkOptions<Extensions>): WebSocketLink<AnyWebSocketExtension> {
  // A bad URL fails here, where it was written.
  linkPattern(url)
  const clients = new Set<WebSocketClientHandle<unknown>>()
  const roster = createRoster(clients, String(url))

  const addEventListener = (type: string, listener: unknown): WebSocketHandler<AnyWebSocketExtension> => {
    if (type !== 'connection' || typeof listener !== 'function') {
      throw new TypeError(
        `[mockloom] A WebSocket link got ${preview(type)} and ${preview(listener)}. ` +
          "Write `link.addEventListener('connection', ({ client }) => { … })`, and listen for messages on `client`.",
      )
    }
    return new WebSocketHandler(url, options, {
      declaredAt: captureSite(addEventListener),
      listener(event: WebSocketHandlerConnection<unknown>) {
        roster.add(event.client)
        return (listener as (event: unknown) => unknown)(event)
      },
    })
  }
  const broadcastExcept: WebSocketLink<AnyWebSocketExtension>['broadcastExcept'] = (excepted, data) => {
    const ids = new Set([excepted].flat().map(({ id }) => id))
    for (const client of clients) if (!ids.has(client.id)) client.send(data)
  }
  return { clients, addEventListener, broadcastExcept, broadcast: (data) => broadcastExcept([], data) }
}

export const ws: WebSocketNamespace = {
  link,
  get onUpgrade() {
    return upgrades.resolver
  },
  set onUpgrade(resolver) {
    upgrades.resolver = resolver
  },
}
