import { type Bytes, concatBytes, toText } from '../../engine/http/bytes.ts'
import { web } from '../../engine/runtime/platform.ts'

const BYTE_ORDER_MARKS: Record<string, string> = { '255,254': 'utf-16le', '254,255': 'utf-16be', '239,187': 'utf-8' }

/** What an XHR shows of a body. A real XHR fits too, which is how a passthrough shows its own. */
export interface ResponseView extends Pick<XMLHttpRequest, 'responseText' | 'responseXML'> {
  readonly response: unknown
}

/** Reads the chunks, as they are added, in the way that `responseType` asks for. */
export function viewBody(xhr: XMLHttpRequest, chunks: readonly Bytes[], contentType: () => string): ResponseView {
  let text = ''
  let decoded = 0
  let decoder: TextDecoder | undefined
  let parsed: { value: unknown } | undefined

  const readText = (): string => {
    for (; decoded < chunks.length; decoded++) {
      const chunk = chunks[decoded] as Bytes
      text += (decoder ??= decoderFor(chunk, contentType())).decode(chunk, { stream: true })
    }
    return xhr.readyState === 4 ? (text += decoder?.decode() ?? '') : text
  }
  const parse = (): unknown => {
    const kind = xhr.responseType
    const type = (contentType().split(';')[0] as string).trim().toLowerCase()
    if (kind === 'arraybuffer') return concatBytes(chunks).buffer
    if (kind === 'blob') return new Blob([concatBytes(chunks)], { type })
    try {
      if (kind === 'json') return JSON.parse(toText(concatBytes(chunks)))
      if (type === 'text/html') return kind ? new DOMParser().parseFromString(readText(), type) : null
      if (!/[/+]xml$/.test(type) || !readText()) return null
      const document = new DOMParser().parseFromString(text, 'application/xml')
      return document.getElementsByTagName('parsererror').length > 0 ? null : document
    } catch {
      return null
    }
  }
  const whole = (): unknown => (xhr.readyState === 4 ? (parsed ??= { value: parse() }).value : null)
  return {
    get response() {
      return isTextual(xhr) ? readText() : whole()
    },
    get responseText() {
      return readText()
    },
    get responseXML() {
      return whole() as Document | null
    },
  }
}

export function isTextual({ responseType }: XMLHttpRequest): boolean {
  return responseType === '' || responseType === 'text'
}

function decoderFor(start: Bytes, contentType: string): TextDecoder {
  const marked = BYTE_ORDER_MARKS[`${start[0]},${start[1]}`]
  try {
    return new web.TextDecoder(marked ?? /charset="?([^";\s]+)/i.exec(contentType)?.[1])
  } catch {
    return new web.TextDecoder()
  }
}
