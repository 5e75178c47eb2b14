import { annotate } from '../../engine/http/fetch-response.ts'
import { BYPASS_MARK } from '../../engine/http/markers.ts'
import { PASSTHROUGH } from '../../engine/outcome.ts'
import { pageUrl, web } from '../../engine/runtime/platform.ts'
import type { HttpResponse } from './http-response.ts'

export const REQUEST_INTENTION_HEADER_NAME = 'x-msw-intention'
export const RequestIntention = { passthrough: 'passthrough' } as const

export type BypassRequestInput = string | URL | Request

/** Returned from a resolver, it sends the request to the real server. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- it fits a resolver of any body
export function passthrough(): HttpResponse<any> {
  const headers = { [REQUEST_INTENTION_HEADER_NAME]: RequestIntention.passthrough }
  return annotate(new web.Response(null, { status: 302, statusText: 'Passthrough', headers }), {
    outcome: () => PASSTHROUGH,
  })
}

/** It also knows a clone of what `passthrough()` gave. */
export function isPassthroughResponse(response: Response): boolean {
  return response.status === 302 && response.headers.get(REQUEST_INTENTION_HEADER_NAME) === RequestIntention.passthrough
}

/** A request that no handler will see. Pass it to `fetch`. */
export function bypass(input: BypassRequestInput, init?: RequestInit): Request {
  const isRequest = typeof input === 'object' && 'clone' in input
  if (isRequest && input.bodyUsed) {
    throw new TypeError(
      `[mockloom] Cannot bypass ${input.method} ${input.url}: its body has been read. ` +
        'Read `request.clone()`, and pass the request itself to `bypass`.',
    )
  }
  const request = new web.Request(isRequest ? input.clone() : new web.URL(String(input), pageUrl()), init)
  request.headers.append('accept', BYPASS_MARK)
  return request
}
