import { createRequire } from 'node:module'
import type * as Jsonc from 'jsonc-parser'

let lastTree: { readonly text: string; readonly root: Jsonc.Node | undefined } | undefined

/** The line of the value at a JSON pointer, or of the nearest value above it that exists. */
export function lineOfPointer(text: string, pointer: string): number {
  // A report on a long list asks for many lines of one file.
  if (lastTree?.text !== text) {
    const jsonc = createRequire(import.meta.url)('jsonc-parser') as typeof Jsonc
    lastTree = { text, root: jsonc.parseTree(text, [], { allowTrailingComma: true }) }
  }
  let node = lastTree.root
  for (const key of pointer.split('/').slice(1)) {
    const children = node?.children ?? []
    const next =
      node?.type === 'array'
        ? children[Number(key)]
        : children.findLast((pair) => pair.children?.[0]?.value === key)?.children?.[1]
    if (!next) break
    node = next
  }
  return text.slice(0, node?.offset).split(/\r\n|[\r\n]/).length
}
