import { type Bytes, toBytes } from '../../engine/bytes.ts'
import { builtin } from './builtins.ts'

/** Undoes a `content-encoding` at once. Throws past `limit` bytes, or on an encoding that Node lacks. */
export function decompress(bytes: Bytes, encoding: string, limit: number): Bytes {
  const zlib = builtin('zlib')
  const options = Number.isFinite(limit) ? { maxOutputLength: limit } : {}
  return encoding.split(',').reduceRight((packed, name) => {
    const coding = name.trim().toLowerCase()
    if (coding === 'identity') return packed
    return toBytes(coding === 'br' ? zlib.brotliDecompressSync(packed, options) : zlib.unzipSync(packed, options))
  }, bytes)
}
