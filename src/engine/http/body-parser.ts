import { type Content, toBytes, toText, toValidText } from './bytes.ts'
import { parseMultipart } from './multipart.ts'
import { web } from '../runtime/platform.ts'

/** A file in a multipart body. */
export interface UploadedFile {
  readonly name: string
  readonly type: string
  readonly size: number
  readonly bytes: Uint8Array
  /** Absent when the bytes are not UTF-8. */
  readonly text: string | undefined
}

export type BodyFormat = 'json' | 'form' | 'multipart' | 'binary' | 'other'

export function bodyFormat(contentType: string = ''): BodyFormat {
  if (/^[^;]*[/+]json\s*(;|$)/i.test(contentType)) return 'json'
  if (/^\s*application\/x-www-form-urlencoded/i.test(contentType)) return 'form'
  if (/^\s*multipart\/form-data/i.test(contentType)) return 'multipart'
  return /^\s*(application\/octet-stream|(image|audio|video|font)\/(?!svg))/i.test(contentType) ? 'binary' : 'other'
}

/** JSON as its value, a form as an object, text as a string, the rest as bytes. What does not parse stays text. */
export function parseBody(content: Content | undefined, contentType: string | undefined): unknown {
  if (content === undefined || content.length === 0) return undefined
  switch (bodyFormat(contentType)) {
    case 'json':
      return parseJsonOr(toText(content), () => unparsed(content))
    case 'form':
      return groupByName(new web.URLSearchParams(toText(content)))
    case 'multipart':
      return parseFormData(content, contentType ?? '') ?? unparsed(content)
    case 'binary':
      return toBytes(content).slice()
    case 'other':
      return unparsed(content)
  }
}

export function parseJsonOr(text: string, otherwise: () => unknown): unknown {
  try {
    return JSON.parse(text)
  } catch {
    return otherwise()
  }
}

/** An object in which a repeated name holds an array. `__proto__` is a name like any other. */
export function groupByName<Value>(pairs: Iterable<readonly [string, Value]>): Record<string, Value | Value[]> {
  const groups = new Map<string, Value[]>()
  for (const [name, value] of pairs) {
    const group = groups.get(name)
    if (group) group.push(value)
    else groups.set(name, [value])
  }
  return Object.fromEntries(
    [...groups].map(([name, values]) => [name, values.length > 1 ? values : (values[0] as Value)]),
  )
}

function unparsed(content: Content): string | Uint8Array {
  return toValidText(content) ?? toBytes(content).slice()
}

function parseFormData(content: Content, contentType: string): object | undefined {
  const fields = parseMultipart(toBytes(content), contentType)?.map((part): [string, string | UploadedFile] => {
    const { name = '', filename, bytes } = part
    if (filename === undefined) return [name, toText(bytes)]
    return [
      name,
      { name: filename, type: part.type ?? '', size: bytes.length, bytes: bytes.slice(), text: toValidText(bytes) },
    ]
  })
  return fields && groupByName(fields)
}
