import type { Bytes } from '../../engine/http/bytes.ts'
import { decodeBytes } from '../../engine/http/content-encoding.ts'
import { builtin } from './builtins.ts'

/** Undoes a `content-encoding` at once. Throws past `limit` bytes, or on an encoding that Node lacks. */
export function decompress(bytes: Bytes, encoding: string, limit: number): Bytes {
  return decodeBytes(builtin('zlib'), bytes, encoding, limit)
}
