import { decodeComponent, encodePathText, escapeRegExp } from './encoding.ts'
import type { ParamToken, Token } from './path-syntax.ts'
import type { Params } from './pattern.ts'

export type PathMatcher = (text: string) => Params | undefined

/**
 * MSW 3 minds case, keeps a repeated parameter as one string, splits `:name.:ext` at the first dot, gives each
 * wildcard but a final one as little as it can, and leaves an empty one out.
 */
export function compileTokens(tokens: readonly Token[], msw3: boolean): PathMatcher {
  const captures: { token: ParamToken; group: number }[] = []
  let groups = 0

  const writeParam = (token: ParamToken, before: Token | undefined): string => {
    const prefix = escapeRegExp(token.prefix)
    const separator = token.prefix || (before?.type === 'text' ? before.text : '')
    const avoidsSeparator = !msw3 && separator !== '' && !separator.includes('/')
    const isLazy = msw3 && token.expression === '.*' && token !== tokens.at(-1)
    const one =
      (isLazy ? '.*?' : token.expression) ?? (avoidsSeparator ? `(?:(?!${escapeRegExp(separator)})[^/])+?` : '[^/]+?')
    const repeats = isRepeated(token)
    // Repeating with no prefix between the items would only backtrack.
    const value = repeats && (prefix || token.expression) ? `(?:${one})(?:${prefix}(?:${one}))*` : one
    captures.push({ token, group: groups + 1 })
    groups += 1 + (token.expression ? countGroups(value) : 0)
    return `(?:${prefix}(${value}))${token.modifier === '?' || token.modifier === '*' ? '?' : ''}`
  }

  const write = (list: readonly Token[]): string =>
    list
      .map((token, index) => {
        if (token.type === 'text') return escapeRegExp(encodePathText(token.text))
        return token.type === 'group'
          ? `(?:${write(token.tokens)})${token.modifier}`
          : writeParam(token, list[index - 1])
      })
      .join('')

  const expression = new RegExp(`^${write(tokens)}/?$`, msw3 ? '' : 'i')
  return (text) => {
    const found = expression.exec(text)
    if (!found) return undefined
    const params: Params = {}
    for (const { token, group } of captures) {
      const value = found[group]
      if (value === undefined || (msw3 && value === '')) continue
      params[token.name] =
        isRepeated(token) && !msw3 ? value.split(token.prefix || '/').map(decodeComponent) : decodeComponent(value)
    }
    return params
  }
}

function isRepeated({ modifier }: ParamToken): boolean {
  return modifier === '+' || modifier === '*'
}

function countGroups(expression: string): number {
  return (new RegExp(`${expression}|`).exec('') as RegExpExecArray).length - 1
}
