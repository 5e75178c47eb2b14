import { type AxiosConfig, joinUrl } from '../../engine/axios.ts'
import { parseJsonOr } from '../../engine/body-parser.ts'
import { comparison, fieldDifference, headerDifference } from '../../engine/conditions.ts'
import { findExactMismatches } from '../../engine/exact-comparison.ts'
import type { IncomingRequest } from '../../engine/request.ts'
import type { Condition } from '../../engine/rule.ts'
import { splitPath } from '../../engine/url/encoding.ts'
import { ANY_ROUTE, type Route } from '../../engine/url/pattern.ts'
import { pathDifferences } from '../../engine/url/url-difference.ts'
import { deepEqual } from '../../match/deep-equal.ts'
import { isRecord, isRegExp, testRegExp } from '../../match/kind.ts'
import { isAsymmetricMatcher, isValueMatcher } from '../../match/matcher.ts'
import type { Mismatch } from '../../match/subset.ts'
import type { ConfigMatcher, UrlMatcher } from './types.ts'

export function configOf(request: IncomingRequest): AxiosConfig {
  return request.description.native as AxiosConfig
}

export function headersOf({ headers }: AxiosConfig): unknown {
  return headers?.toJSON ? { ...(headers.toJSON() as object) } : headers
}

/** Whatever `baseURL` comes before it, a plain URL ends in these segments. */
export function routeOf(url: UrlMatcher | undefined): Route {
  const path =
    typeof url === 'string'
      ? /^(?:https?:\/\/[\w.-]+(?::\d+)?)?((?:\/?[\w~-][\w.~-]*(?![\w.~-]))*)\/?$/.exec(url)?.[1]
      : undefined
  return path ? { segments: splitPath(path), anchor: 'end' } : ANY_ROUTE
}

export function conditionsOf(url: UrlMatcher | undefined, { params, headers, data }: ConfigMatcher): Condition[] {
  const conditions = url === undefined ? [] : [urlCondition(url)]
  if (params !== undefined) {
    const compare = (request: IncomingRequest): Mismatch[] => mismatches(params, configOf(request).params)
    conditions.push(comparison(compare, (mismatch) => fieldDifference('params', mismatch)))
  }
  if (headers !== undefined) {
    const compare = (request: IncomingRequest): Mismatch[] => mismatches(headers, headersOf(configOf(request)))
    conditions.push(
      comparison(compare, ({ path, expected, actual }) => headerDifference(path.join('.'), expected, actual)),
    )
  }
  if (data !== undefined) {
    const compare = (request: IncomingRequest): Mismatch[] => mismatches(data, request.derive(dataOf))
    conditions.push(comparison(compare, (mismatch) => fieldDifference('data', mismatch)))
  }
  return conditions
}

/** A condition, since it reads the URL as it was written and not as it parses. */
function urlCondition(expected: UrlMatcher): Condition {
  const fits = isRegExp(expected)
    ? (url: string): boolean => testRegExp(expected, url)
    : (url: string): boolean => withoutSlash(url) === withoutSlash(expected)
  const test = (request: IncomingRequest): boolean => request.derive(spellingsOf).some(fits)
  return {
    test,
    explain(request) {
      if (test(request)) return []
      const [relative, whole] = request.derive(spellingsOf)
      if (isRegExp(expected)) return [{ part: 'URL', expected: String(expected), received: relative, distance: 1 }]
      return pathDifferences(expected, /^\w+:/.test(expected) ? whole : relative)
    },
  }
}

/** The URL without its `baseURL`, with it, and as it was given. */
function spellingsOf(request: IncomingRequest): [string, string, string] {
  const { url, baseURL } = configOf(request)
  const given = String(url ?? '')
  const rest = baseURL && given.startsWith(baseURL) ? given.slice(baseURL.length) : given
  const relative = baseURL?.endsWith('/') || /^([/?]|$)/.test(rest) ? rest : given
  return [relative, joinUrl(baseURL, relative), given]
}

function withoutSlash(url: string): string {
  return url.startsWith('/') ? url.slice(1) : url
}

function dataOf(request: IncomingRequest): unknown {
  const { data } = configOf(request)
  return typeof data === 'string' ? parseJsonOr(data, () => data) : data
}

function mismatches(expected: unknown, actual: unknown): Mismatch[] {
  return findExactMismatches(expected, actual, (wanted, seen) => {
    if (isValueMatcher(wanted)) return wanted.test(seen)
    if (isAsymmetricMatcher(wanted)) return Boolean(wanted.asymmetricMatch(seen))
    return isRecord(wanted) || Array.isArray(wanted) ? undefined : deepEqual(seen, wanted)
  })
}
