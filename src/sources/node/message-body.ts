import type { Readable, Writable } from 'node:stream'
import { type Bytes, toBytes } from '../../engine/http/bytes.ts'
import type { ChunkSource } from '../../engine/http/chunks.ts'

/** How much of a body that nobody is reading is kept for a late reader, once it has to keep moving. */
const UNREAD_LIMIT = 32 * 1024 * 1024

/** A Node stream's chunks, taken no faster than they are asked for. */
export class MessageBody implements ChunkSource {
  readonly #message: Readable
  #queue: Bytes[] = []
  #queued = 0
  #draining = false
  #ending: { readonly error?: unknown } | undefined
  #wake: (() => void) | undefined

  constructor(message: Readable) {
    this.#message = message
    message.on('data', (chunk: Buffer) => this.#take(chunk))
    message.on('end', () => this.#end({}))
    message.on('error', (error) => this.fail(error))
    message.on('close', () => this.#ending ?? this.fail(abortedError()))
    // Node's server throws away the body of a request that has been answered before its first read.
    message.read(0)
  }

  async read(): Promise<Bytes | undefined> {
    while (this.#queue.length === 0 && !this.#ending) {
      this.#message.resume()
      await new Promise<void>((resolve) => (this.#wake = resolve))
    }
    const chunk = this.#queue.shift()
    if (!chunk && this.#ending && 'error' in this.#ending) throw this.#ending.error
    this.#queued -= chunk?.length ?? 0
    return chunk
  }

  cancel(): void {
    this.#message.destroy()
  }

  /** Takes the rest whether or not it is read, so that its sender can finish. */
  drain(): void {
    this.#draining = true
    this.#message.resume()
  }

  fail(error: unknown = abortedError()): void {
    this.#end({ error })
  }

  #take(chunk: Buffer): void {
    if (this.#ending) return
    this.#queue.push(toBytes(chunk))
    this.#queued += chunk.length
    if (this.#queued > UNREAD_LIMIT && this.#draining) {
      this.#queue = []
      this.fail(new Error('[mockloom] The response has ended, and more than 32 MiB of this request went unread.'))
    } else if (!this.#wake && !this.#draining) this.#message.pause()
    this.#notify()
  }

  #end(ending: { readonly error?: unknown }): void {
    this.#ending ??= ending
    this.#notify()
  }

  #notify(): void {
    this.#wake?.()
    this.#wake = undefined
  }
}

/**
 * Writes every chunk, no faster than `target` takes them, and leaves it open. If `target` closes first, the
 * source is cancelled and the result is false. It rejects when the source fails.
 */
export async function pump(source: ChunkSource, target: Writable): Promise<boolean> {
  let closed = target.destroyed
  let resume: (() => void) | undefined
  const onDrain = (): void => resume?.()
  const onClose = (): void => {
    closed = true
    source.cancel?.(abortedError())
    resume?.()
  }
  if (closed) onClose()
  target.on('drain', onDrain).on('close', onClose)
  try {
    while (!closed) {
      const chunk = await source.read()
      if (!chunk || closed) break
      if (!target.write(chunk)) await new Promise<void>((resolve) => (resume = resolve))
    }
    return !closed
  } finally {
    target.off('drain', onDrain).off('close', onClose)
  }
}

function abortedError(): Error {
  return Object.assign(new Error('aborted'), { code: 'ECONNRESET' })
}
