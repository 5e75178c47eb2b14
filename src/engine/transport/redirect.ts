import { type HeaderList, headerValue } from '../http/headers.ts'
import type { ResponseHead } from '../outcome.ts'
import { web } from '../runtime/platform.ts'
import { IncomingRequest } from '../http/request.ts'

export const MAX_REDIRECTS = 20

const BODY_HEADER = /^content-(encoding|language|length|location|type)$/i
const ORIGIN_BOUND_HEADER = /^(authorization|proxy-authorization|cookie|host)$/i

export function isRedirectStatus(status: number): boolean {
  return status === 301 || status === 302 || status === 303 || status === 307 || status === 308
}

/**
 * The request that follows a redirect by the Fetch standard, or nothing when this is no redirect.
 * It throws when the location cannot be followed.
 */
export function redirectOf(request: IncomingRequest, { status, headers }: ResponseHead): IncomingRequest | undefined {
  const location = isRedirectStatus(status) ? headerValue(headers, 'location') : undefined
  if (location === undefined) return undefined
  // A header's bytes come as Latin-1, and a location's are UTF-8.
  const escaped = location.replace(/[\u0080-\u00ff]/g, (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase()}`)
  const url = new web.URL(escaped, request.url)
  if (!/^https?:$/.test(url.protocol)) throw new Error('URL scheme must be a HTTP(S) scheme')
  if (url.username || url.password) throw new Error('cross origin not allowed for request mode "cors"')

  const { method, description } = request
  const becomesGet = status === 303 ? method !== 'GET' && method !== 'HEAD' : status < 303 && method === 'POST'
  let kept: HeaderList = description.headers ?? []
  if (becomesGet) kept = kept.filter(([name]) => !BODY_HEADER.test(name))
  if (url.origin !== request.origin) kept = kept.filter(([name]) => !ORIGIN_BOUND_HEADER.test(name))
  return new IncomingRequest({
    ...description,
    url,
    method: becomesGet ? 'GET' : method,
    headers: kept,
    body: becomesGet ? null : request.body,
  })
}
