import { joinCookiePairs, splitCookiePairs } from './cookies.ts'
import { type HeaderList, headerValues, withHeader } from './headers.ts'
import { pageUrl, web } from './platform.ts'
import type { IncomingRequest } from './request.ts'

interface StoredCookie {
  readonly name: string
  readonly value: string
  readonly domain: string
  readonly hostOnly: boolean
  readonly path: string
  readonly expires: number
  /** The page's `document.cookie` took it too, and is where the app may change or delete it. */
  readonly inDocument: boolean
}

/** Replays the cookies that mocked responses set, as a browser would have. */
export class CookieJar {
  #cookies: StoredCookie[] = []

  /** Adds the page's cookies and the stored ones to those that the client sent itself. */
  addTo(request: IncomingRequest): void {
    const credentials = request.description.settings?.credentials
    if (credentials === 'omit') return
    const page = documentCookies()
    if (this.#cookies.length === 0 && page.size === 0) return

    const host = new web.URL(request.origin).hostname
    const stored = this.#cookies
      .filter((cookie) => appliesTo(cookie, host, request.path) && (!cookie.inDocument || page.has(cookie.name)))
      .map(({ name, value, inDocument }): [string, string] => [name, (inDocument && page.get(name)) || value])
    const sendsPageCookies = credentials === 'include' || `${pageUrl()}/`.startsWith(`${request.origin}/`)
    const sent = splitCookiePairs(request.header('cookie') ?? '')
    const merged = new Map([...(sendsPageCookies ? page : []), ...stored, ...sent])
    if (merged.size > sent.length) request.headers = withHeader(request.headers, 'cookie', joinCookiePairs(merged))
  }

  takeFrom(request: IncomingRequest, responseHeaders: HeaderList): void {
    if (request.description.settings?.credentials === 'omit') return
    for (const line of headerValues(responseHeaders, 'set-cookie')) {
      const cookie = parseSetCookie(line, request)
      if (!cookie) continue
      const others = this.#cookies.filter(
        ({ name, domain, path }) => name !== cookie.name || domain !== cookie.domain || path !== cookie.path,
      )
      // Longest path last, so that the most specific cookie of a name is the one that stays in a Map.
      this.#cookies = [...others, cookie].sort((a, b) => a.path.length - b.path.length)
    }
  }
}

export function hasDocument(): boolean {
  return typeof document !== 'undefined'
}

function documentCookies(): Map<string, string> {
  try {
    return new Map(hasDocument() ? splitCookiePairs(document.cookie) : [])
  } catch {
    // A sandboxed frame may not touch cookies.
    return new Map()
  }
}

function offerToDocument(line: string, name: string, value: string): boolean {
  try {
    if (hasDocument() && !/;\s*httponly\s*(;|$)/i.test(line)) document.cookie = line
  } catch {
    return false
  }
  return documentCookies().get(name) === value
}

function parseSetCookie(line: string, request: IncomingRequest): StoredCookie | undefined {
  const [pair, ...rest] = splitCookiePairs(line)
  if (!pair) return undefined
  const [name, value] = pair
  const attributes = new Map(rest.map(([key, text]) => [key.toLowerCase(), text]))
  const host = new web.URL(request.origin).hostname
  const domain = attributes.get('domain')?.replace(/^\./, '').toLowerCase()
  if (domain && !isWithin(host, domain)) return undefined
  const path = attributes.get('path')
  const maxAge = Number.parseInt(attributes.get('max-age') ?? '', 10)
  const expires = Number.isNaN(maxAge) ? Date.parse(attributes.get('expires') ?? '') : Date.now() + maxAge * 1000
  return {
    name,
    value,
    domain: domain || host,
    hostOnly: !domain,
    path: path?.startsWith('/') ? path : request.path.slice(0, request.path.lastIndexOf('/')) || '/',
    expires: Number.isNaN(expires) ? Infinity : expires,
    inDocument: offerToDocument(line, name, value),
  }
}

function appliesTo(cookie: StoredCookie, host: string, path: string): boolean {
  return (
    cookie.expires > Date.now() &&
    (cookie.hostOnly ? host === cookie.domain : isWithin(host, cookie.domain)) &&
    `${path}/`.startsWith(cookie.path.endsWith('/') ? cookie.path : `${cookie.path}/`)
  )
}

function isWithin(host: string, domain: string): boolean {
  return host === domain || host.endsWith(`.${domain}`)
}
