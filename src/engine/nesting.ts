/** Deeper bodies could overflow the stack of whatever walks them. */
export const MAX_JSON_DEPTH = 500
export const MAX_XML_DEPTH = 200

const MARKUP = /<!--[^]*?(?:-->|$)|<!\[CDATA\[[^]*?(?:\]\]>|$)|<[!?]|<(\/?)(?:[^<>"']+|"[^"<]*"|'[^'<]*')*/g

/** One pass with no parsing, which stops at the first level too many. */
export function isJsonTooDeep(text: string): boolean {
  if (text.length <= MAX_JSON_DEPTH) return false
  let depth = 0
  let quoted = false
  for (let index = 0; index < text.length; index++) {
    const character = text[index]
    if (quoted) {
      if (character === '\\') index++
      else if (character === '"') quoted = false
    } else if (character === '"') quoted = true
    else if (character === '}' || character === ']') depth--
    else if ((character === '{' || character === '[') && ++depth > MAX_JSON_DEPTH) return true
  }
  return false
}

export function isXmlTooDeep(text: string): boolean {
  let depth = 0
  for (const [tag, closing] of text.matchAll(MARKUP)) {
    if (closing !== undefined && !tag.endsWith('/')) depth += closing ? -1 : 1
    if (depth > MAX_XML_DEPTH) return true
  }
  return false
}
