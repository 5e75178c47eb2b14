import { isBlob } from '../../engine/http/blobs.ts'
import { type Content, toBytes } from '../../engine/http/bytes.ts'
import { streamOf } from '../../engine/http/chunks.ts'
import { encodeBody } from '../../engine/http/encode-body.ts'
import { web } from '../../engine/runtime/platform.ts'
import { isBinary, kindOf } from '../../match/kind.ts'

export interface PreparedBody {
  /** What the platform's `Response` is given. */
  readonly init: BodyInit | null
  /** The whole body, where it is known without reading. */
  readonly content?: Content | null
  /** A content type that the platform cannot tell from `init`. */
  readonly type?: string
}

/** Makes any body fit for the platform's `Response`, which would spell jsdom's Blob as "[object Blob]". */
export function prepareBody(body: unknown): PreparedBody {
  if (typeof body === 'string') return { init: body, content: body }
  if (body === null || body === undefined) return { init: null, content: null }
  const kind = kindOf(body)
  if (isBinary(body)) {
    const content = toBytes(body).slice()
    return { init: content, content }
  }
  if (!isForeign(body, kind)) return { init: body as BodyInit }
  const { input, type } = encodeBody(body)
  if (typeof input === 'string' || ArrayBuffer.isView(input)) return { init: input, content: input, type }
  return { init: 'read' in input ? streamOf(input) : input, type }
}

/** A DOM emulation replaces the global classes, so `instanceof` cannot tell whose a value is. */
function isForeign(body: unknown, kind: string): boolean {
  const isEmulated = 'process' in globalThis && 'document' in globalThis
  if (isBlob(body)) return isEmulated || !(body instanceof web.Blob)
  return (kind === 'FormData' || kind === 'URLSearchParams') && (isEmulated || !(body instanceof web[kind]))
}
