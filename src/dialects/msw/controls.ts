import { standIn } from '../../engine/faults.ts'
import { BYPASS_MARK } from '../../engine/markers.ts'
import { PASSTHROUGH } from '../../engine/outcome.ts'
import { web } from '../../engine/platform.ts'

/** Returned from a resolver, it sends the request to the real server. */
export function passthrough(): Response {
  return standIn(PASSTHROUGH, { status: 302, statusText: 'Passthrough', headers: { 'x-msw-intention': 'passthrough' } })
}

/** A request that no handler will see. */
export function bypass(input: string | URL | Request, init?: RequestInit): Request {
  const request = new web.Request(input instanceof web.Request ? input.clone() : input, init)
  request.headers.append('accept', BYPASS_MARK)
  return request
}

export function delay(duration: number | 'real' | 'infinite' = 'real'): Promise<void> {
  return new Promise((resolve) => {
    if (duration !== 'infinite') setTimeout(resolve, duration === 'real' ? 5 : duration)
  })
}
