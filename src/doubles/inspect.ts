import { kindOf } from '../match/kind.ts'
import { getOwnPropertyDescriptor } from './intrinsics.ts'

const MAX_DEPTH = 2
const MAX_ITEMS = 100
const LINE_WIDTH = 72

/** Writes a value in the manner of Node's `util.inspect`, for runtimes that have none. */
export function inspect(value: unknown): string {
  return write(value, [])
}

function write(value: unknown, parents: object[]): string {
  if (typeof value === 'string') return quote(value)
  if (typeof value === 'bigint') return `${value}n`
  if (typeof value === 'function') return value.name ? `[Function: ${value.name}]` : '[Function (anonymous)]'
  if (typeof value !== 'object' || value === null) return Object.is(value, -0) ? '-0' : String(value)
  if (parents.includes(value)) return '[Circular]'

  const kind = kindOf(value)
  if (kind === 'Date') return (value as Date).toJSON() ?? 'Invalid Date'
  if (kind === 'RegExp') return (value as RegExp).toString()
  if (kind === 'Error') return `[${(value as Error).toString()}]`
  const name = (value.constructor as { name?: string } | undefined)?.name ?? kind
  if (parents.length > MAX_DEPTH) return `[${name}]`

  const nested = (member: unknown): string => write(member, [...parents, value])
  if (kind === 'Map' || kind === 'Set') {
    const { size } = value as Set<unknown>
    const entry = (item: unknown): string =>
      kind === 'Map' ? (item as unknown[]).map(nested).join(' => ') : nested(item)
    return layOut(`${name}(${size}) {`, [...(value as Set<unknown>)], entry, '}')
  }
  if (Array.isArray(value) || (ArrayBuffer.isView(value) && kind !== 'DataView')) {
    const items = Array.from(value as ArrayLike<unknown>)
    return layOut(name === 'Array' ? '[' : `${name}(${items.length}) [`, items, nested, ']')
  }
  const member = (key: string): string => {
    const descriptor = getOwnPropertyDescriptor(value, key) ?? {}
    const shown = 'value' in descriptor ? nested(descriptor.value) : '[Getter]'
    return `${/^[a-z_]\w*$/i.test(key) ? key : quote(key)}: ${shown}`
  }
  return layOut(name === 'Object' ? '{' : `${name} {`, Object.keys(value), member, '}')
}

function quote(text: string): string {
  const escaped = JSON.stringify(text)
    .slice(1, -1)
    .replace(/\\(.)/g, (pair, letter) => (letter === '"' ? '"' : pair))
  return text.includes("'") && !text.includes('"') ? `"${escaped}"` : `'${escaped.replaceAll("'", "\\'")}'`
}

function layOut<Item>(open: string, items: Item[], writeItem: (item: Item) => string, close: string): string {
  if (items.length === 0) return open + close
  const members = items.slice(0, MAX_ITEMS).map(writeItem)
  if (items.length > MAX_ITEMS) members.push(`... ${items.length - MAX_ITEMS} more items`)
  const line = `${open} ${members.join(', ')} ${close}`
  if (line.length <= LINE_WIDTH && !line.includes('\n')) return line
  return `${open}\n  ${members.join(',\n').replaceAll('\n', '\n  ')}\n${close}`
}
