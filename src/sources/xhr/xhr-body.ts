import { type Bytes, byteLength, type Content, concatBytes, toBytes } from '../../engine/bytes.ts'
import type { BodyInput } from '../../engine/request-body.ts'

export interface XhrBody {
  readonly input: BodyInput
  readonly size: number
  readonly type: string | undefined
}

const UTF8 = ';charset=UTF-8'

/** By shape, since jsdom, happy-dom, React Native and Node each have classes of their own. */
export function encodeBody(body: unknown): XhrBody {
  const given = body as Document & FormData & { _parts?: FormData }
  if (isBlob(body)) return join([body], body.type || undefined)
  if (ArrayBuffer.isView(body) || /ArrayBuffer]/.test(Object.prototype.toString.call(body))) {
    return join([toBytes(body as ArrayBuffer).slice()])
  }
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

export function readBlob(blob: Blob): Promise<Bytes> {
  if (typeof blob.arrayBuffer === 'function') return blob.arrayBuffer().then(toBytes)
  return new Promise((resolve, reject) => {
    const reader = new FileReader()
    reader.onload = () => resolve(toBytes(reader.result as ArrayBuffer))
    reader.onerror = () => reject(reader.error as Error)
    reader.readAsArrayBuffer(blob)
  })
}

export function isBlob(value: unknown): value is Blob {
  return typeof (value as Partial<Blob> | null)?.size === 'number' && typeof (value as Blob).slice === 'function'
}

function encodeForm(form: FormData): XhrBody {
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
function join(parts: (Content | Blob)[], type?: string): XhrBody {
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
