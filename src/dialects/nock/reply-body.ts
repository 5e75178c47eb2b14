import { type Bytes, concatBytes, type Content, toBytes } from '../../engine/http/bytes.ts'
import { type ChunkSource, chunksOf, streamOf } from '../../engine/http/chunks.ts'
import type { MockResponse } from '../../engine/outcome.ts'
import { web } from '../../engine/runtime/platform.ts'
import { RequestBody } from '../../engine/http/request-body.ts'
import { isBinary } from '../../match/kind.ts'
import { preview } from '../../match/preview.ts'
import { hasHeader, type RawHeaders } from './headers.ts'
import { fromHex } from './request-body.ts'

type Chunk = string | Uint8Array

/** What streams of every age have. */
interface EventStream {
  on(name: string, listener: (value: never) => void): void
  pause(): void
  resume(): void
  destroy?(): void
}

type NodeStream = Partial<EventStream & AsyncIterable<Chunk>>

export function isStream(body: unknown): body is NodeStream {
  return (
    typeof body === 'object' &&
    body !== null &&
    ('getReader' in body || Symbol.asyncIterator in body || isEventStream(body))
  )
}

/** Turns a plain value into JSON, and says so in `headers` unless they or the defaults name a type. */
export function settleBody(body: unknown, headers: RawHeaders, defaults: RawHeaders): unknown {
  if (isStream(body)) {
    // It may fail before it is read, as a missing file does. Reading it then gives the error.
    body.on?.('error', () => {})
    return body
  }
  if (body === undefined || typeof body === 'string' || isBinary(body)) return body
  const isNamed = (name: string): boolean => hasHeader(headers, name) || hasHeader(defaults, name)
  if (Array.isArray(body) && isNamed('content-encoding') && body.every((chunk) => bytesOfChunk(chunk))) return body
  let json: string
  try {
    json = JSON.stringify(body)
  } catch (cause) {
    throw new Error('Error encoding response body into JSON', { cause })
  }
  if (!isNamed('content-type')) headers.push('Content-Type', 'application/json')
  return json
}

/** `body` has been settled. An array is the chunks of a compressed body, as the recorder writes them. */
export function toContent(body: unknown): Content | null {
  if (Array.isArray(body)) return concatBytes(body.flatMap((chunk) => bytesOfChunk(chunk) ?? []))
  if (isBinary(body)) return toBytes(body)
  return typeof body === 'string' ? body : null
}

/** A stream can be read only once, so one that answers several requests is kept for the later ones. */
const replays = new WeakMap<object, RequestBody>()

export function toChunks(body: unknown, isReused: boolean): ChunkSource {
  if (!isStream(body)) return new RequestBody(toContent(body) ?? '').reader()
  if (isReused && !replays.has(body)) replays.set(body, new RequestBody(chunksOfStream(body)))
  return replays.get(body)?.reader() ?? chunksOfStream(body)
}

function chunksOfStream(body: NodeStream): ChunkSource {
  if ('getReader' in body) return chunksOf(body as unknown as ReadableStream<Uint8Array>)
  const iterator = body[Symbol.asyncIterator]?.()
  if (!iterator) return chunksOfEvents(body as EventStream)
  return {
    read: () => iterator.next().then((step) => (step.done ? undefined : streamedBytes(step.value))),
    cancel: () => body.destroy?.(),
  }
}

/** The body, which starts when `ready` has resolved. `onEnd` is called as its last byte leaves. */
export function streamAfter(
  ready: Promise<unknown> | undefined,
  chunks: ChunkSource,
  onEnd: () => void,
  onError: (error: unknown) => void,
): MockResponse['body'] {
  const read = async (): Promise<Bytes | undefined> => {
    await ready
    try {
      const chunk = await chunks.read()
      if (!chunk) onEnd()
      return chunk
    } catch (error) {
      onError(error)
      throw error
    }
  }
  return streamOf({ read, cancel: (reason) => chunks.cancel?.(reason) })
}

function streamedBytes(chunk: unknown): Bytes {
  if (typeof chunk === 'string' || isBinary(chunk)) return toBytes(chunk)
  throw new TypeError(`[mockloom] A reply's stream gave ${preview(chunk)}. Let it give text or bytes.`)
}

function isEventStream({ on, pause, resume }: NodeStream): boolean {
  return [on, pause, resume].every((method) => typeof method === 'function')
}

/** For the streams of older libraries, which cannot be iterated. */
function chunksOfEvents(stream: EventStream): ChunkSource {
  const start = (controller: ReadableStreamDefaultController<Uint8Array>): void => {
    stream.on('data', (chunk: Chunk) => {
      controller.enqueue(toBytes(chunk))
      stream.pause()
    })
    stream.on('end', () => controller.close())
    stream.on('error', (error: unknown) => controller.error(error))
  }
  const source = chunksOf(new web.ReadableStream({ start, pull: () => stream.resume() }))
  return { read: () => source.read(), cancel: () => stream.destroy?.() }
}

function bytesOfChunk(chunk: unknown): Bytes | undefined {
  return typeof chunk === 'string' ? fromHex(chunk) : isBinary(chunk) ? toBytes(chunk) : undefined
}
