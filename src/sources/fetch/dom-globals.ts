import { toBytes, toText } from '../../engine/http/bytes.ts'
import { encodeBody } from '../../engine/http/encode-body.ts'
import { parseMultipart } from '../../engine/http/multipart.ts'
import { applyAll, patch, type Undo } from '../../engine/runtime/patch.ts'
import { builtinModule, pageUrl, web } from '../../engine/runtime/platform.ts'
import { RequestBody } from '../../engine/http/request-body.ts'
import { toPlatformSignal } from './abort.ts'
import { copyInit, type FetchInput, isRequest, isStreaming, noteFiniteBody, resolveInput } from './fetch-call.ts'

/** What code that uses `fetch` expects beside it, and Jest's jsdom hides. */
const COMPANIONS = [
  'Headers',
  'ReadableStream',
  'WritableStream',
  'TransformStream',
  'ByteLengthQueuingStrategy',
  'CountQueuingStrategy',
  'TextEncoder',
  'TextDecoder',
  'TextEncoderStream',
  'TextDecoderStream',
  'CompressionStream',
  'DecompressionStream',
] as const

/**
 * jsdom has no Fetch classes, so a test there has Node's or none, and Node's know nothing of the page.
 * This lends those that are missing, and a `Request` and `Response` that take the page's URLs and objects.
 */
export function lendFetchGlobals(): Undo | undefined {
  const lacksFetch = !('Response' in globalThis)
  if (!lacksFetch && !refusesRelativeUrls()) return undefined
  return applyAll([
    ...COMPANIONS.map(
      (name) => () => (name in globalThis || !web[name] ? undefined : patch(globalThis, name, web[name])),
    ),
    ...(confusesFiles() ? [web.Request, web.Response] : []).map(
      ({ prototype }) =>
        () =>
          patch(prototype, 'formData', formDataReader(prototype.formData)),
    ),
    () => patch(globalThis, 'Request', adaptRequest(web.Request)),
    () => patch(globalThis, 'Response', adaptResponse(web.Response)),
  ])
}

function refusesRelativeUrls(): boolean {
  try {
    return pageUrl() !== undefined && !new web.Request('/')
  } catch {
    return true
  }
}

/** Node's parser makes its files with the global `File`, and then refuses them if that is the page's. */
function confusesFiles(): boolean {
  return web === globalThis && builtinModule<{ File: unknown }>('buffer')?.File !== globalThis.File
}

function formDataReader(original: () => Promise<FormData>): (this: Request | Response) => Promise<FormData> {
  return async function formData() {
    const contentType = this.headers.get('content-type') ?? ''
    if (!/^multipart\/form-data/i.test(contentType)) return original.call(this)
    const parts = parseMultipart(toBytes(await this.arrayBuffer()), contentType)
    if (!parts) throw new TypeError('Failed to parse body as FormData.')
    const form = new FormData()
    for (const { name = '', filename, type = 'text/plain', bytes } of parts) {
      form.append(name, filename === undefined ? toText(bytes) : new File([bytes], filename, { type }))
    }
    return form
  }
}

function adaptRequest(Base: typeof Request): typeof Request {
  return class Request extends Base {
    constructor(input: FetchInput, init?: RequestInit) {
      const given = copyInit(init)
      const { type, ...body } = adaptBody(given.body)
      if (given.signal) given.signal = toPlatformSignal(given.signal)
      super(isRequest(input) ? input : resolveInput(input).href, init && { ...given, ...body })
      if (type && !this.headers.has('content-type')) this.headers.set('content-type', type)
      if (body.body) noteFiniteBody(this)
    }

    static override [Symbol.hasInstance](value: unknown): boolean {
      return Object.prototype.isPrototypeOf.call((this === Request ? Base : this).prototype, value as object)
    }
  }
}

function adaptResponse(Base: typeof Response): typeof Response {
  return class Response extends Base {
    constructor(given?: BodyInit | null, init?: ResponseInit) {
      const { type, body = given } = adaptBody(given)
      super(body, init)
      if (type && !this.headers.has('content-type')) this.headers.set('content-type', type)
    }

    static override [Symbol.hasInstance](value: unknown): boolean {
      return Object.prototype.isPrototypeOf.call((this === Response ? Base : this).prototype, value as object)
    }
  }
}

/** Node's classes would turn the page's Blob, FormData or URLSearchParams into "[object Blob]" or worse. */
function adaptBody(body: BodyInit | null | undefined): { body?: BodyInit; type?: string; duplex?: 'half' } {
  if (typeof body !== 'object' || body === null || isStreaming(body)) return {}
  const { input, type } = encodeBody(body)
  const encoded = new RequestBody(input)
  return { body: encoded.content ?? encoded.stream(), type, duplex: 'half' }
}
