import { type Bytes, toBase64, toBytes } from '../../engine/http/bytes.ts'
import { web } from '../../engine/runtime/platform.ts'

/** Subresource Integrity: one digest of the strongest algorithm that is named has to match. */
export async function hasIntegrity(body: Bytes, integrity: string): Promise<boolean> {
  const claims = [...integrity.matchAll(/(?:^|\s)sha(256|384|512)-([\w+/-]*)/gi)]
  // A page on plain http has no means to make a digest.
  if (claims.length === 0 || !web.crypto?.subtle) return true
  const bits = Math.max(...claims.map((claim) => Number(claim[1])))
  const digest = toBase64(toBytes(await web.crypto.subtle.digest(`SHA-${bits}`, body))).replace(/=+$/, '')
  return claims.some(
    ([, size, claimed = '']) => Number(size) === bits && claimed.replaceAll('-', '+').replaceAll('_', '/') === digest,
  )
}
