import { type Bytes, concatBytes, type Content, toBytes } from '../http/bytes.ts'

/** The start of a body, as much as the journal may keep. */
export class KeptBody {
  /** Some of the body is missing: it was over the limit, or it broke off. */
  truncated = false
  size = 0
  #content: Content | undefined
  #chunks: Bytes[] | undefined

  /** Keeps a body that is all there. */
  static of(content: Content, limit: number): KeptBody {
    const kept = new KeptBody()
    // Three bytes for each UTF-16 unit is the most that text can take, so short text needs no encoding.
    if (typeof content === 'string' && content.length * 3 <= limit) {
      kept.#content = content
      kept.size = content.length
    } else kept.add(toBytes(typeof content === 'string' ? content.slice(0, limit + 1) : content), limit)
    return kept
  }

  get content(): Content {
    return (this.#content ??= concatBytes(this.#chunks ?? []))
  }

  /** Copies the chunk, since its owner may reuse it and a view would hold on to all of its buffer. */
  add(chunk: Bytes, limit: number): number {
    const taken = Math.min(chunk.length, limit - this.size)
    if (taken < chunk.length) this.truncated = true
    if (taken <= 0) return 0
    ;(this.#chunks ??= []).push(new Uint8Array(chunk.subarray(0, taken)))
    this.#content = this.#chunks.length === 1 ? this.#chunks[0] : undefined
    this.size += taken
    return taken
  }
}
