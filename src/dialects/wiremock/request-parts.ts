import { bodyFormat } from '../../engine/http/body-parser.ts'
import { type Bytes, type Content, toBytes, toText } from '../../engine/http/bytes.ts'
import { splitCookiePairs } from '../../engine/http/cookies.ts'
import { type MultipartPart, parseMultipart } from '../../engine/http/multipart.ts'
import { builtinModule, web } from '../../engine/runtime/platform.ts'
import type { IncomingRequest } from '../../engine/http/request.ts'
import { decodeComponent } from '../../engine/url/encoding.ts'
import { AnswerError } from './errors.ts'
import { tryParseJson } from './json/value.ts'
import { parseXml } from './xml/document.ts'

const MAX_UNZIPPED_BYTES = 32 * 1024 * 1024

/** Every value of each name, in order. */
export type ValuesByName = ReadonlyMap<string, readonly string[]>

/** A value under test. It is parsed once, however many patterns ask. */
export class Subject {
  readonly #content: Content
  readonly #contentType: string | undefined
  #text: string | undefined
  #json: { readonly value: unknown } | undefined
  #xml: { readonly value: Document | undefined } | undefined
  #refusal: AnswerError | undefined

  constructor(content: Content, contentType?: string) {
    this.#content = content
    this.#contentType = contentType
  }

  get bytes(): Bytes {
    return toBytes(this.#content)
  }

  get text(): string {
    return (this.#text ??= decodeText(this.#content, this.#contentType))
  }

  /** Nothing when it is not JSON. */
  get json(): unknown {
    return (this.#json ??= { value: this.#parse(tryParseJson) }).value
  }

  get xml(): Document | undefined {
    return (this.#xml ??= { value: this.#parse(parseXml) }).value
  }

  #parse<Parsed>(parse: (text: string) => Parsed): Parsed {
    if (this.#refusal) throw this.#refusal
    try {
      return parse(this.text)
    } catch (error) {
      if (error instanceof AnswerError) this.#refusal = error
      throw error
    }
  }
}

export function decodeText(content: Content, contentType: string = ''): string {
  const charset = /;\s*charset="?([\w-]+)/i.exec(contentType)?.[1]
  if (charset === undefined || typeof content === 'string') return toText(content)
  try {
    return new web.TextDecoder(charset).decode(content)
  } catch {
    // An unknown charset is read as UTF-8.
    return toText(content)
  }
}

export function groupValues(pairs: Iterable<readonly [string, string]>): ValuesByName {
  const groups = new Map<string, string[]>()
  for (const [name, value] of pairs) {
    const group = groups.get(name)
    if (group) group.push(value)
    else groups.set(name, [value])
  }
  return groups
}

// The functions below are for `request.derive`. Those that read the body need it loaded.

/** An empty body is absent. */
export function bodyOf(request: IncomingRequest): Subject | undefined {
  const content = request.body?.content
  return content?.length ? new Subject(unzipped(content, request), request.header('content-type')) : undefined
}

/** WireMock matches the content of a gzipped body. A page has no way to get at it without waiting. */
function unzipped(content: Content, request: IncomingRequest): Content {
  if (content[0] !== 0x1f || request.header('content-encoding')?.toLowerCase() !== 'gzip') return content
  const zlib = builtinModule<{ gunzipSync(content: Content, options: object): Bytes }>('zlib')
  try {
    return zlib?.gunzipSync(content, { maxOutputLength: MAX_UNZIPPED_BYTES }) ?? content
  } catch (error) {
    if ((error as { code?: string }).code !== 'ERR_BUFFER_TOO_LARGE') return content
    throw new AnswerError(413, 'The gzipped body holds more than 32 MiB. Send less of it.')
  }
}

export function queryOf({ search }: IncomingRequest): ValuesByName {
  // WireMock keeps the plus of a date's zone, which clients often leave unescaped.
  const kept = search.replace(/(=\d{4}-\d\d-\d\dT(?:[\d:.]|%3A)+)\+(?=\d\d(?::|%3A)\d\d(?:&|$))/gi, '$1%2B')
  return groupValues(new web.URLSearchParams(kept))
}

export function formOf(request: IncomingRequest): ValuesByName {
  const isForm = bodyFormat(request.header('content-type')) === 'form'
  return groupValues(new web.URLSearchParams(isForm ? request.derive(bodyOf)?.text : ''))
}

export function cookiesOf(request: IncomingRequest): ValuesByName {
  const pairs = splitCookiePairs(request.header('cookie') ?? '')
  return groupValues(pairs.map(([name, value]) => [name, value.replace(/^"(.*)"$/, '$1')]))
}

export function partsOf(request: IncomingRequest): MultipartPart[] | undefined {
  const contentType = request.header('content-type') ?? ''
  const body = /^\s*multipart\//i.test(contentType) ? request.derive(bodyOf) : undefined
  return body && parseMultipart(body.bytes, contentType)
}

export function addressOf({ origin }: IncomingRequest): { scheme: string; host: string; port: number } {
  const { protocol, hostname, port } = new web.URL(origin)
  return { scheme: protocol.slice(0, -1), host: hostname, port: Number(port || (protocol === 'https:' ? 443 : 80)) }
}

/** A request that never crossed a network comes from this machine. */
export function clientIpOf(request: IncomingRequest): string {
  const { socket } = (request.description.native ?? {}) as { socket?: { remoteAddress?: string } | null }
  return request.header('x-forwarded-for') ?? socket?.remoteAddress?.replace(/^::ffff:/, '') ?? '127.0.0.1'
}

export function decodeFormText(text: string): string {
  return decodeComponent(text.replaceAll('+', ' '))
}
