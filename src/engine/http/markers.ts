import { joinCookiePairs, splitCookiePairs } from './cookies.ts'
import { type HeaderList, headerValue, listHeaders, toFetchHeaders, withHeader } from './headers.ts'
import type { Content } from './bytes.ts'
import type { IncomingRequest } from './request.ts'

export const SCOPE_HEADER = 'x-mockloom-scope'
export const SCOPE_COOKIE = 'mockloom-scope'
/** An `accept` value, since a header of our own would cost a CORS preflight. It is the one that MSW uses. */
export const BYPASS_MARK = 'msw/passthrough'

export function scopeIdOf(request: IncomingRequest): string | undefined {
  return (
    request.description.scopeId ??
    request.header(SCOPE_HEADER) ??
    (request.header('cookie')?.includes(SCOPE_COOKIE) ? request.cookies[SCOPE_COOKIE] : undefined)
  )
}

export function isBypassed(request: IncomingRequest): boolean {
  return request.header('accept')?.includes(BYPASS_MARK) ?? false
}

export function isLoopback(origin: string): boolean {
  return /^\w+:\/\/(([\w-]+\.)*localhost|127(\.\d+){3}|\[::1\])(:\d+)?$/.test(origin)
}

/**
 * The headers to send when a request passes through: the client's own, with what a resolver changed on
 * its `Request`, and without our marks. Only a loopback host, which may be the app under test, learns the scope.
 */
export function outgoingHeaders(request: IncomingRequest): HeaderList {
  let headers = withEdits(request)
  const accept = headerValue(headers, 'accept')
  if (accept?.includes(BYPASS_MARK)) {
    const kept = accept.split(',').filter((type) => type.trim() !== BYPASS_MARK)
    headers = withHeader(headers, 'accept', kept.join(',').trim() || undefined)
  }
  if (isLoopback(request.origin)) return headers
  const cookie = headerValue(headers, 'cookie')
  if (cookie?.includes(SCOPE_COOKIE)) {
    headers = withHeader(
      headers,
      'cookie',
      joinCookiePairs(splitCookiePairs(cookie).filter(([name]) => name !== SCOPE_COOKIE)),
    )
  }
  return headerValue(headers, SCOPE_HEADER) === undefined ? headers : withHeader(headers, SCOPE_HEADER, undefined)
}

/** The body to send when a request passes through, from its start. */
export function outgoingBody({ body, issuedRequest }: IncomingRequest): Content | ReadableStream<Uint8Array> | null {
  if (!body) return null
  // A resolver that read a clone of a huge body left the whole of it in the original.
  if (!body.replayable && issuedRequest?.body && !issuedRequest.bodyUsed) return issuedRequest.body
  return body.content ?? body.stream()
}

function withEdits(request: IncomingRequest): HeaderList {
  let headers = request.description.headers ?? []
  const edited = request.issuedRequest?.headers
  if (!edited) return headers
  const shown = toFetchHeaders(request.headers)
  for (const [name] of [...listHeaders(shown), ...listHeaders(edited)]) {
    if (edited.get(name) !== shown.get(name)) headers = withHeader(headers, name, edited.get(name) ?? undefined)
  }
  return headers
}
