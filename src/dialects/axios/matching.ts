import { type AxiosConfig, AxiosRequest, joinUrl, plainHeadersOf } from '../../engine/transport/axios.ts'
import { parseJsonOr } from '../../engine/http/body-parser.ts'
import { comparison, fieldDifference, headerDifference, headerMismatches } from '../../engine/rules/conditions.ts'
import { findExactMismatches } from '../../engine/rules/exact-comparison.ts'
import type { IncomingRequest } from '../../engine/http/request.ts'
import type { Condition } from '../../engine/rules/rule.ts'
import { splitPath } from '../../engine/url/encoding.ts'
import { ANY_ROUTE, type Route } from '../../engine/url/pattern.ts'
import { pathDifferences } from '../../engine/url/url-difference.ts'
import { deepEqual } from '../../match/deep-equal.ts'
import { isRecord, isRegExp, kindOf, testRegExp } from '../../match/kind.ts'
import { isAnyMatcher, verdictOf } from '../../match/matcher.ts'
import { findMismatches, type Mismatch } from '../../match/subset.ts'
import type { ConfigReader } from './config-reader.ts'
import type { ConfigMatcher, UrlMatcher } from './types.ts'

/** Whatever `baseURL` comes before it, a plain URL ends in these segments. */
export function routeOf(url: UrlMatcher | undefined): Route {
  const path =
    typeof url === 'string'
      ? /^(?:https?:\/\/[\w.-]+(?::\d+)?)?((?:\/?[\w~-][\w.~-]*(?![\w.~-]))*)\/?$/.exec(url)?.[1]
      : undefined
  return path ? { segments: splitPath(path), anchor: 'end' } : ANY_ROUTE
}

/** On the wire a query is only text and clients add headers of their own, so there the listed keys are enough. */
export function conditionsOf(
  url: UrlMatcher | undefined,
  { params, headers, data }: ConfigMatcher,
  configOf: ConfigReader,
): Condition[] {
  const conditions = url === undefined ? [] : [urlCondition(url, configOf)]
  if (params !== undefined) {
    const compare = (request: IncomingRequest): Mismatch[] =>
      request instanceof AxiosRequest
        ? mismatches(params, request.config.params)
        : findMismatches(params, configOf(request).params ?? {}, { textual: true })
    conditions.push(comparison(compare, (mismatch) => fieldDifference('params', mismatch)))
  }
  if (headers !== undefined) {
    const compare = (request: IncomingRequest): Mismatch[] =>
      request instanceof AxiosRequest
        ? mismatches(headers, plainHeadersOf(request.config))
        : headerMismatches(headers, request)
    conditions.push(
      comparison(compare, ({ path, expected, actual }) => headerDifference(path.join('.'), expected, actual)),
    )
  }
  if (data !== undefined) {
    const compare = (request: IncomingRequest): Mismatch[] => mismatches(data, dataOf(configOf(request)))
    conditions.push(comparison(compare, (mismatch) => fieldDifference('data', mismatch), true))
  }
  return conditions
}

/** A condition, since it reads the URL as it was written and not as it parses. */
function urlCondition(expected: UrlMatcher, configOf: ConfigReader): Condition {
  const fits = isRegExp(expected)
    ? (url: string): boolean => testRegExp(expected, url)
    : (url: string): boolean => withoutSlash(url) === withoutSlash(expected)
  const test = (request: IncomingRequest): boolean => spellingsOf(configOf(request)).some(fits)
  return {
    test,
    explain(request) {
      if (test(request)) return []
      const [relative, whole] = spellingsOf(configOf(request))
      if (isRegExp(expected)) return [{ part: 'URL', expected: String(expected), received: relative, distance: 1 }]
      return pathDifferences(expected, /^\w+:/.test(expected) ? whole : relative)
    },
  }
}

/** The URL without its `baseURL`, with it, and as it was given. */
function spellingsOf({ url, baseURL }: AxiosConfig): [string, string, string] {
  const given = String(url ?? '')
  const rest = baseURL && given.startsWith(baseURL) ? given.slice(baseURL.length) : given
  const relative = baseURL?.endsWith('/') || /^([/?]|$)/.test(rest) ? rest : given
  return [relative, joinUrl(baseURL, relative), given]
}

function withoutSlash(url: string): string {
  return url.startsWith('/') ? url.slice(1) : url
}

function dataOf({ data }: AxiosConfig): unknown {
  return typeof data === 'string' ? parseJsonOr(data, () => data) : data
}

function mismatches(expected: unknown, actual: unknown): Mismatch[] {
  return findExactMismatches(expected, actual, (wanted, seen) => verdictOf(wanted, seen) ?? compareLeaves(wanted, seen))
}

/** Whether two declarations ask for the same requests. Matchers are compared as data, and never run. */
export function isSameMatcher(left: ConfigMatcher, right: ConfigMatcher): boolean {
  return findExactMismatches(left, right, compareLeaves).length === 0
}

/** Nothing for what has members to compare. */
function compareLeaves(wanted: unknown, seen: unknown): boolean | undefined {
  if (wanted === seen) return true
  // `expect.arrayContaining(x)` and `expect.objectContaining(x)` have the same members.
  if (isAnyMatcher(wanted) && wanted.constructor !== (seen as object | undefined)?.constructor) return false
  if (isRecord(wanted) || Array.isArray(wanted)) return undefined
  // Its fields are no members, so deep equality would take any two for equal.
  if (kindOf(wanted) !== 'URLSearchParams') return deepEqual(seen, wanted)
  return kindOf(seen) === 'URLSearchParams' && String(wanted) === String(seen)
}
