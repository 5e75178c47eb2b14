import { isBinary } from '../../match/kind.ts'
import { isBlob, readBlob } from './blobs.ts'
import { type Bytes, byteLength, type Content, concatBytes, toBytes } from './bytes.ts'
import type { BodyInput } from './request-body.ts'

export interface EncodedBody {
  readonly input: BodyInput
  readonly size: number
  readonly type: string | undefined
}

const UTF8 = ';charset=UTF-8'

/** By shape, since jsdom, happy-dom, React Native and Node each have classes of their own. */
export function encodeBody(body: unknown): EncodedBody {
  const given = body as Document & FormData & { _parts?: FormData }
  if (isBlob(body)) return join([body], body.type || undefined)
  if (isBinary(body)) return join([toBytes(body).slice()])
  if (given.nodeType === 9) {
    const root = given.documentElement as Element | null
    return given.contentType === 'text/html'
      ? join([(given.doctype ? `<!DOCTYPE ${given.doctype.name}>` : '') + (root?.outerHTML ?? '')], `text/html${UTF8}`)
      : join([new XMLSerializer().serializeToString(given)], `application/xml${UTF8}`)
  }
  const isForm = typeof given.getAll === 'function'
  if (isForm && !('sort' in given)) return encodeForm(given._parts ?? given)
  return join([String(body)], (isForm ? 'application/x-www-form-urlencoded' : 'text/plain') + UTF8)
}

function encodeForm(form: FormData): EncodedBody {
  const boundary = `----mockloom${Math.random().toString(36).slice(2)}`
  const lines = (text: string): string => text.replace(/\r\n?|\n/g, '\r\n')
  const quoted = (text: string): string => `"${text.replace(/["\r\n]/g, encodeURIComponent)}"`
  const parts: (string | Blob)[] = []
  form.forEach((entry, key) => {
    // React Native keeps a plain list of pairs.
    const [name, value] = Array.isArray(form) ? (entry as unknown as [string, File]) : [key, entry]
    const file = isBlob(value)
    const about = file
      ? `; filename=${quoted(value.name)}\r\nContent-Type: ${value.type || 'application/octet-stream'}`
      : ''
    const head = `--${boundary}\r\nContent-Disposition: form-data; name=${quoted(lines(name))}${about}\r\n\r\n`
    parts.push(head, file ? value : lines(String(value)), '\r\n')
  })
  return join([...parts, `--${boundary}--\r\n`], `multipart/form-data; boundary=${boundary}`)
}

/** Only a blob has to be waited for, so any other body can be answered synchronously. */
function join(parts: (Content | Blob)[], type?: string): EncodedBody {
  const size = parts.reduce((sum, part) => sum + (isBlob(part) ? part.size : byteLength(part)), 0)
  if (!parts.some(isBlob)) {
    return { size, type, input: parts[1] ? concatBytes((parts as Content[]).map(toBytes)) : (parts[0] as Content) }
  }
  const read = async (): Promise<Bytes | undefined> => {
    const part = parts.shift()
    return isBlob(part) ? readBlob(part) : part === undefined ? part : toBytes(part)
  }
  return { size, type, input: { read } }
}
