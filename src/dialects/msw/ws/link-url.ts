import { pathPattern } from '../../../engine/url/path-pattern.ts'
import type { UrlPattern } from '../../../engine/url/pattern.ts'
import { regExpPattern } from '../../../engine/url/regexp-pattern.ts'
import type { Path } from '../types.ts'

const SOCKET_IO = /^\/socket\.io\//

/** An `http:` link means its `ws:` twin, and Socket.IO's own path may be left out. */
export function linkPattern(url: Path): UrlPattern {
  if (url == null) throw new TypeError(`Expected a WebSocket server URL but got ${String(url)}`)
  if (typeof url !== 'string' && typeof url.exec !== 'function') {
    throw new TypeError(`Expected a WebSocket server URL to be a valid path but got ${typeof url}`)
  }
  const pattern = typeof url === 'string' ? pathPattern(url.replace(/^http(?=s?:)/, 'ws')) : regExpPattern(url, 'url')
  return {
    route: { origin: pattern.route.origin, segments: [], anchor: 'start' },
    match: (parts, settings) =>
      pattern.match(parts, settings) ??
      (SOCKET_IO.test(parts.path)
        ? pattern.match(
            { origin: parts.origin, path: parts.path.replace(SOCKET_IO, '/'), search: parts.search },
            settings,
          )
        : undefined),
    explain: (parts, settings) => pattern.explain(parts, settings),
  }
}
