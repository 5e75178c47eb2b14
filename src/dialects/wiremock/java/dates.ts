/** A date as it was written. */
export interface Moment {
  /** What its clock showed, as milliseconds since 1970 on that clock. */
  readonly wall: number
  /** Minutes ahead of UTC. Absent when the text named no zone. */
  readonly offset?: number
}

const MINUTE = 60_000
const MONTHS = 'January February March April May June July August September October November December'.split(' ')
const DAYS = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ')
const UNIT_LENGTHS: Record<string, number> = { second: 1000, minute: MINUTE, hour: 60 * MINUTE, day: 1440 * MINUTE }
const PATTERN_TOKEN = /'((?:[^']|'')*)'|([a-zA-Z])\2*|./gs
const ISO_FORM = /^(\d{4})-(\d\d)(?:-(\d\d)(?:T(\d\d):(\d\d)(?::(\d\d)(?:\.(\d+))?)?(Z|[+-][\d:]+)?(?:\[.+\])?)?)?$/
const HTTP_FORMS = ['EEE, d MMM yyyy HH:mm:ss z', 'EEEE, dd-MMM-yy HH:mm:ss z', 'EEE MMM d HH:mm:ss yyyy']

export function instantOf({ wall, offset = 0 }: Moment): number {
  return wall - offset * MINUTE
}

/** `format` is a Java pattern, `unix` or `epoch`. Without one, ISO 8601 and HTTP's forms are read. */
export function parseMoment(text: string, format?: string): Moment | undefined {
  if (format === 'unix' || format === 'epoch')
    return /^-?\d+$/.test(text) ? { wall: Number(text) * (format === 'unix' ? 1000 : 1), offset: 0 } : undefined
  if (format !== undefined) return parseByPattern(text, format)
  const iso = ISO_FORM.exec(text)
  if (!iso) return HTTP_FORMS.map((form) => parseByPattern(text.replace('  ', ' '), form)).find(Boolean)
  const [, y, M, d, H, m, s, S, z] = iso
  return momentOf({ y, M, d, H, m, s, S, z })
}

/** Moves a clock by an amount such as `-3` of `days`. A month too short for the day ends on its last. */
export function shift(wall: number, amount: number, unit: string): number {
  const name = unit.toLowerCase().replace(/s$/, '')
  if (Object.hasOwn(UNIT_LENGTHS, name)) return wall + amount * (UNIT_LENGTHS[name] as number)
  if (name !== 'month' && name !== 'year')
    throw new Error(`"${unit}" is not a unit of time. Use seconds, minutes, hours, days, months or years.`)
  const date = new Date(wall)
  const day = date.getUTCDate()
  date.setUTCMonth(date.getUTCMonth() + amount * (name === 'year' ? 12 : 1))
  if (date.getUTCDate() !== day) date.setUTCDate(0)
  return date.getTime()
}

/** The function for a cut such as `first day of month`. */
export function truncation(name: string): (wall: number) => number {
  const cuts: Record<string, (year: number, month: number, day: number, hour: number) => number> = {
    'first minute of hour': (year, month, day, hour) => Date.UTC(year, month, day, hour),
    'first hour of day': (year, month, day) => Date.UTC(year, month, day),
    'first day of month': (year, month) => Date.UTC(year, month),
    'first day of next month': (year, month) => Date.UTC(year, month + 1),
    'last day of month': (year, month) => Date.UTC(year, month + 1, 0),
    'first day of year': (year) => Date.UTC(year, 0),
    'first day of next year': (year) => Date.UTC(year + 1, 0),
    'last day of year': (year) => Date.UTC(year, 11, 31),
  }
  const cut = Object.entries(cuts).find(([known]) => known === name.toLowerCase().replaceAll('_', ' '))?.[1]
  if (!cut) throw new Error(`"${name}" is not a truncation. Use one of: ${Object.keys(cuts).join(', ')}.`)
  return (wall) => {
    const date = new Date(wall)
    return cut(date.getUTCFullYear(), date.getUTCMonth(), date.getUTCDate(), date.getUTCHours())
  }
}

/** Writes an instant by a `SimpleDateFormat` pattern, `unix` or `epoch`, in a named zone or at an offset. */
export function formatInstant(instant: number, format: string, zone: string | number = 0): string {
  if (format === 'epoch') return String(instant)
  if (format === 'unix') return String(Math.floor(instant / 1000))
  const offset = typeof zone === 'number' ? zone : (parseOffset(zone) ?? offsetIn(zone, instant))
  const date = new Date(instant + offset * MINUTE)
  const year = date.getUTCFullYear()
  const hour = date.getUTCHours()
  const dayOfYear = Math.floor((date.getTime() - Date.UTC(year, 0)) / (1440 * MINUTE)) + 1
  const numbers: Record<string, number> = {
    y: year,
    Y: year,
    M: date.getUTCMonth() + 1,
    L: date.getUTCMonth() + 1,
    w: Math.ceil((dayOfYear + new Date(Date.UTC(year, 0)).getUTCDay()) / 7),
    d: date.getUTCDate(),
    D: dayOfYear,
    F: Math.ceil(date.getUTCDate() / 7),
    u: date.getUTCDay() || 7,
    H: hour,
    k: hour || 24,
    K: hour % 12,
    h: hour % 12 || 12,
    m: date.getUTCMinutes(),
    s: date.getUTCSeconds(),
    S: date.getUTCMilliseconds(),
  }
  return format.replace(PATTERN_TOKEN, (token, quoted?: string, letter?: string) => {
    if (letter === undefined) return literalOf(token, quoted)
    const width = token.length
    const named = (name: string = ''): string => (width > 3 ? name : name.slice(0, 3))
    if (letter === 'E') return named(DAYS[date.getUTCDay()])
    if (/[ML]/.test(letter) && width > 2) return named(MONTHS[date.getUTCMonth()])
    if (/[yY]/.test(letter) && width === 2) return String(year).slice(-2)
    if (letter === 'a') return hour < 12 ? 'AM' : 'PM'
    if (letter === 'G') return 'AD'
    if (letter === 'Z') return writeOffset(offset, 2)
    if (letter === 'X') return offset === 0 ? 'Z' : writeOffset(offset, width)
    if (letter === 'z') return zoneName(zone, offset, instant, width)
    const number = numbers[letter]
    if (number === undefined) throw new Error(`"${letter}" is not a letter of a date pattern. Put text in quotes.`)
    return String(number).padStart(width, '0')
  })
}

function literalOf(token: string, quoted: string | undefined): string {
  return quoted === undefined ? token : quoted === '' ? "'" : quoted.replaceAll("''", "'")
}

function parseByPattern(text: string, pattern: string): Moment | undefined {
  const fields: Record<string, string> = {}
  const tokens = [...pattern.matchAll(PATTERN_TOKEN)]
  let rest = text
  for (const [index, [token, quoted, letter]] of tokens.entries()) {
    let taken: string | undefined = literalOf(token, quoted)
    if (letter !== undefined) {
      const isName = /[EaG]/.test(letter) || (letter === 'M' && token.length > 2)
      // A number that another follows directly is told from it by its width.
      const digits = tokens[index + 1]?.[2] ? `\\d{${token.length}}` : '\\d+'
      const form = /[zZXxV]/.test(letter) ? 'Z|(GMT|UTC)?[+-][\\d:]+|GMT|UTC?' : isName ? '[a-zA-Z]+' : digits
      taken = new RegExp(`^(?:${form})`).exec(rest)?.[0]
      fields[/[ZXxV]/.test(letter) ? 'z' : /[uY]/.test(letter) ? 'y' : letter] = taken ?? ''
    }
    if (taken === undefined || !rest.startsWith(taken)) return undefined
    rest = rest.slice(taken.length)
  }
  return rest === '' ? momentOf(fields) : undefined
}

/** The keys are the letters of a date pattern. */
function momentOf(fields: Record<string, string | undefined>): Moment | undefined {
  const { y = '1970', M = '1', d = '1', H, h = '0', a = '', m = '0', s = '0', S = '', z } = fields
  const year = Number(y) + (y.length === 2 ? 2000 : 0)
  const month = /\d/.test(M)
    ? Number(M) - 1
    : MONTHS.findIndex((name) => name.toLowerCase().startsWith(M.toLowerCase()))
  const hour = H === undefined ? (Number(h) % 12) + (/^p/i.test(a) ? 12 : 0) : Number(H)
  const wall = Date.UTC(year, month, Number(d), hour, Number(m), Number(s), Number(S.padEnd(3, '0').slice(0, 3)))
  const valid = new Date(wall).getUTCMonth() === month && hour < 24 && Number(m) < 60 && Number(s) < 60
  return valid ? { wall, offset: z === undefined ? undefined : parseOffset(z) } : undefined
}

function parseOffset(text: string): number | undefined {
  if (/^(Z|GMT|UTC?)$/.test(text)) return 0
  const [, sign, hours, minutes = '0'] = /^(?:GMT|UTC)?([+-])(\d\d?):?(\d\d)?/.exec(text) ?? []
  return sign === undefined ? undefined : (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes))
}

function writeOffset(offset: number, width: number): string {
  const two = (number: number): string => String(Math.floor(number)).padStart(2, '0')
  const minutes = width === 1 ? '' : (width > 2 ? ':' : '') + two(Math.abs(offset) % 60)
  return (offset < 0 ? '-' : '+') + two(Math.abs(offset) / 60) + minutes
}

function offsetIn(zone: string, instant: number): number {
  return parseOffset(zoneText(zone, instant, 'longOffset')) ?? 0
}

function zoneName(zone: string | number, offset: number, instant: number, width: number): string {
  if (typeof zone === 'string' && parseOffset(zone) === undefined)
    return zoneText(zone, instant, width > 3 ? 'long' : 'short')
  return offset !== 0 ? `GMT${writeOffset(offset, 3)}` : zone === 'GMT' ? zone : 'UTC'
}

function zoneText(timeZone: string, instant: number, timeZoneName: 'long' | 'short' | 'longOffset'): string {
  const parts = new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName }).formatToParts(instant)
  return parts.find(({ type }) => type === 'timeZoneName')?.value ?? ''
}
