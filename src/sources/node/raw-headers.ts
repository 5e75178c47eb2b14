import { type HeaderList, headerValue } from '../../engine/http/headers.ts'

const HOP_BY_HOP = /^(connection|keep-alive|proxy-connection|transfer-encoding|upgrade|http2-settings)$/i

/** Node's flat `rawHeaders` as a list, without HTTP/2's pseudo-headers. */
export function fromRawHeaders(raw: readonly string[]): [string, string][] {
  const headers: [string, string][] = []
  for (let index = 0; index < raw.length; index += 2) {
    const name = raw[index] as string
    if (!name.startsWith(':')) headers.push([name, raw[index + 1] as string])
  }
  return headers
}

export function toRawHeaders(headers: HeaderList): string[] {
  const raw: string[] = []
  for (const [name, value] of headers) raw.push(name, value)
  return raw
}

/** An object for Node's `headers` options. A name keeps the case that it first had, and repeats make an array. */
export function groupHeaders(headers: HeaderList): Record<string, string | string[]> {
  const groups = new Map<string, [name: string, value: string | string[]]>()
  for (const [name, value] of headers) {
    const group = groups.get(name.toLowerCase())
    if (group) group[1] = [group[1], value].flat()
    else groups.set(name.toLowerCase(), [name, value])
  }
  return Object.fromEntries(groups.values())
}

/** Without those that describe one HTTP/1 connection, which HTTP/2 forbids and a proxy must drop. */
export function endToEndHeaders(headers: HeaderList): HeaderList {
  return headers.filter(([name]) => !HOP_BY_HOP.test(name))
}

/** Node garbles or refuses a `Content-Disposition` that is not ASCII, if it has met a `Content-Length` before it. */
export function withLengthLast(headers: HeaderList): HeaderList {
  if (!/[\u0080-\uffff]/.test(headerValue(headers, 'content-disposition') ?? '')) return headers
  const isLength = ([name]: HeaderList[number]): number => Number(name.toLowerCase() === 'content-length')
  return [...headers].sort((one, other) => isLength(one) - isLength(other))
}

/** An HTTP/1 message's head as it travels. */
export function serialiseHead(firstLine: string, headers: HeaderList): Buffer {
  return Buffer.from(
    `${firstLine}\r\n${headers.map(([name, value]) => `${name}: ${value}\r\n`).join('')}\r\n`,
    'latin1',
  )
}
