import { type Bytes, type Content, toBytes } from '../../engine/http/bytes.ts'
import type { Message } from './protocol.ts'

const NO_BYTES = new Uint8Array()

/** One conversation on a line. */
export interface Channel {
  hear(message: Message, payload: Bytes): void
  /** The line has closed, and nothing more will come. */
  lost(error: Error): void
}

/** Many channels on one connection. Both ends are alike. */
export class Line {
  readonly #write: (frame: Buffer) => void
  readonly #channels = new Map<number, Channel>()
  #lastId: number
  #loss: Error | undefined

  constructor(side: 'preload' | 'mocks', write: (frame: Buffer) => void) {
    this.#lastId = side === 'preload' ? -1 : 0
    this.#write = write
  }

  nextId(): number {
    return (this.#lastId += 2)
  }

  join(id: number, channel: Channel): void {
    const loss = this.#loss
    if (loss) queueMicrotask(() => channel.lost(loss))
    else this.#channels.set(id, channel)
  }

  /** Says whether the channel was still there. */
  leave(id: number): boolean {
    return this.#channels.delete(id)
  }

  send(id: number, message: Message, payload: Content = ''): void {
    if (this.#loss) return
    const json = JSON.stringify([id, message])
    const start = 4 + Buffer.byteLength(json)
    const frame = Buffer.allocUnsafe(start + Buffer.byteLength(payload))
    frame.writeUInt32BE(start - 4)
    frame.write(json, 4)
    if (typeof payload === 'string') frame.write(payload, start)
    else frame.set(payload, start)
    this.#write(frame)
  }

  /** `stranger` gets a message for which there is no channel. It throws on a malformed frame. */
  receive(frame: Buffer, stranger?: (id: number, message: Message, payload: Bytes) => void): void {
    const start = 4 + frame.readUInt32BE()
    const [id, message] = JSON.parse(frame.toString('utf8', 4, start)) as [number, Message]
    const payload = start === frame.length ? NO_BYTES : toBytes(frame.subarray(start))
    const channel = this.#channels.get(id)
    if (channel) channel.hear(message, payload)
    else stranger?.(id, message, payload)
  }

  close(error: Error): void {
    this.#loss ??= error
    const channels = [...this.#channels.values()]
    this.#channels.clear()
    for (const channel of channels) channel.lost(this.#loss)
  }
}

/** Unlike a `TextDecoder`, it keeps a byte order mark. */
export function textOf(payload: Bytes): string {
  return Buffer.from(payload.buffer, payload.byteOffset, payload.length).toString()
}
