import { web } from '../runtime/platform.ts'

export type Bytes = Uint8Array<ArrayBuffer>

/** A body that is all there. Text stays text until something needs its UTF-8 bytes. */
export type Content = string | Bytes

let encoder: TextEncoder | undefined
let decoder: TextDecoder | undefined

export function toBytes(content: string | ArrayBufferView | ArrayBufferLike): Bytes {
  if (typeof content === 'string') return (encoder ??= new web.TextEncoder()).encode(content)
  return ArrayBuffer.isView(content)
    ? new Uint8Array(content.buffer as ArrayBuffer, content.byteOffset, content.byteLength)
    : new Uint8Array(content as ArrayBuffer)
}

export function toText(content: Content): string {
  return typeof content === 'string' ? content : (decoder ??= new web.TextDecoder()).decode(content)
}

/** The text, or nothing when the bytes are not UTF-8. Bytes that were cut may end within a character. */
export function toValidText(content: Content, isCut: boolean = false): string | undefined {
  try {
    return typeof content === 'string'
      ? content
      : new web.TextDecoder('utf-8', { fatal: true }).decode(content, { stream: isCut })
  } catch {
    return undefined
  }
}

export function byteLength(content: Content): number {
  return typeof content === 'string' && /[\u0080-\uffff]/.test(content) ? toBytes(content).length : content.length
}

/** A copy of the chunks, end to end, of at most `limit` bytes. */
export function concatBytes(chunks: readonly Bytes[], limit: number = Infinity): Bytes {
  const total = chunks.reduce((sum, chunk) => sum + chunk.length, 0)
  const joined = new Uint8Array(Math.min(total, limit))
  let offset = 0
  for (const chunk of chunks) {
    if (offset >= joined.length) break
    joined.set(chunk.subarray(0, joined.length - offset), offset)
    offset += chunk.length
  }
  return joined
}

export function toBase64(bytes: Bytes): string {
  let binary = ''
  for (let start = 0; start < bytes.length; start += 8192) {
    binary += String.fromCharCode(...bytes.subarray(start, start + 8192))
  }
  return btoa(binary)
}

export function fromBase64(text: string): Bytes {
  return Uint8Array.from(atob(text), (character) => character.charCodeAt(0))
}
