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
  readonly zone: string | undefined

  constructor(instant: number, format: string = ISO_FORMAT, zone?: string) {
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
  return new TemplateDate(instant, optionalText(hash.format), optionalText(hash.timezone) ?? from?.zone)
}

export const DATE_HELPERS: Helpers = {
  now: date,
  date,
  parseDate([text], { hash }) {
    const moment = parseMoment(print(text), optionalText(hash.format))
    return moment && new TemplateDate(instantOf(moment))
  },
  truncateDate: ([given, cut]) =>
    given instanceof TemplateDate ? new TemplateDate(truncation(print(cut))(given.instant)) : undefined,
  dateFormat([given, style], { hash }) {
    const format = print(style ?? hash.format ?? 'medium')
    const pattern = Object.hasOwn(STYLES, format) ? (STYLES[format] as string) : format
    return given instanceof TemplateDate ? formatInstant(given.instant, pattern, optionalText(hash.tz)) : undefined
  },
}
