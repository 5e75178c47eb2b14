import { patch, type Undo } from '../../engine/runtime/patch.ts'

/** Firefox sends a `keepalive` fetch around the worker, so there it is sent as a plain one. */
export function dropKeepalive(): Undo | undefined {
  if (!navigator.userAgent.includes('Gecko/')) return undefined
  const real = fetch
  return patch(globalThis, 'fetch', async (...parameters: Parameters<typeof fetch>) => {
    const [input, init] = parameters
    if (!(init?.keepalive ?? (input as Request | undefined)?.keepalive)) return real(...parameters)
    const request = new Request(...parameters)
    // Any options reset these two.
    const { referrer, referrerPolicy } = request
    return real(request, { keepalive: false, referrer, referrerPolicy })
  })
}
