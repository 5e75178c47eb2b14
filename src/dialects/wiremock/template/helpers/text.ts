import { fromBase64, toBase64, toBytes, toText } from '../../../../engine/http/bytes.ts'
import { web } from '../../../../engine/runtime/platform.ts'
import { isRecord } from '../../../../match/kind.ts'
import { capturesOf, searchRegExp } from '../../java/regex.ts'
import { decodeFormText, groupValues } from '../../request-parts.ts'
import { type Call, type Helper, type Helpers, inputOf } from '../helper.ts'
import { boundedCount, complaint, isTruthy, print, toNumber, valueList, valueLists } from '../values.ts'

const onText =
  (change: (text: string, given: readonly unknown[], hash: Call['hash']) => unknown): Helper =>
  ([text, ...given], call) =>
    change(inputOf(text, call), given, call.hash)

const padded = (before: (spare: number) => number): Helper =>
  onText((text, _given, { size, pad = ' ' }) => {
    const width = boundedCount(size)
    return text.padStart(text.length + before(width - text.length), print(pad)).padEnd(width, print(pad))
  })

/** The common conversions of Java's `String.format`. */
function stringFormat(format: string, given: readonly unknown[]): string {
  let next = 0
  return format.replace(/%(?:(\d+)\$)?([-+0,]*)(\d*)(?:\.(\d{1,2}))?([sSdfxXobn%])/g, (...found: string[]) => {
    const [, position, flags = '', width, precision, kind] = found
    if (kind === '%' || kind === 'n') return kind === 'n' ? '\n' : '%'
    const value = given[position === undefined ? next++ : Number(position) - 1]
    let text = print(value).slice(0, precision === undefined ? undefined : Number(precision))
    if (kind === 'd' || kind === 'f') {
      const digits = kind === 'd' ? 0 : Number(precision ?? 6)
      text = toNumber(value).toLocaleString('en-US', {
        minimumFractionDigits: digits,
        maximumFractionDigits: digits,
        useGrouping: flags.includes(','),
        signDisplay: flags.includes('+') ? 'always' : 'auto',
      })
    } else if (/[xXo]/.test(kind ?? '')) text = toNumber(value).toString(kind === 'o' ? 8 : 16)
    else if (kind === 'b') text = String(value != null && value !== false)
    if (kind === 'S' || kind === 'X') text = text.toUpperCase()
    const size = boundedCount(width)
    if (flags.includes('0')) return text.replace(/^[+-]?/, (sign) => sign + '0'.repeat(Math.max(0, size - text.length)))
    return flags.includes('-') ? text.padEnd(size) : text.padStart(size)
  })
}

function wordWrap(text: string, width: number): string {
  const lines: string[] = []
  for (const word of text.split(' ')) {
    const last = lines.at(-1)
    if (last !== undefined && last.length + word.length < width) lines[lines.length - 1] = `${last} ${word}`
    else lines.push(word)
  }
  return lines.join('\n')
}

export const TEXT_HELPERS: Helpers = {
  upper: onText((text) => text.toUpperCase()),
  lower: onText((text) => text.toLowerCase()),
  trim: onText((text) => text.trim()),
  capitalizeFirst: onText((text) => text.charAt(0).toUpperCase() + text.slice(1)),
  capitalize: onText((text, _given, { fully }) =>
    (fully ? text.toLowerCase() : text).replace(/(?<!\S)\S/g, (initial) => initial.toUpperCase()),
  ),
  abbreviate: onText((text, [width]) =>
    text.length > toNumber(width) ? `${text.slice(0, toNumber(width) - 3)}...` : text,
  ),
  cut: onText((text, [part = ' ']) => text.replaceAll(print(part), '')),
  replace: onText((text, [from, to]) => text.replaceAll(print(from), () => print(to))),
  substring: onText((text, [start, end]) => text.slice(toNumber(start), end === undefined ? end : toNumber(end))),
  slugify: onText((text) =>
    text
      .replace(/[^\p{L}\s]/gu, '')
      .replace(/\s/g, '-')
      .toLowerCase(),
  ),
  stripTags: onText((text) => text.replace(/<[^<>]*>/g, '')),
  wordWrap: onText((text, [width]) => wordWrap(text, toNumber(width))),
  stringFormat: onText(stringFormat),
  center: padded((spare) => Math.floor(spare / 2)),
  ljust: padded(() => 0),
  rjust: padded((spare) => spare),
  defaultIfEmpty: ([value, fallback = '']) => (isTruthy(value) ? value : fallback),
  yesno: ([value], { hash: { yes = 'yes', no = 'no', maybe = 'maybe' } }) =>
    value == null ? maybe : isTruthy(value) ? yes : no,
  size([value]) {
    if (typeof value === 'string' || Array.isArray(value)) return value.length
    return isRecord(value) ? Object.keys(value).length : undefined
  },

  base64: onText((text, _given, { decode, padding }) => {
    if (!decode) return padding === false ? toBase64(toBytes(text)).replace(/=+$/, '') : toBase64(toBytes(text))
    try {
      return toText(fromBase64(text))
    } catch {
      return complaint('The text is not Base64')
    }
  }),
  urlEncode: onText((text, _given, { decode }) =>
    decode ? decodeFormText(text) : new web.URLSearchParams({ '': text }).toString().slice(1),
  ),
  formData([body, name], { hash, assign }) {
    const pairs = (print(body).match(/[^&]+/g) ?? []).map((pair): [string, string] => {
      const [key = '', ...rest] = pair.split('=')
      return hash.urlDecode ? [decodeFormText(key), decodeFormText(rest.join('='))] : [key, rest.join('=')]
    })
    const fields = valueLists(groupValues(pairs))
    return name === undefined ? fields : assign(name, fields)
  },
  regexExtract([text, pattern, name], { hash, assign }) {
    const expression = searchRegExp(print(pattern))
    const matches = [...print(text).matchAll(new RegExp(expression, `g${expression.flags}`))]
    if (matches[0] === undefined) return hash.default ?? complaint(`Nothing matched ${print(pattern)}`)
    if (name === undefined) return matches[0][0]
    return assign(name, valueList(matches.flatMap(capturesOf).map((capture) => capture ?? '')))
  },

  hostname: (_given, { system }) => system.hostname?.() ?? 'localhost',
  systemValue(_given, { hash, system }) {
    const key = print(hash.key)
    if (key === '') return complaint('The key cannot be empty')
    const value = system.read ? system.read(key) : null
    return value === null ? complaint(`Access to ${key} is denied`) : (value ?? hash.default)
  },
}
