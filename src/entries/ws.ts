export { WebSocketExtension } from '../dialects/msw/ws/extension.ts'
export type {
  WebSocketClientHandle,
  WebSocketData,
  WebSocketExtensionContext,
  WebSocketExtensionMessageContext,
  WebSocketExtensionResult,
  WebSocketHandlerConnection,
  WebSocketServerHandle,
} from '../dialects/msw/ws/types.ts'
export {
  WebSocketConnectionEvent,
  WebSocketHandler,
  type WebSocketHandlerEventMap,
  type WebSocketHandlerOptions,
} from '../dialects/msw/ws/websocket-handler.ts'
export {
  type WebSocketEventListener,
  type WebSocketLink,
  type WebSocketLinkExtension,
  type WebSocketLinkOptions,
  ws,
} from '../dialects/msw/ws/ws.ts'
