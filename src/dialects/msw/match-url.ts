import { originOf } from '../../engine/url/origin.ts'
import { pathPattern } from '../../engine/url/path-pattern.ts'
import type { UrlPattern } from '../../engine/url/pattern.ts'
import { regExpPattern } from '../../engine/url/regexp-pattern.ts'
import { isRegExp, kindOf } from '../../match/kind.ts'
import { preview } from '../../match/preview.ts'
import type { Path, PathParams } from './types.ts'

export interface Match {
  matches: boolean
  params?: PathParams
}

export function urlPatternOf(path: Path): UrlPattern {
  if (typeof path === 'string') return pathPattern(path)
  if (isRegExp(path)) return regExpPattern(path, 'url')
  const advice = kindOf(path) === 'URL' ? 'Write `url.href`.' : "Give a text like '/users/:id', or a RegExp."
  throw new TypeError(`[mockloom] ${preview(path)} is no URL pattern. ${advice}`)
}

/** Tries one pattern on a URL, as a handler would. */
export function matchRequestUrl(url: URL, path: Path, baseUrl?: string): Match {
  const params = urlPatternOf(path).match(
    { origin: originOf(url), path: url.pathname, search: url.search },
    { baseUrl },
  )
  return { matches: params !== undefined, params: params ?? {} }
}

/** Cuts at the first `?` or `#`, unless the text ends in an optional param. */
export function cleanUrl(path: string): string {
  return path.endsWith('?') ? path : path.replace(/[?#][^]*/, '')
}

/** Drops the query and the fragment, and keeps every optional param. */
export function getCleanUrlString(url: string): string {
  return url.replace(/(?:#|(?<!:\w+|[)}])\?|\?(?!$|[/.?#]))[^]*/, '')
}
