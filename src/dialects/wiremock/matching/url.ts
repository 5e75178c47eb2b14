import { web } from '../../../engine/runtime/platform.ts'
import { encodePathText, escapeRegExp, splitPath } from '../../../engine/url/encoding.ts'
import { exactPattern } from '../../../engine/url/exact-pattern.ts'
import { ANY_ROUTE, type UrlParts, type UrlPattern } from '../../../engine/url/pattern.ts'
import { regExpPattern } from '../../../engine/url/regexp-pattern.ts'
import { originDifferences, pathDifferences } from '../../../engine/url/url-difference.ts'
import { preview } from '../../../match/preview.ts'
import { blaming } from '../errors.ts'
import { plainStartOf, wholeMatchRegExp } from '../java/regex.ts'
import type { RequestPattern } from '../types.ts'

/** In the order in which WireMock prefers them. */
const URL_FORMS = ['url', 'urlPattern', 'urlPath', 'urlPathPattern', 'urlPathTemplate'] as const

type UrlForm = (typeof URL_FORMS)[number]
type Subject = 'path' | 'path-and-query'

const BUILDERS: Record<UrlForm, (text: string, origin: string | undefined) => UrlPattern> = {
  url: exactUrl,
  urlPattern(text, origin) {
    const pattern = expressionPattern(text, 'path-and-query', origin)
    // The URL parser escapes apostrophes in a query, where WireMock sees them as they were sent.
    const asSent = ({ origin: from, path, search }: UrlParts): UrlParts => ({
      origin: from,
      path,
      search: search.replaceAll('%27', "'"),
    })
    if (!text.includes("'")) return pattern
    return { ...pattern, match: (url, settings) => pattern.match(asSent(url), settings) }
  },
  urlPath: (text, origin) => exactPattern(encodePathText(text), origin),
  urlPathPattern: (text, origin) => expressionPattern(text, 'path', origin),
  urlPathTemplate: templatePattern,
}

function formOf(pattern: RequestPattern): UrlForm | undefined {
  return URL_FORMS.find((form) => pattern[form] !== undefined)
}

export function urlTextOf(pattern: RequestPattern): string | undefined {
  const form = formOf(pattern)
  return form && pattern[form]
}

export function compileUrl(pattern: RequestPattern, pointer: string, origin?: string): UrlPattern | undefined {
  const form = formOf(pattern)
  if (form) return blaming(`${pointer}/${form}`, () => BUILDERS[form](pattern[form] as string, origin))
  if (origin === undefined) return undefined
  return {
    route: { ...ANY_ROUTE, origin },
    match: (url) => (url.origin === origin ? {} : undefined),
    explain: (url) => originDifferences(origin, url.origin),
  }
}

/** Reads the variables of a template such as `/users/{id}` from a path, as they were sent. */
export function templateReader(template: string): (path: string) => Record<string, string> | undefined {
  const names: string[] = []
  const source = template.replace(/\{([^}]*)\}|\*\*|[^{*]+|./g, (token, name?: string) => {
    if (name === undefined) return token === '**' ? '.*?' : escapeRegExp(encodePathText(token))
    const [, style = '', bare = ''] = /^([.;]?)(.*?)\*?$/.exec(name) ?? []
    names.push(bare)
    return `${style === ';' ? escapeRegExp(`;${bare}=`) : escapeRegExp(style)}([^/]+)`
  })
  const expression = new RegExp(`^${source}$`)
  return (path) => {
    const found = expression.exec(path)
    return found ? Object.fromEntries(names.map((name, index) => [name, found[index + 1] ?? ''])) : undefined
  }
}

function exactUrl(text: string, origin: string | undefined): UrlPattern {
  const [, pathText = '', query = ''] = /^([^?]*)(.*)$/s.exec(text) ?? []
  const search = query && new web.URL(query, 'http://query.test').search
  const path = exactPattern(encodePathText(pathText), origin)
  const show = (given: string): string => (given === '' ? '(none)' : preview(given))
  return {
    route: path.route,
    match: (url, settings) => (url.search === search ? path.match(url, settings) : undefined),
    explain: (url, settings) => [
      ...path.explain(url, settings),
      ...(url.search === search ? [] : [{ part: 'query', expected: show(search), received: show(url.search) }]),
    ],
  }
}

/** The usual expression is a path with open segments at its end. It can be filed as it stands, and built when asked. */
function expressionPattern(text: string, subject: Subject, origin: string | undefined): UrlPattern {
  const start = plainStartOf(text)
  if (!start?.endsWith('/')) return translatedPattern(text, subject, origin)
  let built: UrlPattern | undefined
  return {
    route: { origin, segments: splitPath(start), anchor: 'start' },
    match: (url, settings) => (built ??= translatedPattern(text, subject, origin)).match(url, settings),
    explain: (url, settings) => (built ??= translatedPattern(text, subject, origin)).explain(url, settings),
  }
}

/** Reports show the expression as the user wrote it, and not its translation. */
function translatedPattern(text: string, subject: Subject, origin: string | undefined): UrlPattern {
  const expression = wholeMatchRegExp(text)
  const pattern = regExpPattern(expression, subject, origin)
  return {
    route: pattern.route,
    match: expression.source.includes('(?<') ? (url, settings) => pattern.match(url, settings) && {} : pattern.match,
    explain: (url, settings) =>
      pattern
        .explain(url, settings)
        .map((difference) => (difference.part === 'origin' ? difference : { ...difference, expected: text })),
  }
}

function templatePattern(template: string, origin: string | undefined): UrlPattern {
  const read = templateReader(template)
  const isOpen = (segment: string): boolean => /\{|\*\*/.test(segment)
  const all = splitPath(template)
  const end = all.findIndex((segment) => segment.includes('**'))
  const segments = (end === -1 ? all : all.slice(0, end)).map((segment) => (isOpen(segment) ? null : segment))
  return {
    route: { origin, segments, anchor: end === -1 ? 'whole' : 'start' },
    match: (url) => (origin === undefined || origin === url.origin ? read(url.path) : undefined),
    explain: (url) => [
      ...originDifferences(origin, url.origin),
      ...(read(url.path) ? [] : pathDifferences(template, url.path, isOpen)),
    ],
  }
}
