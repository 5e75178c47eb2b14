import { asDouble, type JsonNumber, numberFrom } from '../../json/value.ts'
import type { Call, Helpers } from '../helper.ts'
import { complaint, print, toNumber } from '../values.ts'

/** Java's `BigDecimal`: whole digits, of which the last `scale` are behind the point. */
interface Decimal {
  readonly digits: bigint
  readonly scale: number
}

const MAX_INT = 2 ** 31 - 1
const ROUNDING_MODES: Record<string, Intl.NumberFormatOptions['roundingMode']> = {
  up: 'expand',
  down: 'trunc',
  ceiling: 'ceil',
  floor: 'floor',
  half_up: 'halfExpand',
  half_down: 'halfTrunc',
}
/** Java takes the currency from the locale's country, which `Intl` does not. */
const CURRENCIES = 'AUD BRL CAD CHF CNY CZK DKK GBP HKD ILS INR JPY KRW MXN NOK NZD PLN RUB SEK SGD TRY USD ZAR'

function decimalOf(value: unknown): Decimal {
  const [, whole = '0', fraction = ''] = /^\+?(-?\d{1,400})(?:\.(\d{0,400}))?$/.exec(print(value).trim()) ?? []
  return { digits: BigInt(whole + fraction), scale: fraction.length }
}

function calculate(left: Decimal, operator: string, right: Decimal): Decimal | undefined {
  const scale = Math.max(left.scale, right.scale)
  const [a = 0n, b = 0n] = [left, right].map((side) => side.digits * 10n ** BigInt(scale - side.scale))
  if (operator === '+' || operator === '-') return { digits: operator === '+' ? a + b : a - b, scale }
  if (operator === '%') return { digits: a % b, scale }
  if (operator === '*' || operator === 'x')
    return { digits: left.digits * right.digits, scale: left.scale + right.scale }
  if (operator !== '/') return undefined
  // A quotient keeps the places of its dividend, and is rounded half away from zero.
  const doubled = (a * 2n * 10n ** BigInt(left.scale)) / b
  return { digits: (doubled + (doubled < 0n ? -1n : 1n)) / 2n, scale: left.scale }
}

function math([left, operator, right]: readonly unknown[]): JsonNumber | string {
  if (right === undefined) return complaint('All maths functions require two operands and an operator as parameters')
  const result = calculate(decimalOf(left), print(operator), decimalOf(right))
  if (!result) return complaint(`${print(operator)} is not a valid mathematical operator`)
  return result.scale === 0 ? numberFrom(String(result.digits)) : asDouble(Number(`${result.digits}e-${result.scale}`))
}

function numberFormat([value, style, localeName = 'en_US']: readonly unknown[], { hash }: Call): string {
  const locale = new Intl.Locale(print(localeName).replaceAll('_', '-'))
  const [, prefix = '', whole, fraction = '', suffix = ''] =
    /^(.*?)([#0][#0,]*)(?:\.([#0]*))?([^;]*)/.exec(print(style)) ?? []
  const zeros = (part: string): number => part.split('0').length - 1
  const options: Intl.NumberFormatOptions = { roundingMode: ROUNDING_MODES[print(hash.roundingMode)] ?? 'halfEven' }
  if (whole !== undefined) {
    options.minimumIntegerDigits = zeros(whole) || 1
    options.minimumFractionDigits = zeros(fraction)
    options.maximumFractionDigits = fraction.length
    options.useGrouping = whole.includes(',')
  } else if (style === 'integer') options.maximumFractionDigits = 0
  else if (style === 'percent') options.style = 'percent'
  else if (style === 'currency') {
    const region = locale.maximize().region ?? 'US'
    const currency = CURRENCIES.split(' ').find((code) => code.startsWith(region)) ?? 'EUR'
    Object.assign(options, { style: 'currency', currency })
  }
  for (const name of ['minimumIntegerDigits', 'minimumFractionDigits', 'maximumFractionDigits'] as const) {
    if (hash[name] !== undefined) options[name] = toNumber(hash[name])
  }
  if (hash.groupingUsed !== undefined) options.useGrouping = hash.groupingUsed === true
  const number = toNumber(value) * (suffix.includes('%') ? 100 : 1)
  const text = new Intl.NumberFormat(locale, options).format(number).replace(/^-?/, (sign) => sign + prefix) + suffix
  return hash.maximumIntegerDigits === undefined ? text : keepLastDigits(text, toNumber(hash.maximumIntegerDigits))
}

function keepLastDigits(text: string, count: number): string {
  return text.replace(/\d[\d,]*/, (whole) => new RegExp(`(?:\\d,?){0,${count}}$`).exec(whole)?.[0] ?? whole)
}

function between(lower: unknown, upper: unknown): number {
  return toNumber(lower) + Math.random() * (toNumber(upper) - toNumber(lower))
}

export const NUMBER_HELPERS: Helpers = {
  math,
  numberFormat,
  randomInt: (_given, { hash: { lower = -MAX_INT, upper = MAX_INT } }) => Math.floor(between(lower, upper)),
  randomDecimal: (_given, { hash: { lower = -MAX_INT, upper = MAX_INT } }) => between(lower, upper),
}
