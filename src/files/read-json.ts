import { readFileSync, statSync } from 'node:fs'
import type * as Jsonc from 'jsonc-parser'
import { findExcessDepth } from '../engine/http/nesting.ts'
import { lineAt, loadJsonc } from './json-positions.ts'

/** The largest JSON file that is read, which is about the longest text that Node can hold. */
const MAX_FILE_BYTES = 500 * 1024 * 1024
const TOO_LARGE = 'it is larger than 500 MiB. Split it into smaller files.'
/** Deeper nesting would overflow the stack of whatever walks the value next. */
const MAX_DEPTH = 1000

export class FileError extends Error {
  override readonly name = 'FileError'
  readonly path: string
  readonly line: number | undefined
  /** The system's code, such as `ENOENT`, when the file could not be opened. */
  readonly code: string | undefined

  constructor(path: string, problem: string, { line, code }: { line?: number; code?: string } = {}) {
    super(`[mockloom] ${path}${line === undefined ? '' : `:${line}`}: ${problem}`)
    this.path = path
    this.line = line
    this.code = code
  }
}

const CAUSES: Record<string, string> = {
  InvalidSymbol: 'this is not JSON; names and text need double quotes',
  InvalidNumberFormat: 'a number is malformed',
  PropertyNameExpected: 'a name in double quotes is missing',
  ValueExpected: 'a value is missing',
  ColonExpected: 'a ":" is missing',
  CommaExpected: 'a "," is missing',
  CloseBraceExpected: 'a "}" is missing',
  CloseBracketExpected: 'a "]" is missing',
  EndOfFileExpected: 'there is more after the end of the value',
  UnexpectedEndOfComment: 'a comment is never closed',
  UnexpectedEndOfString: 'a text has no closing quote',
  UnexpectedEndOfNumber: 'a number is cut short',
  InvalidUnicode: 'a \\u escape is malformed',
  InvalidEscapeCharacter: 'a backslash starts no valid escape; write \\\\ for a literal one',
  InvalidCharacter: 'a text holds a raw control character, such as a tab',
}

/**
 * The project's one reader of JSON files. It takes UTF-8 and UTF-16, with or without a byte-order mark, any
 * line ends, comments and trailing commas. Of duplicate keys the last wins. Throws a `FileError`.
 */
export function readJsonFile(path: string): unknown {
  return parseJsonText(path, readJsonText(path))
}

/** The same, for bytes that the caller has read from `path`. */
export function parseJsonFile(path: string, bytes: Uint8Array): unknown {
  return parseJsonText(path, decode(path, bytes))
}

/** The first half of `readJsonFile`, for a caller that needs the text too. */
export function readJsonText(path: string): string {
  return decode(path, readFile(path))
}

/** The same for a folder of many small files, in half the time: a file's size is judged only after it is read. */
export function readSmallJsonText(path: string): string {
  try {
    // Node reads UTF-8 in one native call. A mark, a zero or a replaced byte calls for a look at the bytes.
    const text = readFileSync(path, 'utf8')
    if (text.length <= MAX_FILE_BYTES / 3 && !/^\ufeff|[\0\ufffd]/.test(text)) return text
  } catch {
    // The second reading says why.
  }
  return readJsonText(path)
}

export function parseJsonText(path: string, text: string): unknown {
  checkDepth(path, text)
  try {
    return JSON.parse(text)
  } catch {
    return parseLeniently(path, text)
  }
}

export function readFile(path: string): Buffer {
  try {
    if (statSync(path).size <= MAX_FILE_BYTES) return readFileSync(path)
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException
    const problem = code === 'ENOENT' ? 'there is no such file. Check the path.' : `it cannot be read (${message}).`
    throw new FileError(path, problem, { code })
  }
  throw new FileError(path, TOO_LARGE)
}

function decode(path: string, bytes: Uint8Array): string {
  if (bytes.length > MAX_FILE_BYTES) throw new FileError(path, TOO_LARGE)
  const [first, second] = bytes
  // JSON starts with an ASCII character, so a zero beside it gives UTF-16 away even without a mark.
  const bigEndian = first === 0xfe || (first === 0 && second !== 0)
  const littleEndian = first === 0xff || (first !== 0 && second === 0)
  const encoding = bigEndian ? 'utf-16be' : littleEndian ? 'utf-16le' : 'utf-8'
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes).replace(/^\ufeff+/, '')
  } catch {
    const lossy = new TextDecoder(encoding).decode(bytes)
    const line = lineAt(lossy, lossy.indexOf('\ufffd'))
    throw new FileError(
      path,
      `it is not valid ${encoding.toUpperCase()}, and its code page cannot be guessed. Save it as UTF-8.`,
      { line },
    )
  }
}

function checkDepth(path: string, text: string): void {
  const offset = findExcessDepth(text, MAX_DEPTH)
  if (offset !== -1)
    throw new FileError(path, `it nests deeper than ${MAX_DEPTH} levels. Flatten it.`, { line: lineAt(text, offset) })
}

function parseLeniently(path: string, text: string): unknown {
  if (text.trim() === '') throw new FileError(path, 'it is empty. Put a JSON value in it, such as {}.', { line: 1 })
  const jsonc = loadJsonc()
  const errors: Jsonc.ParseError[] = []
  const tree = jsonc.parseTree(text, errors, { allowTrailingComma: true })
  const [error] = errors
  if (tree && !error) return valueOf(tree)
  const offset = error?.offset ?? 0
  const cause = CAUSES[error ? jsonc.printParseErrorCode(error.error) : 'ValueExpected'] ?? 'this is not JSON'
  const near = text.slice(offset, offset + 24).split(/[\r\n]/)[0]
  const place = near ? `near ${JSON.stringify(near)}` : 'at the end'
  throw new FileError(path, `${cause}, ${place}. Mend the file and try again.`, { line: lineAt(text, offset) })
}

/** Built here, since the library would assign a `__proto__` key or give objects without a prototype. */
function valueOf({ type, children = [], value }: Jsonc.Node): unknown {
  if (type === 'array') return children.map(valueOf)
  return type === 'object'
    ? Object.fromEntries(children.map((pair) => (pair.children ?? []).map(valueOf) as [string, unknown]))
    : value
}
