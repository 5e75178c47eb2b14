import type { Token } from './path-syntax.ts'
import type { Route } from './pattern.ts'

/** Stand-ins within a pattern's outline: text within one segment, and text that may span or omit segments. */
const WITHIN = '\u0001'
const SPANNING = '\u0002'

/** What the index may rely on for a pattern of a path. */
export function routeOfPath(tokens: readonly Token[], origin: string | undefined): Route {
  const pieces = piecesOf(tokens)
  const firstSpanning = pieces.findIndex(spans)
  return firstSpanning === -1
    ? { origin, segments: toSegments(pieces), anchor: 'whole' }
    : { origin, segments: toSegments(pieces.slice(0, firstSpanning)), anchor: 'start' }
}

/** The same for a pattern that leaves the origin open, which is known by how it ends. */
export function routeOfUrlEnd(tokens: readonly Token[]): Route {
  const pieces = piecesOf(tokens)
  return { segments: toSegments(pieces.slice(Math.max(pieces.findLastIndex(spans), 0) + 1)), anchor: 'end' }
}

function piecesOf(tokens: readonly Token[]): string[] {
  const outline = tokens.map((token, index) => {
    if (token.type === 'text') return token.text
    if (token.type === 'group') return SPANNING
    if (token.modifier === '' || token.modifier === '+') {
      return token.prefix + (token.expression === undefined && token.modifier === '' ? WITHIN : SPANNING)
    }
    // An optional parameter takes its slash with it, so the segment before stays whole only if one follows.
    return token.prefix === '/' && index === tokens.length - 1 ? `/${SPANNING}` : SPANNING
  })
  return outline.join('').split('/')
}

function spans(piece: string): boolean {
  return piece.includes(SPANNING)
}

function toSegments(pieces: readonly string[]): (string | null)[] {
  return pieces.filter((piece) => piece !== '').map((piece) => (piece.includes(WITHIN) ? null : piece))
}
