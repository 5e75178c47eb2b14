/** Comments and the names of operations are matched only to be left as they are. */
const TOKEN =
  /#.*|"""(?:\\"""|(?!""")[^])*(?:""")?|"(?:\\.|[^"\\\n\r])*"?|[$@][\s,]+|(?:query|mutation|subscription)\b(?:[\s,]|#.*)*\w*|\w+/g

/**
 * The parser refuses some valid documents: a name that only starts like a keyword, as in `...onUser` or the enum
 * value `nullable`, rarer escapes in strings, and a space after `$` or `@`. Only the names of operations and the
 * offsets of errors are of use to us, so it is asked again with those rewritten at the same length.
 */
export function leniently<Parsed>(parse: (source: string) => Parsed): (source: string) => Parsed {
  return (source) => {
    try {
      return parse(source)
    } catch {
      return parse(source.replace(TOKEN, rewrite))
    }
  }
}

function rewrite(token: string): string {
  if (token.startsWith('"""')) return token.replaceAll('\\"""', '    ')
  if (token.startsWith('"')) {
    return token.replace(/\\u\{[\da-f]+\}|(\\.)|\t/gi, (text, plain?: string) => plain ?? ' '.repeat(text.length))
  }
  if (/^[$@]/.test(token)) return token.slice(1) + token.charAt(0)
  return /^(on|null|true|false)\w/.test(token) ? `_${token.slice(1)}` : token
}
