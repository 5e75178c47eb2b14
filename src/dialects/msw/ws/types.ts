import type { PathParams } from '../types.ts'

export type WebSocketData = string | ArrayBufferLike | Blob | ArrayBufferView

export interface WebSocketClientEventMap<Message = WebSocketData> {
  open: Event
  message: MessageEvent<Message>
  close: CloseEvent
}

export interface WebSocketServerEventMap<Message = WebSocketData> extends WebSocketClientEventMap<Message> {
  error: Event
}

interface Listenable<EventMap> {
  addEventListener<Type extends keyof EventMap>(
    type: Type,
    listener: (this: WebSocket, event: EventMap[Type]) => unknown,
    options?: AddEventListenerOptions | boolean,
  ): void
  removeEventListener<Type extends keyof EventMap>(
    type: Type,
    listener: (this: WebSocket, event: EventMap[Type]) => unknown,
    options?: EventListenerOptions | boolean,
  ): void
}

/** The intercepted client, as its server sees it. */
export interface WebSocketClientHandle<Message = WebSocketData> extends Listenable<WebSocketClientEventMap<Message>> {
  id: string
  url: URL
  extension?: AnyWebSocketExtension
  send(data: Message): void
  /** Any code that a server may send. The default is 1000. */
  close(code?: number, reason?: string): void
}

/** The real server. Nothing reaches it before `connect()`. */
export interface WebSocketServerHandle<Message = WebSocketData> extends Listenable<WebSocketServerEventMap<Message>> {
  extension?: AnyWebSocketExtension
  /** From now on messages are forwarded both ways, unless a listener calls `event.preventDefault()`. */
  connect(): void
  send(data: Message): void
  /** The client stays connected. */
  close(): void
}

export interface WebSocketConnectionData<Message = WebSocketData> {
  client: WebSocketClientHandle<Message>
  server: WebSocketServerHandle<Message>
  info: { protocols: string | string[] | undefined }
}

export interface WebSocketHandlerConnection<Message = WebSocketData> extends WebSocketConnectionData<Message> {
  params: PathParams
}

export type WebSocketExtensionContext<Message = WebSocketData> = WebSocketConnectionData<Message>

export interface WebSocketExtensionMessageContext<Message = WebSocketData> extends WebSocketExtensionContext<Message> {
  /** The side that the data goes to or comes from. */
  connection: WebSocketClientHandle<Message> | WebSocketServerHandle<Message>
}

/** One value, an iterator over several, or nothing. An array is one value. */
export type WebSocketExtensionResult<Value> = Value | Iterator<Value, Value | void> | undefined

/** What a connection asks of its extension. */
export interface AnyWebSocketExtension {
  encode(message: unknown, context: WebSocketExtensionMessageContext<unknown>): WebSocketExtensionResult<WebSocketData>
  decode(data: WebSocketData, context: WebSocketExtensionMessageContext<unknown>): unknown
  connect?(context: WebSocketExtensionContext<unknown>): WebSocketExtensionResult<WebSocketData>
  receive?(data: WebSocketData, context: WebSocketExtensionContext<unknown>): WebSocketExtensionResult<WebSocketData>
  extend?(context: WebSocketExtensionContext<unknown>): unknown
  apply(connection: Pick<WebSocketConnectionData<unknown>, 'client' | 'server'>): void
}

/** Read from `encode` alone, since a generator in `decode` would widen it to `any`. */
export type MessageOf<Extension> = Extension extends { encode(message: infer Message, context: never): unknown }
  ? Message
  : never

export type ApiOf<Extension> = Extension extends { extend?(context: never): infer Api } ? Api : never
