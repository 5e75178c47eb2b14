import { byteLength } from '../../engine/http/bytes.ts'
import { comparison, fieldDifference, headerDifference, queryDifference } from '../../engine/rules/conditions.ts'
import { web } from '../../engine/runtime/platform.ts'
import type { IncomingRequest } from '../../engine/http/request.ts'
import type { Condition, Difference } from '../../engine/rules/rule.ts'
import { splitPath } from '../../engine/url/encoding.ts'
import { ANY_ROUTE, type UrlParts, type UrlPattern } from '../../engine/url/pattern.ts'
import { regExpPattern, routeOfPathExpression } from '../../engine/url/regexp-pattern.ts'
import { originDifferences, pathDifferences } from '../../engine/url/url-difference.ts'
import { isRegExp, testRegExp } from '../../match/kind.ts'
import { preview } from '../../match/preview.ts'
import type { Mismatch } from '../../match/subset.ts'
import { cameBySocket, targetOf } from './client-request.ts'
import { compareData, parseFields } from './data-matching.ts'
import type { Interceptor } from './interceptor.ts'
import { splitTarget } from './origin.ts'
import { compareBody } from './request-body.ts'

const FETCH_DEFAULTS = new Map([
  ['accept', '*/*'],
  ['accept-language', '*'],
  ['sec-fetch-mode', 'cors'],
  ['user-agent', 'node'],
])

// An interceptor and its scope can still change after `reply`, so all of these read them as they match.

export function patternOf(interceptor: Interceptor): UrlPattern {
  const { path, scope } = interceptor
  const { origin } = scope
  const literal = typeof path === 'string' ? asParsed(path) : undefined
  const subjectOf = (url: UrlParts): string => {
    const { path: bare, search } = filtered(interceptor, url)
    return literal !== undefined || interceptor.queries !== null ? bare : bare + search
  }
  const fits = (subject: string): boolean => {
    if (typeof path === 'string') return subject === literal || subject === path
    return isRegExp(path) ? testRegExp(path, subject) : Boolean(path(subject))
  }
  const explainPath = (url: UrlParts): Difference[] => {
    const received = subjectOf(url)
    if (fits(received)) return []
    if (literal !== undefined) return pathDifferences(literal, received)
    if (isRegExp(path)) return regExpPattern(path, 'path').explain({ ...url, path: received, search: '' }, {})
    return [{ part: 'path', expected: preview(path), received, distance: 1 }]
  }
  const route =
    scope.transformPathFunction || typeof path === 'function'
      ? ANY_ROUTE
      : isRegExp(path)
        ? routeOfPathExpression(path)
        : { segments: splitPath(literal ?? path), anchor: 'whole' as const }
  return {
    route: { ...route, origin: origin.only },
    match: (url) => (origin.accepts(url.origin) && fits(subjectOf(url)) ? {} : undefined),
    explain(url) {
      const expected = origin.accepts(url.origin) ? undefined : (origin.only ?? String(origin.basePath))
      return [...originDifferences(expected, url.origin), ...explainPath(url)]
    },
  }
}

/** A report never calls the user's functions: they often assert on what they are given, or keep it. */
export function conditionsOf(interceptor: Interceptor): Condition[] {
  const { scope, _requestBody: body } = interceptor
  const { conditionally } = scope.scopeOptions
  const conditions: Condition[] = [
    {
      test: (request) => compareHeaders(interceptor, request).length === 0,
      explain: (request) =>
        compareHeaders(interceptor, request, (expected) => typeof expected !== 'function').map(
          ({ path, expected, actual }) => headerDifference(path.join(), expected, actual),
        ),
    },
    {
      test: (request) => compareQuery(interceptor, request).length === 0,
      explain: (request) =>
        (typeof interceptor.queries === 'function' ? [] : compareQuery(interceptor, request)).map(
          ({ path, expected, actual }) => queryDifference(path.join('.'), expected, actual),
        ),
    },
  ]
  if (conditionally) conditions.push({ test: () => Boolean(conditionally()) })
  if (body === undefined) return conditions
  const compare = (request: IncomingRequest): Mismatch[] => compareRequestBody(interceptor, request)
  const onBody = comparison(compare, (mismatch) => fieldDifference('body', mismatch), true)
  return [...conditions, typeof body === 'function' ? { ...onBody, explain: undefined } : onBody]
}

export function compareQuery(interceptor: Interceptor, request: IncomingRequest): Mismatch[] {
  const { queries, path } = interceptor
  // An expression or a function for the path has seen the query too.
  if (queries === true || (queries === null && typeof path !== 'string')) return []
  const { search } = filtered(interceptor, request)
  if (queries === null && search === '') return []
  const actual = parseFields(search)
  if (typeof queries !== 'function') return compareData(queries ?? {}, actual)
  return queries(actual) ? [] : [{ path: [], expected: queries, actual }]
}

export function compareHeaders(
  interceptor: Interceptor,
  request: IncomingRequest,
  isCompared?: (expected: unknown) => boolean,
): Mismatch[] {
  const { scope, reqheaders } = interceptor
  const isLegacy = scope.registry.edition.major < 15
  const mismatches: Mismatch[] = []
  const check = (name: string, expected: unknown, isRequired: boolean): void => {
    const actual = headerOf(request, name) ?? (isLegacy ? undefined : fetchDefaultOf(request, name))
    const isLacking = isRequired && actual === undefined && expected !== undefined
    if (
      isLacking ||
      ((isCompared?.(expected) ?? true) && !headerFits(expected, isLegacy ? actual : (actual ?? null)))
    ) {
      mismatches.push({ path: [name], expected, actual })
    }
  }
  for (const { name, value } of scope.matchHeaders) check(name, value, false)
  for (const { name, value } of interceptor.interceptorMatchHeaders) check(name, value, false)
  for (const name in reqheaders) {
    // Before nock 15, only a host that the client chose itself is compared.
    if (isLegacy && name === 'host' && request.origin.endsWith(`//${headerOf(request, name)}`)) continue
    check(name, reqheaders[name], isLegacy)
  }
  for (const name of scope.scopeOptions.badheaders ?? []) check(name.toLowerCase(), undefined, false)
  return mismatches
}

export function compareRequestBody(interceptor: Interceptor, request: IncomingRequest): Mismatch[] {
  const { scope, _requestBody: expected } = interceptor
  const { edition, platform } = scope.registry
  const text = edition.matchedBody(request, platform)
  const filter = scope.bodyFilter()
  return compareBody(expected, filter ? String(filter(text, expected)) : text, request.header('content-type'), {
    get headers(): unknown {
      return (edition.requestOf(request) as { headers: unknown }).headers
    },
  })
}

/** `fetch` adds these two only as it sends. */
function headerOf(request: IncomingRequest, name: string): string | undefined {
  const value = request.header(name)
  if (value !== undefined) return value
  if (name === 'host') return request.origin.replace(/^\w+:\/\//, '')
  const content = name === 'content-length' ? request.body?.content : undefined
  return content === undefined ? undefined : String(byteLength(content))
}

/** nock 15 sees a `fetch` on its socket, where it has these too. */
function fetchDefaultOf(request: IncomingRequest, name: string): string | undefined {
  if (cameBySocket(request)) return undefined
  if (name === 'accept-encoding') return request.origin.startsWith('https:') ? 'br, gzip, deflate' : 'gzip, deflate'
  return FETCH_DEFAULTS.get(name)
}

function headerFits(expected: unknown, actual: string | null | undefined): boolean {
  if (typeof expected === 'function') return Boolean((expected as (value: unknown) => unknown)(actual))
  if (isRegExp(expected)) return testRegExp(expected, String(actual))
  if (expected == null || actual == null) return expected == null && actual == null
  const values = [expected as string | string[]].flat()
  return values.join(', ') === actual || values.join() === actual
}

/** As a client that parses its URL would send the path. */
function asParsed(path: string): string {
  return /^\/[^#]*$/.test(path) && /[^\w/-]/.test(path) ? new web.URL(`http://localhost${path}`).pathname : path
}

function filtered({ scope }: Interceptor, url: UrlParts): Pick<UrlParts, 'path' | 'search'> {
  const target = targetOf(url)
  return splitTarget(scope.transformPathFunction ? String(scope.transformPathFunction(target)) : target)
}
