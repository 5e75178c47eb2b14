import { web } from '../../engine/runtime/platform.ts'
import { isRegExp, testRegExp } from '../../match/kind.ts'
import { preview } from '../../match/preview.ts'
import type { LegacyUrl, Options } from './types.ts'

/** Where a scope listens. */
export interface Origin {
  /** As nock spells it, always with a port. */
  readonly basePath: string | RegExp
  readonly basePathname: string
  readonly port: number | null
  /** As `URL.origin` spells it, when the scope accepts no other. */
  readonly only: string | undefined
  accepts(origin: string): boolean
}

export function parseOrigin(given: string | RegExp | URL | LegacyUrl, { filteringScope }: Options): Origin {
  const filtered = (origin: string): boolean => Boolean(filteringScope?.(withPort(origin)))
  if (isRegExp(given)) {
    const accepts = (origin: string): boolean => testRegExp(given, withPort(origin)) || filtered(origin)
    return { basePath: given, basePathname: '', port: null, only: undefined, accepts }
  }
  const url = toUrl(given)
  if (url.protocol !== 'http:' && url.protocol !== 'https:') {
    throw new TypeError(
      `Protocol '${url.protocol}' not recognized. This commonly occurs when a hostname and port are included ` +
        'without a protocol, producing a URL that is valid but confusing, and probably not what you want.',
    )
  }
  const own = url.origin
  const basePath = withPort(own).replace(/[[\]]/g, '')
  return {
    basePath,
    basePathname: url.pathname.replace(/\/$/, ''),
    port: Number(basePath.slice(basePath.lastIndexOf(':') + 1)),
    only: filteringScope ? undefined : own,
    accepts: (origin) => origin === own || filtered(origin),
  }
}

export function withPort(origin: string): string {
  return /:\d+$/.test(origin) ? origin : `${origin}:${/^(https|wss):/.test(origin) ? 443 : 80}`
}

/** Such as `api.test:443`. */
export function hostOf(origin: string): string {
  return withPort(origin).replace(/^\w+:\/\//, '')
}

/** `search` has its `?`, or is empty. */
export function splitTarget(target: string): { path: string; search: string } {
  const mark = target.indexOf('?')
  return mark === -1 ? { path: target, search: '' } : { path: target.slice(0, mark), search: target.slice(mark) }
}

function toUrl(given: string | URL | LegacyUrl): URL {
  if (typeof given === 'string') return new web.URL(given)
  if (!given?.hostname) {
    throw new TypeError(
      `[mockloom] nock() got ${preview(given)}. Give an origin such as 'https://api.test', or a RegExp.`,
    )
  }
  const { protocol, hostname, port, pathname } = given
  return new web.URL(`${protocol}//${hostname.replace(/^[^[].*:.*|^:.*/, '[$&]')}:${port ?? ''}${pathname ?? ''}`)
}
