import { type Bytes, type Content, concatBytes, toBytes, toText } from './bytes.ts'
import type { MaybePromise } from '../runtime/maybe-async.ts'
import { type ChunkSource, chunksOf, streamOf } from './chunks.ts'

/** Past this many bytes a streaming body is no longer kept for a second reader. */
const REPLAY_LIMIT = 32 * 1024 * 1024

export type BodyInput = Content | ChunkSource | ReadableStream<Uint8Array>

/** A request's body, which conditions, resolvers, the journal and a passthrough can each read from the start. */
export class RequestBody {
  #content: Content | undefined
  readonly #source: ChunkSource | undefined
  #chunks: Bytes[] = []
  #forgottenChunks = 0
  #received = 0
  #ended = false
  #pulling: Promise<void> | undefined
  #collectors = 0
  #failure: { readonly error: unknown } | undefined

  constructor(input: BodyInput) {
    if (typeof input === 'string' || ArrayBuffer.isView(input)) this.#content = input
    else this.#source = 'getReader' in input ? chunksOf(input) : input
  }

  /** The whole body, once all of it has arrived. */
  get content(): Content | undefined {
    if (this.#content === undefined && this.#ended && this.replayable) {
      this.#content = this.#chunks.length === 1 ? this.#chunks[0] : concatBytes(this.#chunks)
    }
    return this.#content
  }

  get replayable(): boolean {
    return this.#forgottenChunks === 0
  }

  /** What broke the body on its sender's side, once a read has met it. */
  get failure(): { readonly error: unknown } | undefined {
    return this.#failure
  }

  /** The whole body, however large. */
  load(): MaybePromise<Content> {
    return this.content ?? this.#collect(Infinity).then(() => this.content ?? Promise.reject(replayError()))
  }

  /** The whole body if it has at most `limit` bytes; otherwise a start that is longer than that. */
  prefetch(limit: number): MaybePromise<Content> {
    return this.content ?? this.#collect(limit).then(() => this.content ?? concatBytes(this.#chunks, limit + 1))
  }

  /** The text of a body that has been loaded. */
  text(): string {
    return toText(this.content ?? '')
  }

  /** Reads from the start, no faster than the caller asks. */
  reader(): ChunkSource {
    if (!this.#source) {
      const pending = this.#content?.length ? [toBytes(this.#content)] : []
      return { read: () => Promise.resolve(pending.pop()) }
    }
    let position = 0
    return {
      read: async (): Promise<Bytes | undefined> => {
        while (position >= this.#forgottenChunks + this.#chunks.length && !this.#ended) await this.#pull()
        if (position < this.#forgottenChunks) throw replayError()
        const chunk = this.#chunks[position++ - this.#forgottenChunks]
        if (chunk && this.#received > REPLAY_LIMIT && this.#collectors === 0) {
          this.#chunks = this.#chunks.slice(position - this.#forgottenChunks)
          this.#forgottenChunks = position
        }
        return chunk
      },
    }
  }

  /** Cancelling the stream leaves the body to its other readers. */
  stream(): ReadableStream<Bytes> {
    return streamOf(this.reader())
  }

  /** Tells the sender that no one will read the rest. */
  cancel(reason?: unknown): void {
    if (!this.#ended) this.#source?.cancel?.(reason)
  }

  async #collect(limit: number): Promise<void> {
    if (!this.replayable) throw replayError()
    this.#collectors++
    try {
      while (!this.#ended && this.#received <= limit) await this.#pull()
    } finally {
      this.#collectors--
    }
  }

  /** A failed pull stays in place, so every reader meets the same error. */
  #pull(): Promise<void> {
    return (this.#pulling ??= (this.#source as ChunkSource).read().then(
      (chunk) => {
        this.#pulling = undefined
        if (!chunk) this.#ended = true
        else if (chunk.length > 0) {
          this.#chunks.push(chunk)
          this.#received += chunk.length
        }
      },
      (error: unknown) => {
        this.#failure = { error }
        throw error
      },
    ))
  }
}

function replayError(): Error {
  return new Error(
    '[mockloom] This request body is larger than 32 MiB and has been read once already, so its start is gone. ' +
      'Read it in one place only, or read `request.clone()` before you call `passthrough()`.',
  )
}
