import { builtin } from '../sources/node/builtins.ts'

/** Takes the same time however much of the secret was guessed. */
export function isSameSecret(given: string | Uint8Array | null | undefined, secret: string): boolean {
  const { createHash, timingSafeEqual } = builtin('crypto')
  const digest = (content: string | Uint8Array): Buffer => createHash('sha256').update(content).digest()
  return given != null && timingSafeEqual(digest(given), digest(secret))
}
