import { web } from '../runtime/platform.ts'
import { type Bytes, toBytes } from './bytes.ts'

/** A body that arrives over time. `read` gives nothing at the end, and is never called twice at once. */
export interface ChunkSource {
  read(): Promise<Bytes | undefined>
  cancel?(reason: unknown): void
}

export function chunksOf(stream: ReadableStream<Uint8Array>): ChunkSource {
  const reader = stream.getReader()
  return {
    // Handlers often enqueue strings, which a server would write as UTF-8.
    read: () => reader.read().then(({ done, value }) => (done ? undefined : toBytes(value))),
    cancel: (reason) => void reader.cancel(reason).catch(() => {}),
  }
}

/** A stream that reads from the source only when its own reader asks, or up to `readAhead` bytes before. */
export function streamOf(source: ChunkSource, readAhead: number = 0): ReadableStream<Bytes> {
  let cancelled = false
  let failure: { readonly error: unknown } | undefined
  return new web.ReadableStream<Bytes>(
    {
      async pull(controller): Promise<void> {
        if (!failure) {
          try {
            let chunk = await source.read()
            while (chunk?.length === 0) chunk = await source.read()
            if (cancelled) return
            return chunk ? controller.enqueue(chunk) : controller.close()
          } catch (error) {
            failure = { error }
          }
        }
        // A stream that errors drops its queue, so the failure waits until what came before it has been read.
        if (controller.desiredSize === readAhead) throw failure.error
      },
      cancel(reason): void {
        cancelled = true
        source.cancel?.(reason)
      },
    },
    { highWaterMark: readAhead, size: (chunk) => chunk.length },
  )
}
