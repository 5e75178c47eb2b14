import { bodyFormat } from '../../engine/http/body-parser.ts'
import { type Content, fromBase64, toBytes } from '../../engine/http/bytes.ts'
import { type HeaderList, headerValue, TOKEN, withHeader } from '../../engine/http/headers.ts'
import { type FaultKind, type Outcome, respondWith } from '../../engine/outcome.ts'
import { web } from '../../engine/runtime/platform.ts'
import { isBodiless } from '../../engine/http/status-text.ts'
import { isRecord } from '../../match/kind.ts'
import { preview } from '../../match/preview.ts'
import { asUtf8, undoMisreading } from './charset.ts'

/** One HTTP exchange of a HAR file, checked. */
export interface RecordedCall {
  /** Where it stands in the file, such as `log.entries[3]`. */
  readonly place: string
  readonly startedAt: number
  readonly method: string
  readonly url: URL
  /** Absent where the file does not tell what was sent. */
  readonly body: Content | undefined
  readonly bodyType: string
  /** Absent where the file lacks the response's body. */
  readonly outcome: Outcome | undefined
}

type Fields = Record<string, unknown>

/** They describe the recorded connection, or a body that has been decoded since. */
const TRANSPORT_HEADER = /^(connection|keep-alive|transfer-encoding|content-length|content-encoding|alt-svc)$/i

/** Matches our own names for faults, Chromium's and Firefox's. */
const FAULTS: readonly (readonly [RegExp, FaultKind])[] = [
  [/refused/i, 'refused'],
  [/^dns$|NAME_NOT_RESOLVED|UNKNOWN_HOST/, 'dns'],
  [/reset/i, 'reset'],
  [/empty/i, 'empty'],
  [/^garbage$|INVALID_HTTP_RESPONSE/, 'garbage'],
  [/^hang$/, 'hang'],
]

/** Gives nothing for an entry that says nothing about a server: a `data:` URL, a WebSocket, a cancelled request. */
export function readEntry(entry: unknown, place: string): RecordedCall | undefined {
  const { request, response, startedDateTime, _outcome } = fieldsAt(place, entry)
  const { method, url, postData, bodySize } = fieldsAt(`${place}.request`, request)
  const answer = fieldsAt(`${place}.response`, response)
  if (typeof method !== 'string' || !TOKEN.test(method)) refuse(`${place}.request.method`, method, 'an HTTP method')
  if (typeof url !== 'string' || !web.URL.canParse(url)) refuse(`${place}.request.url`, url, 'an absolute URL')
  const { status } = answer
  if (typeof status !== 'number' || !Number.isInteger(status) || status > 999) {
    refuse(`${place}.response.status`, status, 'a status code')
  }
  const failure = textOf(answer._error ?? answer._failureText)
  const unanswered = status < 100 && (_outcome === 'unhandled' || /ABORTED|^$/.test(failure))
  if (!/^https?:/i.test(url) || status === 101 || unanswered) return undefined

  const sent = isRecord(postData) ? postData : undefined
  return {
    place,
    startedAt: Date.parse(textOf(startedDateTime)),
    method: method.toUpperCase(),
    url: new web.URL(url),
    body: sent ? readPostData(sent, `${place}.request.postData`) : Number(bodySize) > 0 ? undefined : '',
    bodyType: textOf(sent?.mimeType),
    outcome:
      status < 100
        ? { type: 'fault', kind: FAULTS.find(([names]) => names.test(failure))?.[1] ?? 'error' }
        : readResponse(answer, `${place}.response`, {
            status,
            headOnly: /^head$/i.test(method),
            isOurs: Boolean(_outcome),
          }),
  }
}

export function refuse(place: string, value: unknown, wanted: string): never {
  throw new TypeError(
    `[mockloom] This is not a usable HAR: ${place} is ${value === undefined ? 'missing' : preview(value)}, ` +
      `where ${wanted} belongs. Mend it, or export the file again.`,
  )
}

function readPostData(postData: Fields, place: string): Content | undefined {
  const { text, params, mimeType, _encoding, _truncated } = postData
  // Browsers leave files out of a multipart body, and its boundary changes with every request.
  if (_truncated || bodyFormat(textOf(mimeType)) === 'multipart') return undefined
  if (typeof text === 'string' && text !== '') {
    if (_encoding === 'base64') return decode(text, `${place}.text`)
    // A browser writes bytes that are not text with replacement characters, which nothing would match.
    return text.includes('\ufffd') ? undefined : text
  }
  const fields = pairsAt(`${place}.params`, params)
  return fields.length > 0 ? new web.URLSearchParams(fields).toString() : undefined
}

function readResponse(
  response: Fields,
  place: string,
  { status, headOnly, isOurs }: { status: number; headOnly: boolean; isOurs: boolean },
): Outcome | undefined {
  const content = fieldsAt(`${place}.content`, response.content ?? {})
  const { text, encoding, size, mimeType } = content
  if (text != null && typeof text !== 'string') refuse(`${place}.content.text`, text, 'text')
  if (encoding && encoding !== 'base64') refuse(`${place}.content.encoding`, encoding, '"base64"')
  if (!text && content._file !== undefined) {
    throw new TypeError(
      `[mockloom] The body of ${place} is in a file of its own, ${preview(content._file)}. ` +
        "Record the HAR with Playwright's `content: 'embed'` or `updateContent: 'embed'`.",
    )
  }
  const needsBody = !headOnly && !isBodiless(status) && (status < 300 || status >= 400)
  if (needsBody && (content._truncated || (!text && Number(size) > 0))) return undefined

  const recorded = readHeaders(pairsAt(`${place}.headers`, response.headers))
  let headers: HeaderList = recorded.filter(
    ([name]) =>
      !TRANSPORT_HEADER.test(name) ||
      (headOnly && /length/i.test(name)) ||
      (content._compressed && /content-encoding/i.test(name)),
  )
  const recordedType = headerValue(headers, 'content-type')
  let type = recordedType ?? (text ? /^[\w.+-]+\/[ -~]+$/.exec(textOf(mimeType))?.[0] : undefined)
  if (type && text && !encoding) type = asUtf8(type, text)
  if (type !== recordedType) headers = withHeader(headers, 'content-type', type)

  const body = !text
    ? null
    : encoding
      ? decode(text, `${place}.content.text`)
      : isOurs
        ? text
        : undoMisreading(text, type ?? '')
  // A browser records a 304 with the body from its cache. The client that replays it has no such cache.
  if (status === 304 && body) return respondWith({ status: 200, headers, body })
  const statusText = /^[ -~]+$/.exec(textOf(response.statusText))?.[0]
  return respondWith({ status, statusText, headers, body })
}

/** Drops HTTP/2's pseudo-headers, and parts the repeats that a browser joins with line breaks. */
function readHeaders(pairs: HeaderList): HeaderList {
  const asOnTheWire = (value: string): string =>
    value.replace(/[^\0-\xff]+/g, (wide) => Array.from(toBytes(wide), (byte) => String.fromCharCode(byte)).join(''))
  return pairs
    .filter(([name]) => TOKEN.test(name))
    .flatMap(([name, values]) =>
      values.split(/\r?\n/).map((value) => [name, asOnTheWire(value).replace(/[^\t -~\x80-\xff]/g, ' ')] as const),
    )
}

function decode(text: string, place: string): Content {
  try {
    return fromBase64(text)
  } catch {
    return refuse(place, text, 'base64')
  }
}

function pairsAt(place: string, list: unknown): [string, string][] {
  if (list == null) return []
  if (!Array.isArray(list)) refuse(place, list, 'a list')
  return list.map((pair, index) => {
    const { name, value } = fieldsAt(`${place}[${index}]`, pair)
    return typeof name === 'string' ? [name, textOf(value)] : refuse(`${place}[${index}].name`, name, 'text')
  })
}

function fieldsAt(place: string, value: unknown): Fields {
  return isRecord(value) ? value : refuse(place, value, 'an object')
}

function textOf(value: unknown): string {
  return typeof value === 'string' || typeof value === 'number' ? String(value) : ''
}
