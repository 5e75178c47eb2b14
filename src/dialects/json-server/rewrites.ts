import { escapeRegExp } from '../../engine/url/encoding.ts'
import { web } from '../../engine/runtime/platform.ts'
import { preview } from '../../match/preview.ts'

/** One line of a routes.json. */
export interface Rewrite {
  readonly from: string
  readonly to: string
  /** Takes a path with its query, and gives the new one, or nothing when the line is not about it. */
  apply(address: string): string | undefined
}

const PIECE = /\\(.)|(\/?):(\w+)(?:\(([^()]+)\))?([?*+]?)|\(([^()]+)\)|\*|[^]/g

export function compileRewrite(from: string, to: unknown): Rewrite {
  if (!/^[/*]/.test(from) || typeof to !== 'string' || !to.startsWith('/')) {
    throw new TypeError(
      `[mockloom] The route ${preview(from)}: ${preview(to)} needs a path on each side, as in "/api/*": "/$1".`,
    )
  }
  const [, path = from, search = ''] = /^(.*?)\\?\?([^/]*=.*)$/.exec(from) ?? []
  const { expression, names } = compilePath(path)
  const demands = [...new web.URLSearchParams(search)]

  return {
    from,
    to,
    apply(address) {
      const [, askedPath = '', askedSearch = ''] = /^([^?]*)\??(.*)$/.exec(address) ?? []
      const values = expression.exec(askedPath)?.slice(1)
      if (!values) return undefined
      const captures = names.map((name, place) => ({ name, value: values[place] ?? '' }))
      const rest = new web.URLSearchParams(askedSearch)
      for (const [name, wanted] of demands) {
        const value = rest.get(name)
        if (value === null || (!/^[:*]/.test(wanted) && value !== wanted)) return undefined
        if (/^[:*]/.test(wanted)) captures.push({ name: wanted.slice(1), value: encodeURIComponent(value) })
        rest.delete(name)
      }
      const target = to.replace(/\$(\d+)|:(\w+)/g, (whole, number?: string, name?: string, offset: number = 0) => {
        const capture = number ? captures[Number(number) - 1] : captures.find((other) => other.name === name)
        if (!capture) return whole
        // In a query, these would end the value or change it.
        return to.lastIndexOf('?', offset) === -1 ? capture.value : capture.value.replace(/[&+]/g, encodeURIComponent)
      })
      const kept = demands.length > 0 ? rest.toString() : askedSearch
      return kept ? `${target}${target.includes('?') ? '&' : '?'}${kept}` : target
    },
  }
}

/** Express's language, in which captures keep their encoding and are counted from the left. */
function compilePath(path: string): { expression: RegExp; names: (string | undefined)[] } {
  const names: (string | undefined)[] = []
  let source = ''
  for (const [piece, escaped, slash, name, pattern, modifier, group] of path.replace(/\/$/, '').matchAll(PIECE)) {
    if (name === undefined && group === undefined && piece !== '*') {
      source += escapeRegExp(escaped ?? piece)
      continue
    }
    names.push(name)
    if (name === undefined) source += `(${group ?? '.*'})`
    else {
      const value = pattern ?? (modifier === '*' || modifier === '+' ? '.+' : '[^/]+?')
      source += `(?:${slash}(${value}))${modifier === '?' || modifier === '*' ? '?' : ''}`
    }
  }
  return { expression: new RegExp(`^${source}/?$`, 'i'), names }
}
