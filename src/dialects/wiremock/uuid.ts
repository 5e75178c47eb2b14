import { web } from '../../engine/platform.ts'

export function isUuid(text: string): boolean {
  return /^[\da-f]{1,8}(-[\da-f]{1,4}){3}-[\da-f]{1,12}$/i.test(text)
}

/** Lays out the first 30 hexadecimal digits as a UUID of version 4. */
export function uuidFromHex(hex: string): string {
  return hex.replace(/^(.{8})(.{4})(.{3})(.{3})(.{12}).*/, '$1-$2-4$3-8$4-$5')
}

/** `crypto.randomUUID` is missing from pages that are not served securely. */
export function randomUuid(): string {
  const words = Array.from(web.crypto.getRandomValues(new Uint32Array(4)), (word) => word.toString(16).padStart(8, '0'))
  return uuidFromHex(words.join(''))
}

/** WireMock's clients expect a UUID where the engine has a shorter id. */
export function requestUuid(id: string): string {
  return uuidFromHex(id.slice(0, 8) + id.slice(8).padStart(22, '0'))
}
