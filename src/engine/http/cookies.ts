import { decodeComponent } from '../url/encoding.ts'

/** The first cookie of each name wins, as the most specific one is sent first. */
export function parseCookieHeader(header: string | undefined): Record<string, string> {
  const cookies = new Map<string, string>()
  for (const [name, value] of splitCookiePairs(header ?? '')) {
    if (!cookies.has(name)) cookies.set(name, decodeComponent(value.replace(/^"(.*)"$/, '$1')))
  }
  return Object.fromEntries(cookies)
}

/** The `name=value` pairs of a `Cookie` header, with values as they were sent. */
export function splitCookiePairs(header: string): [name: string, value: string][] {
  return header.split(';').flatMap((pair): [string, string][] => {
    const equals = pair.indexOf('=')
    return equals === -1 ? [] : [[pair.slice(0, equals).trim(), pair.slice(equals + 1).trim()]]
  })
}

export function joinCookiePairs(pairs: Iterable<readonly [string, string]>): string | undefined {
  return Array.from(pairs, ([name, value]) => `${name}=${value}`).join('; ') || undefined
}
