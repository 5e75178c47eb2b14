import { type Bytes, toBytes, toText } from './bytes.ts'
import { type HeaderList, headerValue } from './headers.ts'

export interface MultipartPart {
  readonly headers: HeaderList
  readonly name: string | undefined
  readonly filename: string | undefined
  readonly type: string | undefined
  readonly bytes: Bytes
}

const DASH = 0x2d

/**
 * The parts of a multipart body, or nothing when it is malformed. Conditions and the journal need them
 * without waiting, which rules out the platform's `formData()`.
 */
export function parseMultipart(body: Bytes, contentType: string): MultipartPart[] | undefined {
  const boundary = parameterOf(contentType, 'boundary')
  if (!boundary) return undefined
  const delimiter = toBytes(`\r\n--${boundary}`)
  const blankLine = toBytes('\r\n\r\n')
  const opening = indexOfBytes(body, delimiter.subarray(2), 0)
  if (opening === -1) return undefined

  const parts: MultipartPart[] = []
  let position = opening + delimiter.length - 2
  while (body[position] !== DASH || body[position + 1] !== DASH) {
    const headEnd = indexOfBytes(body, blankLine, position)
    const end = headEnd === -1 ? -1 : indexOfBytes(body, delimiter, headEnd + 2)
    if (end === -1) return undefined
    parts.push(toPart(toText(body.subarray(position, headEnd)), body.subarray(headEnd + blankLine.length, end)))
    position = end + delimiter.length
  }
  return parts
}

function toPart(head: string, bytes: Bytes): MultipartPart {
  const headers = head.split('\r\n').flatMap((line): [string, string][] => {
    const colon = line.indexOf(':')
    return colon > 0 ? [[line.slice(0, colon).trim(), line.slice(colon + 1).trim()]] : []
  })
  const disposition = headerValue(headers, 'content-disposition') ?? ''
  const nameOf = (parameter: string): string | undefined =>
    parameterOf(disposition, parameter)?.replace(/%(22|0D|0A)/g, decodeURIComponent)
  return {
    headers,
    name: nameOf('name'),
    filename: nameOf('filename'),
    type: headerValue(headers, 'content-type'),
    bytes,
  }
}

function parameterOf(header: string, wanted: string): string | undefined {
  for (const [, name, quoted, bare] of header.matchAll(/;\s*([\w*-]+)=(?:"([^"]*)"|([^;\s]*))/g)) {
    if (name?.toLowerCase() === wanted) return quoted ?? bare
  }
  return undefined
}

function indexOfBytes(haystack: Bytes, needle: Bytes, from: number): number {
  const first = needle[0] as number
  for (let at = haystack.indexOf(first, from); at !== -1; at = haystack.indexOf(first, at + 1)) {
    if (needle.every((byte, offset) => haystack[at + offset] === byte)) return at
  }
  return -1
}
