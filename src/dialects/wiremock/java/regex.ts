import { escapeRegExp } from '../../../engine/url/encoding.ts'

const PUNCTUATION = '!-\\/:-@\\[-`\\{-~'
const LINE_END = '\\n\\r\\x85\\u2028\\u2029'

/** Java's named classes as the inside of a character class. Its POSIX names cover ASCII only. */
const NAMED_CLASSES: Record<string, string> = {
  Lower: 'a-z',
  Upper: 'A-Z',
  ASCII: '\\x00-\\x7f',
  Alpha: 'a-zA-Z',
  Digit: '0-9',
  Alnum: 'a-zA-Z0-9',
  Punct: PUNCTUATION,
  Graph: '!-~',
  Print: ' -~',
  Blank: ' \\t',
  Cntrl: '\\x00-\\x1f\\x7f',
  XDigit: '0-9a-fA-F',
  Space: ' \\t-\\r',
  javaLowerCase: '\\p{Lowercase}',
  javaUpperCase: '\\p{Uppercase}',
  javaWhitespace: '\\p{White_Space}',
  javaDigit: '\\p{Nd}',
  javaLetter: '\\p{L}',
  javaLetterOrDigit: '\\p{L}\\p{Nd}',
}
const SHORT_CLASSES: Record<string, string> = {
  d: '\\d',
  w: '\\w',
  s: ' \\t-\\r',
  h: '\\t\\p{Zs}',
  v: `\\v\\f${LINE_END}`,
}
const UNICODE_CLASSES: Record<string, string> = {
  d: '\\p{Nd}',
  w: '\\p{Alphabetic}\\p{M}\\p{Nd}\\p{Pc}',
  s: '\\p{White_Space}',
}
const CONTROLS: Record<string, string> = { t: '\t', n: '\n', r: '\r', f: '\f', a: '\x07', e: '\x1b' }
const INPUT_END = `(?=(?:\\r\\n|[${LINE_END}])?$)`
const ANCHORS: Record<string, string> = {
  A: '^',
  G: '^',
  z: '$',
  Z: INPUT_END,
  b: '\\b',
  B: '\\B',
  R: `(?:\\r\\n|[\\v\\f${LINE_END}])`,
}
/** Most URL patterns use only these forms, which are always valid and mean the same in both languages. */
const COMMON_FORMS = /^(?:[\w/=&~:,-]|\\[.?dw]|(?:\.|\\[dw]|\[\^?(?:a-[a-z]|A-[A-Z]|[01]-[1-9]|[/_])+\])[*+](?![+?]))*$/

/** A Java expression that must match a whole text, as WireMock's matchers use it: `.` takes line ends too. */
export function wholeMatchRegExp(pattern: string, flags: string = 's'): RegExp {
  if (flags === 's' && COMMON_FORMS.test(pattern)) return new RegExp(`^(?:${pattern})$`, 'su')
  // An anchor at the start changes nothing, and would hide the literal prefix from the index.
  return compile(pattern, flags, (source) => `^(?:${source.replace(/^\^(?![*+?{])/, '')})$`)
}

/** The text with which every match of a plain expression starts. Nothing for one that needs translating. */
export function plainStartOf(pattern: string): string | undefined {
  return COMMON_FORMS.test(pattern) ? (/^[^.[\\]*/.exec(pattern) as RegExpExecArray)[0] : undefined
}

/** A Java expression that may match anywhere. */
export function searchRegExp(pattern: string): RegExp {
  return compile(pattern, '', (source) => source)
}

/** What the groups that the user wrote have captured, without those that the translation added. */
export function capturesOf(match: RegExpMatchArray): (string | undefined)[] {
  return Object.entries(match.groups ?? {}).flatMap(([name, text]) => (name.startsWith('g') ? [text] : []))
}

function compile(pattern: string, flags: string, wrap: (source: string) => string): RegExp {
  // One flag serves where the whole expression ignores case, and keeps its prefix literal.
  const [leading = '', given = ''] = /^\^?\(\?([a-zA-Z]+)\)/.exec(pattern) ?? []
  const all = flags + given
  const ignoresCase = all.includes('i') && !/\(\?[a-zA-Z]*-[a-zA-Z]*i/.test(pattern)
  try {
    const source = new Translation(pattern.slice(leading.length), ignoresCase).expression(all, true)
    return new RegExp(wrap(source), ignoresCase ? 'isu' : 'su')
  } catch (error) {
    const cause = (error as Error).message.split(': ').at(-1) ?? ''
    throw new SyntaxError(`${JSON.stringify(pattern)} is not a valid Java regular expression: ${cause}.`, {
      cause: error,
    })
  }
}

/** A set of characters: the inside of a class, and whether it is inverted. */
interface CharacterSet {
  readonly members: string
  readonly negated?: boolean
}

class Translation {
  #rest: string
  readonly #foldedByFlag: boolean
  #groups = 0
  #atomics = 0
  readonly #numbers = new Map<string, number>()

  constructor(pattern: string, foldedByFlag: boolean) {
    this.#foldedByFlag = foldedByFlag
    this.#rest = pattern.replace(/\\Q(.*?)(?:\\E|$)|\\./gs, (whole, quoted?: string) =>
      quoted === undefined ? whole : quoted.replace(/[^\w]/gu, '\\$&'),
    )
  }

  expression(flags: string, outermost: boolean = false): string {
    let source = ''
    for (;;) {
      if (flags.includes('x')) this.#take(/^(?:\s|#.*)*/)
      if (this.#rest === '') {
        if (outermost) return source
        throw new Error('a group is not closed')
      }
      if (this.#take(/^\)/)) {
        if (outermost) throw new Error('a ")" closes no group')
        return source
      }
      const change = this.#take(/^\(\?([a-zA-Z]*)(?:-([a-zA-Z]*))?\)/)
      if (change) flags = changeFlags(flags, change)
      else source += this.#take(/^\|/) ? '|' : this.#quantified(this.#atom(flags), flags)
    }
  }

  #take(form: RegExp): RegExpExecArray | null {
    const found = form.exec(this.#rest)
    if (found) this.#rest = this.#rest.slice(found[0].length)
    return found
  }

  #quantified(atom: string, flags: string): string {
    if (flags.includes('x')) this.#take(/^\s*/)
    const [, count, mode = ''] = this.#take(/^([*+?]|\{\d+(?:,\d*)?\})([?+])?/) ?? []
    if (count === undefined) return atom
    const repeated = (/^(\(\?<?[=!]|[$^])/.test(atom) ? `(?:${atom})` : atom) + count
    return mode === '+' ? this.#atomic(repeated) : repeated + mode
  }

  /** A look-ahead never gives back what it has matched, which is what an atomic group asks for. */
  #atomic(source: string): string {
    const name = `a${this.#atomics++}`
    return `(?:(?=(?<${name}>${source}))\\k<${name}>)`
  }

  #atom(flags: string): string {
    if (this.#take(/^\(/)) return this.#group(flags)
    if (this.#take(/^\[/)) return this.#characterClass(flags)
    if (this.#take(/^\./)) return flags.includes('s') ? '.' : `[^${LINE_END}]`
    if (this.#take(/^\^/)) return flags.includes('m') ? `(?<![^${LINE_END}])` : '^'
    if (this.#take(/^\$/)) return flags.includes('m') ? `(?![^${LINE_END}])` : INPUT_END
    if (/^[*+?{]/.test(this.#rest)) throw new Error(`"${this.#rest.charAt(0)}" has nothing to repeat`)
    const anchor = this.#take(/^\\([AGzZbBR])/)
    if (anchor) return ANCHORS[anchor[1] as string] as string
    const reference = this.#take(/^\\(?:([1-9])|k<(\w+)>)/)
    if (reference) return `\\k<g${reference[1] ?? this.#numbers.get(reference[2] as string)}>`
    const set = this.#namedSet(flags)
    if (set) return writeSet(set)
    const character = this.#character()
    const other = this.#otherCase(character, flags)
    return other ? `[${character}${other}]` : escapeRegExp(character)
  }

  #group(flags: string): string {
    const look = this.#take(/^\?<?[=!]/)
    if (look) return `(${look[0]}${this.expression(flags)})`
    if (this.#take(/^\?>/)) return this.#atomic(this.expression(flags))
    const change = this.#take(/^\?([a-zA-Z]*)(?:-([a-zA-Z]*))?:/)
    if (change) return `(?:${this.expression(changeFlags(flags, change))})`
    const number = ++this.#groups
    const name = this.#take(/^\?<(\w+)>/)?.[1]
    if (name) this.#numbers.set(name, number)
    return `(?<g${number}>${this.expression(flags)})`
  }

  /** Nested classes and `&&` become alternatives and look-aheads, which every engine has. */
  #characterClass(flags: string): string {
    const negated = this.#take(/^\^/) !== null
    const operands: string[] = []
    let members = ''
    let nested: string[] = []
    const union = (): string => (nested.length === 0 ? `[${members}]` : `(?:${[...nested, `[${members}]`].join('|')})`)
    for (let first = true; first || !this.#take(/^\]/); first = false) {
      if (this.#rest === '') throw new Error('a character class is not closed')
      if (flags.includes('x') && this.#take(/^\s+/)) continue
      if (this.#take(/^&&/)) {
        operands.push(`(?=${union()})`)
        members = ''
        nested = []
      } else if (this.#take(/^\[/)) nested.push(this.#characterClass(flags))
      else {
        const set = this.#namedSet(flags) ?? this.#range(flags)
        if (set.negated) nested.push(writeSet(set))
        else members += set.members
      }
    }
    if (operands.length === 0 && nested.length === 0) return writeSet({ members, negated })
    const source = operands.join('') + union()
    return negated ? `(?:(?!${source}).)` : `(?:${source})`
  }

  #range(flags: string): CharacterSet {
    const from = this.#character()
    const ends = this.#take(/^-(?![\][]|\\[dwshvp]|$)/i) ? [from, this.#character()] : [from]
    const others = ends.map((end) => this.#otherCase(end, flags))
    const write = (characters: string[]): string =>
      characters.map((character) => (character === '-' ? '\\-' : escapeRegExp(character))).join('-')
    const folds = others.every(Boolean) && (others[0] as string) <= (others.at(-1) as string)
    return { members: write(ends) + (folds ? write(others) : '') }
  }

  #namedSet(flags: string): CharacterSet | undefined {
    const [, short, property, long, letter] = this.#take(/^\\(?:([dwshv])|(p)(?:\{([^}]*)\}|(\w)))/i) ?? []
    const key = short ?? property
    if (key === undefined) return undefined
    const lower = key.toLowerCase()
    const wide = flags.includes('U') ? UNICODE_CLASSES[lower] : undefined
    return { members: wide ?? SHORT_CLASSES[lower] ?? propertyClass(long ?? letter ?? ''), negated: key !== lower }
  }

  #character(): string {
    const code = this.#take(/^\\(?:x\{([\da-fA-F]+)\}|x([\da-fA-F]{2})|u([\da-fA-F]{4})|0([0-3]?[0-7]{1,2})|c(.))/)
    if (code) {
      const [, braced, short, long, octal, control] = code
      if (control) return String.fromCharCode(control.charCodeAt(0) ^ 64)
      return String.fromCodePoint(octal ? parseInt(octal, 8) : parseInt(braced ?? short ?? long ?? '', 16))
    }
    const [, escaped, character = ''] = this.#take(/^(\\)?(.?)/su) ?? []
    if (!escaped || /^[^a-zA-Z\d]/.test(character)) return character
    const control = CONTROLS[character]
    if (control === undefined) throw new Error(`\\${character} is not a supported escape`)
    return control
  }

  #otherCase(character: string, flags: string): string {
    if (this.#foldedByFlag || !flags.includes('i') || !(/[uU]/.test(flags) || /[a-zA-Z]/.test(character))) return ''
    const other = character === character.toLowerCase() ? character.toUpperCase() : character.toLowerCase()
    return other === character || other.length !== character.length ? '' : other
  }
}

function changeFlags(flags: string, [, added = '', removed = '']: RegExpExecArray): string {
  return [...(flags + added)].filter((flag) => !removed.includes(flag)).join('')
}

function writeSet({ members, negated }: CharacterSet): string {
  return `[${negated ? '^' : ''}${members}]`
}

function propertyClass(name: string): string {
  if (Object.hasOwn(NAMED_CLASSES, name)) return NAMED_CLASSES[name] as string
  const bare = name.replace(/^(Is|(sc|script|gc|general_category)=)/, '')
  for (const candidate of [`\\p{${bare}}`, `\\p{Script=${bare}}`, NAMED_CLASSES[bare]]) {
    try {
      if (candidate && new RegExp(`[${candidate}]`, 'u')) return candidate
    } catch {
      // The engine knows no such property, so the next spelling is tried.
    }
  }
  throw new Error(`\\p{${name}} is not a supported character property`)
}
