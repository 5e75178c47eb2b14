import type { Bytes, Content } from '../../engine/http/bytes.ts'
import type { ChunkSource } from '../../engine/http/chunks.ts'
import type { BodySink, PassthroughWatcher } from '../../engine/outcome.ts'
import { type Channel, type Line, textOf } from './line.ts'
import { type BodyForm, readError, writeError } from './protocol.ts'

/** A longer body travels in pieces, so that it does not hold up the other requests. */
const MAX_INLINE_LENGTH = 1024 * 1024
/** How far a sender may run ahead of its reader. */
const WINDOW = 256 * 1024
/** A real server's body is not slowed down for the journal's sake, so only this much of it is copied. */
const MAX_COPIED_BYTES = 16 * 1024 * 1024

/** The form in which this content fits into a message's payload, if it does. */
export function inlineForm(content: Content): BodyForm | undefined {
  if (content.length > MAX_INLINE_LENGTH) return undefined
  return typeof content === 'string' ? 'text' : 'bytes'
}

/** Sends the chunks, no faster than the other side takes them. Send the number that it gives in this same turn. */
export function offerBody(line: Line, source: ChunkSource): number {
  const id = line.nextId()
  let credit = WINDOW
  let stopped = false
  let resume: (() => void) | undefined
  const stop = (reason: Error): void => {
    stopped = true
    line.leave(id)
    source.cancel?.(reason)
    resume?.()
  }
  line.join(id, {
    hear(message): void {
      if (message.type !== 'taken') return stop(new Error('The client stopped reading.'))
      credit += message.bytes
      resume?.()
    },
    lost: stop,
  })
  const pump = async (): Promise<void> => {
    for (let chunk = await source.read(); chunk; chunk = await source.read()) {
      for (let start = 0; start < chunk.length && !stopped; start += WINDOW) {
        const piece = chunk.subarray(start, start + WINDOW)
        line.send(id, { type: 'chunk' }, piece)
        credit -= piece.length
        while (credit <= 0 && !stopped) await new Promise<void>((resolve) => (resume = resolve))
      }
      if (stopped) return
    }
  }
  pump().then(
    () => line.leave(id) && line.send(id, { type: 'end' }),
    (error: unknown) => line.leave(id) && line.send(id, { type: 'fail', error: writeError(error) }),
  )
  return id
}

/** The body of a message. Call it in the turn in which the message came. */
export function takeBody(line: Line, form: BodyForm, payload: Bytes): Content | ChunkSource {
  if (typeof form === 'number') return takeChunks(line, form)
  return form === 'text' ? textOf(payload) : payload
}

function takeChunks(line: Line, id: number): ChunkSource {
  const queue: Bytes[] = []
  let taken = 0
  let ending: { readonly error?: unknown } | undefined
  let wake: (() => void) | undefined
  const end = (how: { readonly error?: unknown }): void => {
    ending ??= how
    line.leave(id)
    wake?.()
  }
  line.join(id, {
    hear(message, payload): void {
      if (message.type !== 'chunk') return end(message.type === 'fail' ? { error: readError(message.error) } : {})
      queue.push(payload)
      wake?.()
    },
    lost: (error) => end({ error }),
  })
  return {
    async read(): Promise<Bytes | undefined> {
      while (queue.length === 0 && !ending) await new Promise<void>((resolve) => (wake = resolve))
      const chunk = queue.shift()
      if (!chunk && ending && 'error' in ending) throw ending.error
      if (chunk && !ending && (taken += chunk.length) >= WINDOW / 2) {
        line.send(id, { type: 'taken', bytes: taken })
        taken = 0
      }
      return chunk
    },
    cancel(reason): void {
      if (!ending) line.send(id, { type: 'cancel' })
      end({ error: reason ?? new Error('[mockloom] The request is over, so the rest of its body was not sent.') })
    },
  }
}

/** The preload's side of a passthrough: it tells the mocks what the real server did. */
export function reportPassthrough(line: Line, id: number): PassthroughWatcher {
  const fail = (error: unknown): void => line.send(id, { type: 'fail', error: writeError(error) })
  return {
    fail,
    respond({ status, statusText, headers }, decoded): BodySink {
      let copied = 0
      line.send(id, { type: 'real', head: { status, statusText, headers }, decoded })
      return {
        write: (chunk) =>
          void ((copied += chunk.length) <= MAX_COPIED_BYTES && line.send(id, { type: 'chunk' }, chunk)),
        end: () => (copied <= MAX_COPIED_BYTES ? line.send(id, { type: 'end' }) : fail('The body is over 16 MiB.')),
        fail,
      }
    },
  }
}

/** The mocks' side of the same. */
export function followPassthrough(line: Line, id: number, watcher: PassthroughWatcher | undefined): Channel {
  let sink: BodySink | undefined
  const fail = (error: Error): void => (sink ?? watcher)?.fail(error)
  return {
    hear(message, payload): void {
      if (message.type === 'real') sink = watcher?.respond(message.head, message.decoded)
      else if (message.type === 'chunk') sink?.write(payload)
      else if (message.type === 'end' && line.leave(id)) sink?.end()
      else if (message.type === 'fail' && line.leave(id)) fail(readError(message.error))
    },
    lost: fail,
  }
}
