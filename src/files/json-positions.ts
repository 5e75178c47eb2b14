import { createRequire } from 'node:module'
import type * as Jsonc from 'jsonc-parser'

/** The parser that knows where each value stands. A clean file never needs it. */
export function loadJsonc(): typeof Jsonc {
  return createRequire(import.meta.url)('jsonc-parser') as typeof Jsonc
}

export function lineAt(text: string, offset: number): number {
  return lineAmong(lineEndsOf(text), offset)
}

/**
 * Gives the line of the value at a JSON pointer, or of the nearest value above it that exists. The text is parsed at
 * the first question and only then, since the inspector asks about every mapping of a long list.
 */
export function pointerLines(text: string): (pointer: string) => number {
  let parsed: { root: Jsonc.Node | undefined; lineEnds: number[] } | undefined
  return (pointer) => {
    parsed ??= { root: loadJsonc().parseTree(text, [], { allowTrailingComma: true }), lineEnds: lineEndsOf(text) }
    let node = parsed.root
    for (const key of pointer.split('/').slice(1)) {
      const children = node?.children ?? []
      const next =
        node?.type === 'array'
          ? children[Number(key)]
          : children.findLast((pair) => pair.children?.[0]?.value === key)?.children?.[1]
      if (!next) break
      node = next
    }
    return lineAmong(parsed.lineEnds, node?.offset ?? 0)
  }
}

function lineEndsOf(text: string): number[] {
  return Array.from(text.matchAll(/\r\n|[\r\n]/g), ({ index }) => index)
}

function lineAmong(lineEnds: readonly number[], offset: number): number {
  let low = 0
  for (let high = lineEnds.length; low < high;) {
    const middle = (low + high) >>> 1
    if ((lineEnds[middle] as number) < offset) low = middle + 1
    else high = middle
  }
  return low + 1
}
