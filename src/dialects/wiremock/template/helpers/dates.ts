import { formatInstant, instantOf, parseMoment, shift, truncation } from '../../java/dates.ts'
import type { Helper, Helpers } from '../helper.ts'
import { print, toNumber } from '../values.ts'

const ISO_FORMAT = "yyyy-MM-dd'T'HH:mm:ssXXX"
const STYLES: Record<string, string> = {
  full: 'EEEE, MMMM d, yyyy',
  long: 'MMMM d, yyyy',
  medium: 'MMM d, yyyy',
  short: 'M/d/yy',
}

/** An instant that knows how to print itself, so that it can be passed on or written out. */
class TemplateDate {
  readonly [Symbol.toStringTag]: string = 'TemplateDate'
  readonly instant: number
  readonly format: string
  /** A zone's name, or minutes ahead of UTC. */
  readonly zone: string | number | undefined

  constructor(instant: number, format: string = ISO_FORMAT, zone?: string | number) {
    this.instant = instant
    this.format = format
    this.zone = zone
  }

  valueOf(): number {
    return this.instant
  }

  toString(): string {
    return formatInstant(this.instant, this.format, this.zone)
  }

  toJSON(): string {
    return this.toString()
  }
}

const optionalText = (value: unknown): string | undefined => (value == null ? undefined : print(value))

const date: Helper = ([given], { hash }) => {
  const from = given instanceof TemplateDate ? given : undefined
  const [amount, unit = ''] = print(hash.offset).trim().split(/\s+/)
  const start = from?.instant ?? Date.now()
  const instant = amount ? shift(start, toNumber(amount), unit) : start
  // As in WireMock, a parsed date keeps its own zone.
  return new TemplateDate(instant, optionalText(hash.format), from?.zone ?? optionalText(hash.timezone))
}

export const DATE_HELPERS: Helpers = {
  now: date,
  date,
  parseDate([text], { hash }) {
    const moment = parseMoment(print(text), optionalText(hash.format))
    return moment && new TemplateDate(instantOf(moment), ISO_FORMAT, moment.offset ?? 0)
  },
  truncateDate([given, cut]) {
    if (!(given instanceof TemplateDate)) return undefined
    const lead = typeof given.zone === 'number' ? given.zone * 60_000 : 0
    return new TemplateDate(truncation(print(cut))(given.instant + lead) - lead, ISO_FORMAT, given.zone)
  },
  dateFormat([given, style], { hash }) {
    const format = print(style ?? hash.format ?? 'medium')
    const pattern = Object.hasOwn(STYLES, format) ? (STYLES[format] as string) : format
    return given instanceof TemplateDate ? formatInstant(given.instant, pattern, optionalText(hash.tz)) : undefined
  },
}
