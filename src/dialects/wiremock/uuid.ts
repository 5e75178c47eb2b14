import { web } from '../../engine/runtime/platform.ts'

export function isUuid(text: string): boolean {
  return /^[\da-f]{1,8}(-[\da-f]{1,4}){3}-[\da-f]{1,12}$/i.test(text)
}

/** Lays out the first 30 hexadecimal digits as a UUID of version 4. */
function uuidFromHex(hex: string): string {
  return `${hex.slice(0, 8)}-${hex.slice(8, 12)}-4${hex.slice(12, 15)}-8${hex.slice(15, 18)}-${hex.slice(18, 30)}`
}

function hexOf(word: number): string {
  // In halves, since V8 is slow to print a number past 31 bits. The leading 1 keeps each half's zeros.
  return ((word >>> 16) | 0x10000).toString(16).slice(1) + ((word & 0xffff) | 0x10000).toString(16).slice(1)
}

/** The same UUID for the same text. It only has to tell a folder's mappings apart, so the hash is a plain one. */
export function uuidFromSeed(seed: string): string {
  let hex = ''
  for (const multiplier of [0x9e3779b1, 0x85ebca77, 0xc2b2ae3d, 0x27d4eb2f]) {
    let word = seed.length
    for (let index = 0; index < seed.length; index++) {
      word = Math.imul(word ^ seed.charCodeAt(index), multiplier)
      word ^= word >>> 15
    }
    hex += hexOf(word)
  }
  return uuidFromHex(hex)
}

/** `crypto.randomUUID` is missing from pages that are not served securely. */
export function randomUuid(): string {
  const words = Array.from(web.crypto.getRandomValues(new Uint32Array(4)), hexOf)
  return uuidFromHex(words.join(''))
}

/** WireMock's clients expect a UUID where the engine has a shorter id. */
export function requestUuid(id: string): string {
  return uuidFromHex(id.slice(0, 8) + id.slice(8).padStart(22, '0'))
}
