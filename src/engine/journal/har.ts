import { bodyFormat } from '../http/body-parser.ts'
import { byteLength, type Content, toBase64, toBytes, toValidText } from '../http/bytes.ts'
import { splitCookiePairs } from '../http/cookies.ts'
import { type HeaderList, headerValue, headerValues } from '../http/headers.ts'
import { MASK, maskHeader } from '../misses/credentials.ts'
import { web } from '../runtime/platform.ts'
import type { Scope } from '../scope.ts'
import { statusTextOf } from '../http/status-text.ts'
import { checkOptions } from '../options.ts'
import { decodeComponent } from '../url/encoding.ts'
import { requestContentOf, responseContentOf } from './entry.ts'
import { compileFilter, recordsOf, type RequestFilter } from './filter.ts'
import { type Har, type HarEntry, type HarPair, REDACTED } from './har-format.ts'
import type { JournalRecord } from './record.ts'

export interface HarOptions {
  /** Which requests to write, as for `requests()`. */
  readonly filter?: RequestFilter
  /** `false` keeps credentials and cookies as they were sent. */
  readonly mask?: boolean
  /** `false` writes every time as zero, so that two runs give the same file. */
  readonly timings?: boolean
}

/** Narrower than the test for headers, since a field called `key` or `scope` is most often plain data. */
const CREDENTIAL_FIELD =
  /(passw(or)?d|secret|signature|credential|api.?key|(^|\W|access|refresh|id|auth|session|security|[cx]srf).?token)\]?$/i

/** The finished HTTP requests of a scope's journal. */
export function writeHar(scope: Scope, options: HarOptions = {}): Har {
  checkOptions('toHar', options, ['filter', 'mask', 'timings'], '{ filter: handler }')
  const { dropped } = scope.journal
  const entries = recordsOf(scope)
    .filter((record) => record.protocol === 'http' && record.duration !== undefined)
    .filter(compileFilter(options.filter, scope))
    .map((record) => writeEntry(record, options))
  const loss = dropped > 0 && { comment: `Earlier requests that the journal has dropped: ${dropped}.` }
  return { log: { version: '1.2', creator: { name: 'mockloom', version: '1' }, entries, ...loss } }
}

function writeEntry(record: JournalRecord, { mask = true, timings = true }: HarOptions): HarEntry {
  const { response, responseBody } = record
  const url = mask ? maskParameters(record.url) : record.url
  const sent = tidy(record.headers, mask)
  const received = tidy(response?.headers ?? [], mask)
  const { size, encoding, ...postData } = writeBody(requestContentOf(record), sent, mask)
  const content = responseContentOf(record)
  const compressed =
    content?.length &&
    content === responseBody?.content &&
    !record.responseDecoded &&
    headerValue(received, 'content-encoding')
  const time = timings ? Math.round(record.duration ?? 0) : 0
  return {
    startedDateTime: new Date(timings ? record.startedAt : 0).toISOString(),
    time,
    request: {
      method: record.method,
      url,
      ...writeHead(sent, headerValue(sent, 'cookie') ?? ''),
      queryString: pairsOf(new web.URL(url).searchParams),
      ...(size > 0 && {
        postData: {
          ...postData,
          ...(encoding && { _encoding: encoding }),
          ...(record.body?.truncated && { _truncated: true }),
        },
      }),
    },
    response: {
      status: response?.status ?? 0,
      statusText: response?.statusText ?? statusTextOf(response?.status ?? 0),
      ...writeHead(
        received,
        headerValues(received, 'set-cookie')
          .map((cookie) => cookie.split(';')[0])
          .join(';'),
      ),
      content: {
        ...writeBody(content, received, mask),
        ...(responseBody?.truncated && { _truncated: true }),
        ...(compressed ? { _compressed: true } : {}),
      },
      redirectURL: headerValue(received, 'location') ?? '',
      ...(!response && { _error: record.fault ?? 'error' }),
    },
    cache: {},
    timings: { send: 0, wait: time, receive: 0 },
    _outcome: record.outcome,
  }
}

function writeHead(
  headers: HeaderList,
  cookies: string,
): Pick<HarEntry['request'], 'httpVersion' | 'cookies' | 'headers' | 'headersSize' | 'bodySize'> {
  return {
    httpVersion: 'HTTP/1.1',
    cookies: pairsOf(splitCookiePairs(cookies)),
    headers: pairsOf(headers),
    headersSize: -1,
    bodySize: -1,
  }
}

function writeBody(content: Content = '', headers: HeaderList, mask: boolean): HarEntry['response']['content'] {
  const mimeType = headerValue(headers, 'content-type') ?? ''
  const size = byteLength(content)
  const text = bodyFormat(mimeType) === 'binary' ? undefined : toValidText(content)
  // Decoding drops a byte-order mark, and the text would then not give the same bytes back.
  if (text === undefined || byteLength(text) !== size) {
    return { size, mimeType, text: toBase64(toBytes(content)), encoding: 'base64' }
  }
  return { size, mimeType, text: mask ? maskFields(text, mimeType) : text }
}

/** In lower case and sorted, whichever client sent them. */
function tidy(headers: HeaderList, mask: boolean): HeaderList {
  const shown = (name: string, value: string): string =>
    /location|referer/i.test(name) ? maskParameters(value) : maskHeader(name, value).replaceAll(MASK, REDACTED)
  return headers
    .map(([name, value]) => [name.toLowerCase(), mask ? shown(name, value) : value] as const)
    .sort(([a], [b]) => (a < b ? -1 : a > b ? 1 : 0))
}

/** Works on the text, so that its layout and its large numbers stay, and a body that was cut is masked too. */
function maskFields(text: string, mimeType: string): string {
  if (bodyFormat(mimeType) === 'form') return maskParameters(`&${text}`).slice(1)
  if (bodyFormat(mimeType) === 'multipart') return text.replace(/(; name="([^"\r]*)"\r\n\r\n)[^\r]*/g, maskValue)
  if (!/^\s*[[{]/.test(text)) return text
  return text.replace(/("([^"\\]*)"\s*:\s*")[^"\\]*(?:\\.[^"\\]*)*/g, maskValue)
}

function maskParameters(text: string): string {
  return text.replace(/([?&#]([^?&#=]*)=)[^&#]*/g, maskValue)
}

function maskValue(field: string, start: string, name: string): string {
  return CREDENTIAL_FIELD.test(decodeComponent(name)) ? start + REDACTED : field
}

function pairsOf(pairs: Iterable<readonly [string, string]>): HarPair[] {
  return Array.from(pairs, ([name, value]) => ({ name, value }))
}
