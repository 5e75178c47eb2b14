/** Deeper bodies could overflow the stack of whatever walks them. */
export const MAX_JSON_DEPTH = 500
export const MAX_XML_DEPTH = 200

const MARKUP = /<!--[^]*?(?:-->|$)|<!\[CDATA\[[^]*?(?:\]\]>|$)|<[!?]|<(\/?)(?:[^<>"']+|"[^"<]*"|'[^'<]*')*/g

export function isJsonTooDeep(text: string): boolean {
  return findExcessDepth(text, MAX_JSON_DEPTH) !== -1
}

/** Where JSON goes one level too deep, or -1. One pass, with no parsing. */
export function findExcessDepth(text: string, limit: number): number {
  if (text.length <= limit) return -1
  let depth = 0
  let quoted = false
  for (let index = 0; index < text.length; index++) {
    const character = text[index]
    if (quoted) {
      if (character === '\\') index++
      // A line's end closes a quote that a comment has opened.
      else if (character === '"' || character === '\n') quoted = false
    } else if (character === '"') quoted = true
    else if (character === '}' || character === ']') depth--
    else if ((character === '{' || character === '[') && ++depth > limit) return index
  }
  return -1
}

export function isXmlTooDeep(text: string): boolean {
  let depth = 0
  for (const [tag, closing] of text.matchAll(MARKUP)) {
    if (closing !== undefined && !tag.endsWith('/')) depth += closing ? -1 : 1
    if (depth > MAX_XML_DEPTH) return true
  }
  return false
}
