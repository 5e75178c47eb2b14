import { isRecord, isRegExp } from './kind.ts'
import { isAsymmetricMatcher, isValueMatcher } from './matcher.ts'

const MAX_LENGTH = 160
const MAX_DEPTH = 3
const MAX_MEMBERS = 8

/** A value on one short line, for a report. Text is quoted, so its control characters stay text. */
export function preview(value: unknown): string {
  const text = write(value, 0)
  return text.length > MAX_LENGTH ? `${text.slice(0, MAX_LENGTH - 1)}…` : text
}

function write(value: unknown, depth: number): string {
  if (typeof value === 'string') return JSON.stringify(value.slice(0, MAX_LENGTH))
  if (isValueMatcher(value) || isRegExp(value)) return value.toString()
  if (isAsymmetricMatcher(value)) return writeAsymmetric(value, depth)
  if (typeof value === 'function') return value.name ? `[function ${value.name}]` : '[function]'
  if (ArrayBuffer.isView(value)) return `[${value.byteLength} bytes]`
  if (Array.isArray(value)) return `[${writeMembers(value, depth, (item) => write(item, depth + 1))}]`
  if (!isRecord(value)) return String(value)
  const members = writeMembers(
    Object.keys(value),
    depth,
    (key) => `${/^[\w$]+$/.test(key) ? key : JSON.stringify(key)}: ${write(value[key], depth + 1)}`,
  )
  return members ? `{ ${members} }` : '{}'
}

function writeMembers<Member>(members: Member[], depth: number, writeOne: (member: Member) => string): string {
  if (members.length > 0 && depth >= MAX_DEPTH) return '…'
  const shown = members.slice(0, MAX_MEMBERS).map(writeOne)
  if (members.length > MAX_MEMBERS) shown.push('…')
  return shown.join(', ')
}

function writeAsymmetric(matcher: { toAsymmetricMatcher?(): string; toString(): string }, depth: number): string {
  if (matcher.toAsymmetricMatcher) return matcher.toAsymmetricMatcher()
  return 'sample' in matcher ? `${matcher.toString()} ${write(matcher.sample, depth + 1)}` : matcher.toString()
}
