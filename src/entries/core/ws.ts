export { type WebSocketData, type WebSocketEventListener, type WebSocketLink, ws } from '../ws.ts'
