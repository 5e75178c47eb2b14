import { isJsonTooDeep, MAX_JSON_DEPTH } from '../../../engine/http/nesting.ts'
import { isRecord } from '../../../match/kind.ts'
import { AnswerError } from '../errors.ts'

/** Starts a number that travels through `JSON.parse` as text. No request can know it. */
const NUMBER_MARK = `#${Math.random()}#`
const MAY_LOSE_DIGITS = /\d{16}|\d\.\d{7}|\d\.\d*0(?!\d)|[:,[]\s*-?[\d.]+[eE]/
const TOKEN = /"(?:[^"\\]+|\\.)*"?|'(?:[^'\\]+|\\.)*'?|\/\/.*|\/\*[^]*?(?:\*\/|$)|-?\d[\d.eE+-]*/g
const STRING_OR_LAST_COMMA = /("(?:[^"\\]+|\\.)*"?)|,(?=\s*[\]}])/g

/** A number that JavaScript would spell in another way, such as `10.0` or a 64-bit id. */
export class ExactNumber {
  readonly [Symbol.toStringTag]: string = 'ExactNumber'
  readonly text: string

  constructor(text: string) {
    this.text = text
  }

  valueOf(): number {
    return Number(this.text)
  }

  toString(): string {
    return this.text
  }

  toJSON(): number {
    return this.valueOf()
  }
}

export type JsonNumber = number | ExactNumber

export function isNumber(value: unknown): value is JsonNumber {
  return typeof value === 'number' || value instanceof ExactNumber
}

export function numberFrom(text: string): JsonNumber {
  return String(Number(text)) === text ? Number(text) : new ExactNumber(text)
}

/** A number as Java writes a `double`. */
export function asDouble(value: number): JsonNumber {
  return Number.isInteger(value) && Math.abs(value) < 1e21 ? new ExactNumber(`${value}.0`) : value
}

export function sameNumber(left: JsonNumber, right: JsonNumber): boolean {
  const [a, b] = [String(left), String(right)]
  return /^-?\d+$/.test(a) && /^-?\d+$/.test(b) ? a === b : Number(left) === Number(right)
}

export function mayLoseDigits(text: string): boolean {
  return MAY_LOSE_DIGITS.test(text)
}

/** Reads JSON with its numbers as they were written. Like WireMock, it takes comments and single quotes. */
export function parseJson(text: string): unknown {
  if (!mayLoseDigits(text) && !isJsonTooDeep(text)) {
    try {
      return JSON.parse(text)
    } catch {
      // The lenient reading below has the last word.
    }
  }
  const strict = text.replace(TOKEN, strictToken).replace(STRING_OR_LAST_COMMA, '$1')
  if (isJsonTooDeep(strict))
    throw new AnswerError(400, `The JSON nests deeper than ${MAX_JSON_DEPTH} levels. Flatten it.`)
  return JSON.parse(strict, (_key, value: unknown) =>
    typeof value === 'string' && value.startsWith(NUMBER_MARK) ? numberFrom(value.slice(NUMBER_MARK.length)) : value,
  )
}

/** Nothing when the text is not JSON. One that is too deep is still refused. */
export function tryParseJson(text: string): unknown {
  if (!/^\s*([[{"'/\d-]|(true|false|null)\s*$)/.test(text)) return undefined
  try {
    return parseJson(text)
  } catch (error) {
    if (error instanceof AnswerError) throw error
    return undefined
  }
}

/** Compact JSON, or JSON laid out as WireMock does, with each object's members on lines of their own. */
export function writeJson(value: unknown, layout: 'compact' | 'pretty' = 'compact', indent: string = ''): string {
  if (value instanceof ExactNumber) return value.text
  const pretty = layout === 'pretty'
  if (Array.isArray(value)) {
    const items = Array.from(value, (item) => writeJson(item, layout, indent))
    return !pretty ? `[${items.join(',')}]` : items.length === 0 ? '[ ]' : `[ ${items.join(', ')} ]`
  }
  if (!isRecord(value) || typeof value.toJSON === 'function') return JSON.stringify(value) ?? 'null'
  const inner = pretty ? `${indent}  ` : ''
  const members = Object.entries(value)
    .filter(([, member]) => member !== undefined)
    .map(([key, member]) => inner + JSON.stringify(key) + (pretty ? ' : ' : ':') + writeJson(member, layout, inner))
  return !pretty ? `{${members.join(',')}}` : members.length === 0 ? '{ }' : `{\n${members.join(',\n')}\n${indent}}`
}

/** An object's members that have a value. WireMock reads `null` as absent, and does not write it. */
export function withoutNulls<Value>(object: Readonly<Record<string, Value>>): Record<string, NonNullable<Value>> {
  const kept = Object.entries(object).filter((entry): entry is [string, NonNullable<Value>] => entry[1] != null)
  return Object.fromEntries(kept)
}

function strictToken(token: string): string {
  if (token.startsWith('"')) return token
  if (token.startsWith("'"))
    return token.replace(/\\.|["']/g, (part) =>
      part === "'" ? '"' : part === '"' ? '\\"' : part === "\\'" ? "'" : part,
    )
  if (token.startsWith('/')) return ' '
  return /^-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?$/.test(token) ? `"${NUMBER_MARK}${token}"` : token
}
