/** The path language of MSW 2, with punctuation that is literal unless it follows a parameter. */
export type Token =
  | { readonly type: 'text'; readonly text: string }
  | ParamToken
  | { readonly type: 'group'; readonly tokens: readonly Token[]; readonly modifier: string }

export interface ParamToken {
  readonly type: 'param'
  /** A wildcard is named by its position. */
  readonly name: string
  /** The `/` or `.` before it, which is left out or repeated with it. */
  readonly prefix: string
  /** Absent means one segment. */
  readonly expression: string | undefined
  readonly modifier: string
}

/** Reads a pattern up to its query or fragment, which take no part in matching. */
export function parsePath(source: string): Token[] {
  let position = 0
  let wildcards = 0

  const fail = (problem: string, advice: string): never => {
    throw new TypeError(`[mockloom] The URL pattern ${JSON.stringify(source)} ${problem}. ${advice}`)
  }

  const take = (expression: RegExp): string => {
    const found = expression.exec(source.slice(position))?.[0] ?? ''
    position += found.length
    return found
  }

  // A `?` that goes on as `?page=1` starts the query.
  const takeModifier = (): string => take(/^([+*]|\?(?=$|[/.?#{}]))/)

  const takeExpression = (name: string): string | undefined => {
    if (source[position] !== '(') return undefined
    const start = position
    for (let depth = 0; position === start || depth > 0; position++) {
      const character = source[position]
      if (character === undefined)
        fail(`never closes the "(" after ":${name}"`, 'Add ")", or write "\\\\(" for a literal one.')
      if (character === '\\') position++
      else if (character === '(') depth++
      else if (character === ')') depth--
    }
    const expression = source.slice(start + 1, position - 1)
    try {
      new RegExp(expression)
    } catch (error) {
      fail(
        `has a broken expression after ":${name}" (${(error as Error).message})`,
        `Write it like ":${name}(\\\\d+)".`,
      )
    }
    if (expression === '')
      fail(`has empty brackets after ":${name}"`, 'Remove them, or write "\\\\(\\\\)" for literal ones.')
    return expression
  }

  const takeTokens = (inGroup: boolean): Token[] => {
    const tokens: Token[] = []
    let text = ''
    const endText = (): void => {
      if (text) tokens.push({ type: 'text', text })
      text = ''
    }
    const addParam = (name: string, expression: string | undefined, modifier: string): void => {
      const prefix = /[/.]$/.test(text) ? text.slice(-1) : ''
      text = text.slice(0, text.length - prefix.length)
      endText()
      tokens.push({ type: 'param', name, prefix, expression, modifier })
    }

    for (;;) {
      // An IPv6 host is taken whole, since `:db8` in it would pass for a parameter.
      text += take(text.endsWith('//') ? /^\[[\da-f:.]+\]/i : /^(?:[^\\:*({}?#/]+|\/(?!\[))+/)
      const character = source[position]
      if (character === undefined || character === '?' || character === '#') {
        if (inGroup) fail('never closes a "{"', 'Add "}", or write "\\\\{" for a literal one.')
        break
      }
      if (character === '}' && inGroup) break
      const name = take(/^:[a-z_]\w*/i).slice(1)
      if (name) addParam(name, takeExpression(name), takeModifier())
      else if (take(/^(\*\*?|\(\.\*\))/)) addParam(String(wildcards++), '.*', take(/^\?$/))
      else if (take(/^\{/)) {
        endText()
        const inner = takeTokens(true)
        position++
        tokens.push({ type: 'group', tokens: inner, modifier: takeModifier() })
      } else if (character === ':' && text.endsWith('/') && /^:(\/|$)/.test(source.slice(position))) {
        fail('has a ":" with no parameter name', 'Name it, as in "/users/:id", or write "\\\\:" for a literal colon.')
      } else text += take(/^\\?[^]/).slice(-1)
    }
    endText()
    return tokens
  }

  return takeTokens(false)
}
