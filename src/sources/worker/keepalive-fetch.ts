import { patch, type Undo } from '../../engine/runtime/patch.ts'

/** Firefox sends a `keepalive` fetch around the worker, so there it is sent as a plain one. */
export function dropKeepalive(): Undo | undefined {
  if (!navigator.userAgent.includes('Gecko/')) return undefined
  let attached = true
  const apply = async (
    real: typeof fetch,
    self: unknown,
    [input, init]: Parameters<typeof fetch>,
  ): Promise<Response> => {
    if (!attached || !(init?.keepalive ?? (input as Request | undefined)?.keepalive))
      return real.call(self, input, init)
    const request = new Request(input, init)
    // Any options reset these two.
    const { referrer, referrerPolicy } = request
    return real(request, { keepalive: false, referrer, referrerPolicy })
  }
  const undo = patch(globalThis, 'fetch', new Proxy(fetch, { apply }))
  return () => {
    attached = false
    undo()
  }
}
