import { bodyFormat, parseJsonOr } from '../../engine/http/body-parser.ts'
import { type Bytes, byteLength, type Content, toBytes, toValidText } from '../../engine/http/bytes.ts'
import type { IncomingRequest } from '../../engine/http/request.ts'
import { isRegExp, testRegExp } from '../../match/kind.ts'
import type { Mismatch } from '../../match/subset.ts'
import { asText, compareData, parseFields } from './data-matching.ts'
import type { NockPlatform } from './platform.ts'

const MAX_DECOMPRESSED_BYTES = 256 * 1024 * 1024
const HEX_DIGITS = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, '0'))

/** The text that gives these very bytes back, if there is one. */
export function toExactText(content: Content): string | undefined {
  const text = toValidText(content)
  // Decoding drops a byte-order mark.
  return text === undefined || text === content || byteLength(text) === content.length ? text : `\ufeff${text}`
}

export function toHex(content: Content): string {
  return Array.from(toBytes(content), (byte) => HEX_DIGITS[byte]).join('')
}

/** Nothing when the text is not hexadecimal. */
export function fromHex(text: string): Bytes | undefined {
  if (text.length % 2 !== 0 || /[^\da-f]/i.test(text)) return undefined
  return Uint8Array.from({ length: text.length / 2 }, (_, index) => parseInt(text.slice(index * 2, index * 2 + 2), 16))
}

/** A body as nock shows it: its text, or hexadecimal when it is not UTF-8. */
export function spell(content: Content = ''): string {
  return toExactText(content) ?? toHex(content)
}

export function bodyTextOf(request: IncomingRequest): string {
  return spell(request.body?.content)
}

export function decodedBodyTextOf(request: IncomingRequest, { decompress }: NockPlatform): string {
  const encoding = request.header('content-encoding')
  const content = request.body?.content
  try {
    if (encoding && content && decompress) return spell(decompress(toBytes(content), encoding, MAX_DECOMPRESSED_BYTES))
  } catch {
    // Not what its header says, so the bytes themselves are all there is to match.
  }
  return request.derive(bodyTextOf)
}

export function compareBody(
  expected: unknown,
  text: string,
  contentType: string | undefined,
  self: object,
): Mismatch[] {
  const unless = (fits: unknown, actual: unknown = text): Mismatch[] => (fits ? [] : [{ path: [], expected, actual }])
  const format = bodyFormat(contentType)
  if (isRegExp(expected)) return unless(testRegExp(expected, text))
  if (typeof expected === 'string' || ArrayBuffer.isView(expected)) {
    const wanted = typeof expected === 'string' ? expected : spell(toBytes(expected))
    const flatten = (lines: string): string => lines.replace(/\r?\n|\r/g, '')
    return unless(wanted === text || (format !== 'multipart' && flatten(wanted) === flatten(text)))
  }
  const parsed = parseJsonOr(text, () => (format === 'form' ? parseFields(text) : text))
  if (typeof expected === 'function') return unless(expected.call(self, parsed), parsed)
  return compareData(format === 'form' && !/^\s*[[{]/.test(text) ? asText(expected) : expected, parsed)
}
