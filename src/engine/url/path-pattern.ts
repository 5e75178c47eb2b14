import { pageUrl, web } from '../runtime/platform.ts'
import type { Difference } from '../rules/rule.ts'
import { originOf } from './origin.ts'
import { compileTokens, type PathMatcher } from './path-expression.ts'
import { routeOfPath, routeOfUrlEnd } from './path-route.ts'
import { parsePath, type Token } from './path-syntax.ts'
import { ANY_ROUTE, type MatchSettings, type Params, type Route, type UrlParts, type UrlPattern } from './pattern.ts'
import { matchPlainPath, type PlainPath, toPlainPath } from './plain-path.ts'
import { originDifferences, pathDifferences } from './url-difference.ts'

const LITERAL_ORIGIN = /^[a-z][a-z\d+.-]*:\/\/(?:\[[\da-f:.]+\]|[^/?#:*({\\]+)(?:\\?:\d+)?(?=[/?#]|$)/i
const OPEN_ORIGIN = /^(?:\*|\(\.\*\)|[^/]*:\/\/)/

/** A pattern in MSW's path language: absolute, relative, or with wildcards and parameters in its origin. */
export function pathPattern(source: string): UrlPattern {
  if (source.startsWith('//')) return new TokenPattern(`*:${source}`, 'open')
  if (source.startsWith('/')) return new TokenPattern(source, 'page')
  const origin = LITERAL_ORIGIN.exec(source)?.[0]
  if (origin) return new TokenPattern(source.slice(origin.length), { origin: canonicalOrigin(origin, source) })
  return OPEN_ORIGIN.test(source) ? new TokenPattern(source, 'open') : documentRelativePattern(source)
}

/** Where a pattern's origin comes from: the page, the pattern's own tokens, or a literal before them. */
type OriginKind = 'page' | 'open' | { readonly origin: string }

class TokenPattern implements UrlPattern {
  readonly route: Route
  readonly #source: string
  readonly #kind: OriginKind
  readonly #tokens: readonly Token[]
  readonly #plain: PlainPath | undefined
  #shown: string | undefined
  #matcher: PathMatcher | undefined
  #msw3Matcher: PathMatcher | undefined

  constructor(source: string, kind: OriginKind) {
    this.#source = source
    this.#kind = kind
    this.#tokens = parsePath(source)
    this.#plain = kind === 'open' ? undefined : toPlainPath(this.#tokens)
    this.route =
      kind === 'open'
        ? routeOfUrlEnd(this.#tokens)
        : routeOfPath(this.#tokens, kind === 'page' ? undefined : kind.origin)
  }

  match(url: UrlParts, settings: MatchSettings): Params | undefined {
    if (this.#kind === 'open') return this.#matchText(url.origin + url.path, settings)
    const origin = this.#origin(url, settings)
    return origin === undefined || origin === url.origin ? this.#matchText(url.path, settings) : undefined
  }

  explain(url: UrlParts, settings: MatchSettings): Difference[] {
    const shown = (this.#shown ??= this.#source.replace(/(?<!:\w+)\?.*|#.*/, '') || '/')
    if (this.#kind === 'open') {
      const [whole] = pathDifferences(shown.replace(/^[^/]*(\/\/[^/]*)?/, ''), url.path, isOpenSegment)
      return [{ part: 'URL', expected: shown, received: url.origin + url.path, distance: (whole?.distance ?? 0) + 0.2 }]
    }
    const origin = originDifferences(this.#origin(url, settings), url.origin)
    const pathMatches = origin.length > 0 && this.#matchText(url.path, settings) !== undefined
    return pathMatches
      ? origin
      : [...origin, ...pathDifferences(shown, url.path, isOpenSegment, settings.compat !== 'msw3')]
  }

  #origin(url: UrlParts, settings: MatchSettings): string | undefined {
    if (this.#kind !== 'page') return this.route.origin
    const base = baseOf(settings)
    if (base === undefined) return undefined
    const { origin } = new web.URL(base)
    return url.origin.startsWith('ws') ? origin.replace(/^http/, 'ws') : origin
  }

  #matchText(text: string, { compat }: MatchSettings): Params | undefined {
    if (this.#plain) return matchPlainPath(this.#plain, text, compat === 'msw3')
    return compat === 'msw3'
      ? (this.#msw3Matcher ??= compileTokens(this.#tokens, true))(text)
      : (this.#matcher ??= compileTokens(this.#tokens, false))(text)
  }
}

/** `users` or `../users` moves with the page, so it is resolved each time and the index knows nothing of it. */
function documentRelativePattern(source: string): UrlPattern {
  const [, steps = '', rest = ''] = /^((?:\.\.?\/)*)([^]*)$/.exec(source) as RegExpExecArray
  let last = { directory: '/', pattern: new TokenPattern(`/${rest}`, 'page') }
  const resolve = (settings: MatchSettings): UrlPattern => {
    const base = baseOf(settings)
    const directory = base === undefined ? '/' : new web.URL(`./${steps}`, base).pathname
    if (directory !== last.directory) {
      last = { directory, pattern: new TokenPattern(directory.replace(/[:*({]/g, '\\$&') + rest, 'page') }
    }
    return last.pattern
  }
  return {
    route: ANY_ROUTE,
    match: (url, settings) => resolve(settings).match(url, settings),
    explain: (url, settings) => resolve(settings).explain(url, settings),
  }
}

/** Only a web address can be a base: under `file:` or `blob:` a relative pattern matches any origin. */
function baseOf({ baseUrl }: MatchSettings): string | undefined {
  const base = baseUrl ?? pageUrl()
  return base !== undefined && /^(http|ws)s?:/i.test(base) ? base : undefined
}

function isOpenSegment(segment: string): boolean {
  return /^:[a-z_]\w*[?+*]?$|^\*/i.test(segment)
}

function canonicalOrigin(text: string, source: string): string {
  try {
    return originOf(new web.URL(text.replace('\\', '')))
  } catch {
    throw new TypeError(
      `[mockloom] The URL pattern ${JSON.stringify(source)} has an invalid host or port. ` +
        'Write it like "https://api.test:8080/users/:id".',
    )
  }
}
