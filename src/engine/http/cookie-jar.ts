import { joinCookiePairs, splitCookiePairs } from './cookies.ts'
import { type HeaderList, headerValues, withHeader } from './headers.ts'
import { web } from '../runtime/platform.ts'
import { isPageOrigin } from '../url/origin.ts'
import type { IncomingRequest } from './request.ts'

interface StoredCookie {
  readonly name: string
  readonly value: string
  readonly domain: string
  readonly hostOnly: boolean
  readonly path: string
  /** Absent for a session cookie. */
  readonly expires?: number
  /** The page's `document.cookie` took it too, and is where the app may change or delete it. */
  readonly inDocument: boolean
}

const STORAGE_KEY = 'mockloom-cookies'
const STORAGE_VERSION = 1

/** Replays the cookies that mocked responses set, as a browser would have. */
export class CookieJar {
  #cookies: StoredCookie[] = []
  #persistent = false
  /** What storage held when it was last read or written. */
  #storedText: string | null = null

  /** Shares the cookies that `document.cookie` cannot hold, such as HttpOnly ones, with later loads and other tabs. */
  keepInStorage(): void {
    this.#persistent = true
  }

  /** Adds the page's cookies and the stored ones to those that the client sent itself. */
  addTo(request: IncomingRequest): void {
    const credentials = request.description.settings?.credentials
    if (credentials === 'omit') return
    this.#load()
    const page = documentCookies()
    if (this.#cookies.length === 0 && page.size === 0) return

    const host = new web.URL(request.origin).hostname
    const stored = this.#cookies
      .filter((cookie) => appliesTo(cookie, host, request.path) && (!cookie.inDocument || page.has(cookie.name)))
      .map(({ name, value, inDocument }): [string, string] => [name, (inDocument && page.get(name)) || value])
    const sendsPageCookies = credentials === 'include' || isPageOrigin(request.origin)
    const sent = splitCookiePairs(request.header('cookie') ?? '')
    const merged = new Map([...(sendsPageCookies ? page : []), ...stored, ...sent])
    if (merged.size > sent.length) request.headers = withHeader(request.headers, 'cookie', joinCookiePairs(merged))
  }

  takeFrom(request: IncomingRequest, responseHeaders: HeaderList): void {
    if (request.description.settings?.credentials === 'omit') return
    for (const line of headerValues(responseHeaders, 'set-cookie')) {
      const cookie = parseSetCookie(line, request)
      if (!cookie) continue
      this.#load()
      const others = this.#cookies.filter(
        ({ name, domain, path }) => name !== cookie.name || domain !== cookie.domain || path !== cookie.path,
      )
      // Longest path last, so that the most specific cookie of a name is the one that stays in a Map.
      this.#cookies = [...others, cookie].filter(isFresh).sort((a, b) => a.path.length - b.path.length)
      this.#save()
    }
  }

  /** Forgets the mocked cookies, and takes back those that the page got. */
  clear(): void {
    for (const { name, path, domain, hostOnly, inDocument } of this.#cookies) {
      if (!inDocument) continue
      const expired = `${name}=; Expires=Thu, 01 Jan 1970 00:00:00 GMT${hostOnly ? '' : `; Domain=${domain}`}`
      // One that named no path went to the page's root.
      for (const place of [path, '/']) offerToDocument(`${expired}; Path=${place}`, name, '')
    }
    this.#cookies = []
    this.#save()
  }

  #load(): void {
    if (!this.#persistent) return
    try {
      const text = localStorage.getItem(STORAGE_KEY)
      if (text === this.#storedText) return
      this.#storedText = text
      const { version, cookies } = JSON.parse(text ?? '{}') as { version?: number; cookies: StoredCookie[] }
      this.#cookies = version === STORAGE_VERSION ? cookies.filter(isWellFormed) : []
    } catch {
      // Storage is forbidden here, or holds something else. The cookies in memory serve.
    }
  }

  #save(): void {
    if (!this.#persistent) return
    try {
      const text = JSON.stringify({ version: STORAGE_VERSION, cookies: this.#cookies })
      localStorage.setItem(STORAGE_KEY, text)
      this.#storedText = text
    } catch {
      // Storage is forbidden or full, so the cookies last as long as the page.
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
    if (hasDocument() && !/;\s*httponly\s*(;|$)/i.test(line)) {
      // Without a path the browser would tie the cookie to the folder of the page that happens to be open.
      document.cookie = /;\s*path\s*=/i.test(line) ? line : `${line}; Path=/`
    }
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
    expires: Number.isNaN(expires) ? undefined : expires,
    inDocument: offerToDocument(line, name, value),
  }
}

function isFresh({ expires }: StoredCookie): boolean {
  return (expires ?? Infinity) > Date.now()
}

function isWellFormed({ name, value, domain, path }: StoredCookie): boolean {
  return [name, value, domain, path].every((field) => typeof field === 'string')
}

function appliesTo(cookie: StoredCookie, host: string, path: string): boolean {
  return (
    isFresh(cookie) &&
    (cookie.hostOnly ? host === cookie.domain : isWithin(host, cookie.domain)) &&
    `${path}/`.startsWith(cookie.path.endsWith('/') ? cookie.path : `${cookie.path}/`)
  )
}

function isWithin(host: string, domain: string): boolean {
  return host === domain || host.endsWith(`.${domain}`)
}
