import { decodeComponent, encodePathText } from './encoding.ts'
import type { Token } from './path-syntax.ts'
import type { Params } from './pattern.ts'

const SLASH = 0x2f

/**
 * Literal text and the names of whole-segment parameters, by turns: `/users/:id` is `['/users/', 'id', '']`.
 * Most patterns are of this kind. Matching them needs no expression, whose compiled code would crowd the
 * processor's cache once thousands of routes are in use.
 */
export type PlainPath = readonly string[]

/** Nothing when the pattern needs an expression. */
export function toPlainPath(tokens: readonly Token[]): PlainPath | undefined {
  const parts: string[] = []
  let text = ''
  for (const token of tokens) {
    if (token.type === 'text' && (parts.length === 0 || text !== '' || token.text.startsWith('/'))) {
      text += encodePathText(token.text)
    } else if (token.type === 'param' && token.prefix === '/' && token.expression === undefined && !token.modifier) {
      parts.push(`${text}/`, token.name)
      text = ''
    } else return undefined
  }
  return [...parts, text]
}

export function matchPlainPath(parts: PlainPath, path: string, mindsCase: boolean): Params | undefined {
  const params: Params = {}
  let position = 0
  for (let index = 0; ; index += 2) {
    const text = parts[index] as string
    const end = position + text.length
    if (
      !path.startsWith(text, position) &&
      (mindsCase || path.slice(position, end).toLowerCase() !== text.toLowerCase())
    ) {
      return undefined
    }
    const name = parts[index + 1]
    if (name === undefined) {
      return end === path.length || (end === path.length - 1 && path.charCodeAt(end) === SLASH) ? params : undefined
    }
    position = path.indexOf('/', end)
    if (position === -1) position = path.length
    if (position === end) return undefined
    params[name] = decodeComponent(path.slice(end, position))
  }
}
