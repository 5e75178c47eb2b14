import type { Content } from './bytes.ts'

/** A source's end of an intercepted WebSocket. A string is a text frame; bytes are a binary one. */
export interface SocketPeer {
  send(data: Content): void
  close(code?: number, reason?: string): void
  onMessage(listener: (data: Content) => void): void
  onClose(listener: (code: number, reason: string) => void): void
}
