import type { Bytes } from './bytes.ts'
import type { BodySink } from '../outcome.ts'
import { chunksOf, streamOf } from './chunks.ts'

/** As much as a socket's buffer would take, so that a small body ends even if the client never reads it. */
const READ_AHEAD = 64 * 1024

/** The same stream, with its back-pressure, errors and cancellation, and a copy of each chunk for the sink. */
export function tapStream(stream: ReadableStream<Uint8Array>, sink: BodySink): ReadableStream<Bytes> {
  const source = chunksOf(stream)
  let open = true
  const close = (report: () => void): void => {
    if (open) report()
    open = false
  }
  return streamOf(
    {
      read: () =>
        source.read().then(
          (chunk) => {
            if (!chunk) close(() => sink.end())
            else if (open) sink.write(chunk)
            return chunk
          },
          (error: unknown) => {
            close(() => sink.fail(error))
            throw error
          },
        ),
      cancel(reason): void {
        source.cancel?.(reason)
        close(() => sink.fail(reason))
      },
    },
    READ_AHEAD,
  )
}

export function joinSinks(sinks: readonly BodySink[]): BodySink {
  return {
    write: (chunk) => sinks.forEach((sink) => sink.write(chunk)),
    end: () => sinks.forEach((sink) => sink.end()),
    fail: (error) => sinks.forEach((sink) => sink.fail(error)),
  }
}
