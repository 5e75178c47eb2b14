import { web } from '../runtime/platform.ts'
import { decodeComponent, splitPath } from './encoding.ts'
import { ANY_ROUTE, type Params, type Route, type UrlParts, type UrlPattern } from './pattern.ts'
import { originDifferences, pathDifferences } from './url-difference.ts'

/** The text that an expression is tried on. `url` is the origin and the path. */
export type RegExpSubject = 'url' | 'path' | 'path-and-query'

/** Groups become params, by their name or else their position. `origin` confines an expression on paths. */
export function regExpPattern(expression: RegExp, subject: RegExpSubject, origin?: string): UrlPattern {
  const stateless = new RegExp(expression.source, expression.flags.replace(/[gy]/g, ''))
  const textOf = (url: UrlParts): string =>
    subject === 'url' ? url.origin + url.path : subject === 'path' ? url.path : url.path + url.search
  const route = subject === 'url' ? routeOfUrlExpression(stateless) : { ...routeOfPathExpression(stateless), origin }
  let names: string[] | undefined
  let outline: string | undefined
  return {
    route,
    match(url): Params | undefined {
      const found = origin === undefined || origin === url.origin ? stateless.exec(textOf(url)) : null
      if (!found) return undefined
      const params: Params = {}
      for (let group = 1; group < found.length; group++) {
        const value = found[group]
        names ??= groupNames(stateless)
        if (value !== undefined) params[names[group - 1] ?? group - 1] = decodeComponent(value)
      }
      return params
    },
    explain(url) {
      const differences = originDifferences(origin, url.origin)
      if (stateless.test(textOf(url))) return differences
      outline ??= stateless.source.replace(/\[[^\]]*\]/g, '*').replace(/\\(?=\W)|^\^|\$$/g, '')
      const distance = pathDifferences(outline, textOf(url), (segment) => /[\\*+({]/.test(segment)).reduce(
        (sum, difference) => sum + (difference.distance ?? 0),
        0.1,
      )
      const part = subject === 'url' ? 'URL' : 'path'
      return [...differences, { part, expected: String(expression), received: textOf(url), distance }]
    },
  }
}

/** The whole segments that an anchored expression on a path demands at its start. */
export function routeOfPathExpression(expression: RegExp): Route {
  return routeOfPrefix(literalPrefix(expression))
}

function routeOfUrlExpression(expression: RegExp): Route {
  const prefix = literalPrefix(expression)
  const start = /^https?:\/\/[^/]+(?=\/)/i.exec(prefix.text)?.[0]
  if (start === undefined || !web.URL.canParse(start)) return ANY_ROUTE
  return { ...routeOfPrefix({ ...prefix, text: prefix.text.slice(start.length) }), origin: new web.URL(start).origin }
}

interface LiteralPrefix {
  readonly text: string
  /** The expression ends right after the text. */
  readonly whole: boolean
}

function routeOfPrefix({ text, whole }: LiteralPrefix): Route {
  const query = text.indexOf('?')
  if (query !== -1 || whole) return { segments: splitPath(query === -1 ? text : text.slice(0, query)), anchor: 'whole' }
  return { segments: splitPath(text.slice(0, text.lastIndexOf('/') + 1)), anchor: 'start' }
}

function literalPrefix({ source, multiline }: RegExp): LiteralPrefix {
  const run = /^\^(?:\(\?:)?((?:[\w\-~,;:=@!&'%]|\\[^\w\s])*)/.exec(source)
  if (!run || multiline || hasLooseStart(source)) return { text: '', whole: false }
  const text = (run[1] as string).replace(/\\(.)/g, '$1')
  const rest = source.slice(run[0].length)
  return /^[?*{]/.test(rest) ? { text: text.slice(0, -1), whole: false } : { text, whole: /^\)?\$$/.test(rest) }
}

/** Whether an alternative or a quantifier lets a match do without the expression's first characters. */
function hasLooseStart(source: string): boolean {
  const bare = source.replace(/\\.|\[(?:\\.|[^\]\\])*\]/g, 'x')
  let inOpeningGroup = bare.startsWith('^(?:')
  let depth = 0
  for (let index = 0; index < bare.length; index++) {
    if (bare[index] === '(') depth++
    else if (bare[index] === '|' && depth <= (inOpeningGroup ? 1 : 0)) return true
    else if (bare[index] === ')' && --depth === 0 && inOpeningGroup) {
      if (/[?*{]/.test(bare[index + 1] ?? '')) return true
      inOpeningGroup = false
    }
  }
  return false
}

function groupNames({ source }: RegExp): string[] {
  let unnamed = 0
  const openings = source.replace(/\\.|\[(?:\\.|[^\]\\])*\]/g, '').matchAll(/\((?:\?<([^=!][^>]*)>|(?!\?))/g)
  return Array.from(openings, ([, name]) => name ?? String(unnamed++))
}
