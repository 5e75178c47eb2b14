import { overlay } from '../../engine/http/fetch-request.ts'
import { web } from '../../engine/runtime/platform.ts'
import type { IncomingRequest } from '../../engine/http/request.ts'
import type { Scope } from '../../engine/scope.ts'

/** Marks the handlers whose resolvers are in MSW 1's style. */
export const LEGACY: unique symbol = Symbol.for('mockloom.msw1')

/** Which MSW a suite was written for, as far as its handlers tell. */
export type Generation = 'msw1' | 'mixed' | 'later'

export function generationOf(scope: Scope): Generation {
  const handlers = scope.handlers()
  const legacy = handlers.filter((handler) => LEGACY in handler).length
  return legacy === 0 ? 'later' : legacy === handlers.length ? 'msw1' : 'mixed'
}

const URL_PARTS = 'href origin protocol host hostname port pathname search searchParams hash'

/**
 * The request for an `onUnhandledRequest` callback. MSW 1's `url` is a URL and the later ones' is a string,
 * so where there are handlers of MSW 1 it is a String object with the parts of a URL.
 */
export function requestForCallback(request: IncomingRequest, generation: Generation): Request {
  if (generation === 'later') return request.toRequest()
  const parsed = new web.URL(request.url)
  const parts = URL_PARTS.split(' ').map((part) => [part, parsed[part as keyof URL]])
  const url: unknown = Object.assign(new String(request.url), Object.fromEntries(parts))
  return overlay(request.toRequest().clone(), { url, id: request.id, cookies: request.cookies })
}
