import { preview } from '../match/preview.ts'
import { isKey } from './records.ts'
import type { Contents } from './table.ts'
import { DepthError, getOwn, isDate, isPlain, MAX_DEPTH } from './values.ts'

/** Marks a value that JSON lacks, as in `{ "$": ["Date", 0] }`. An object with a field of this name is marked too. */
const MARK = '$'

/** A value in a form that `JSON.stringify` keeps whole. */
export function encode(value: unknown): unknown {
  const marked = (kind: string, payload: unknown = null): unknown => ({ [MARK]: [kind, payload] })
  if (value === null || typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value)) return value
  if (value === undefined) return marked('undefined')
  if (typeof value === 'number' || typeof value === 'bigint') return marked(typeof value, String(value))
  if (Array.isArray(value)) return Array.from(value, encode)
  if (isDate(value)) return marked('Date', String(value.getTime()))
  if (value instanceof Set || value instanceof Map)
    return marked(value instanceof Set ? 'Set' : 'Map', encode([...value]))
  if (!isPlain(value)) throw new TypeError(`${preview(value)} is not plain data, a Date, a Set or a Map.`)
  const members = Object.entries(value).map(([name, member]) => [name, encode(member)] as const)
  return Object.hasOwn(value, MARK) ? marked('Object', members) : Object.fromEntries(members)
}

/** Reads the `[key, row]` pairs of one table. */
export function decodeContents(encoded: unknown): Contents<unknown> {
  const isPair = (pair: unknown): pair is [string | number, unknown] =>
    Array.isArray(pair) && pair.length === 2 && isKey(pair[0])
  if (!Array.isArray(encoded) || !encoded.every(isPair) || new Map(encoded).size !== encoded.length) {
    throw new TypeError(`${preview(encoded)} is not a list of records with distinct keys.`)
  }
  return encoded.map(([key, row]) => [key, decode(row, -1)])
}

function decode(value: unknown, depth: number): unknown {
  if (typeof value !== 'object' || value === null) return value
  if (depth > MAX_DEPTH + 1) throw new DepthError()
  const inner = (member: unknown): unknown => decode(member, depth + 1)
  const object = (members: [string, unknown][]): unknown =>
    Object.fromEntries(members.map(([name, member]) => [name, inner(member)]))
  if (Array.isArray(value)) return value.map(inner)
  if (!Object.hasOwn(value, MARK)) return object(Object.entries(value))
  const [kind, payload] = getOwn(value, MARK) as [string, unknown]
  switch (kind) {
    case 'undefined':
      return undefined
    case 'number':
      return Number(payload)
    case 'bigint':
      return BigInt(payload as string)
    case 'Date':
      return new Date(Number(payload))
    case 'Set':
      return new Set((payload as unknown[]).map(inner))
    case 'Map':
      return new Map((payload as unknown[]).map(inner) as [unknown, unknown][])
    case 'Object':
      return object(payload as [string, unknown][])
    default:
      throw new TypeError(`${preview(value)} is not a known kind of value.`)
  }
}
