import { isRecord } from '../../../../match/kind.ts'
import { wholeMatchRegExp } from '../../java/regex.ts'
import { isNumber, sameNumber } from '../../json/value.ts'
import type { Call, Helper, Helpers } from '../helper.ts'
import { isTruthy, memberOf, print, scalarOf, toNumber } from '../values.ts'

const condition =
  (holds: (...given: unknown[]) => boolean): Helper =>
  (given, { block, otherwise, hash }) => {
    if (holds(...given)) return block ? block() : (hash.yes ?? true)
    return block ? otherwise() : (hash.no ?? false)
  }

function equal(...sides: unknown[]): boolean {
  const [left = null, right = null] = sides.map(scalarOf)
  if (isNumber(left) && isNumber(right)) return sameNumber(left, right)
  return left && right && typeof left === 'object' && typeof right === 'object'
    ? print(left) === print(right)
    : left === right
}

const ordered = (holds: (order: number) => boolean): Helper =>
  condition((...sides) => {
    const [left, right] = sides.map(scalarOf)
    if (typeof left === 'string' && typeof right === 'string') return holds(left < right ? -1 : Number(left > right))
    return holds(Number(left ?? NaN) - Number(right ?? NaN))
  })

export function each([items]: readonly unknown[], { block, otherwise, hash }: Call): string {
  const entries: [string | number, unknown][] = Array.isArray(items)
    ? [...items.entries()]
    : isRecord(items)
      ? Object.entries(items)
      : []
  if (entries.length === 0 || !block) return otherwise()
  const flag = (name: string, on: boolean): string => (on ? name : '')
  const parts = entries.map(([key, item], position) => {
    const index = position + toNumber(hash.base)
    const data = {
      key,
      index,
      index_1: index + 1,
      first: flag('first', position === 0),
      last: flag('last', position === entries.length - 1),
      odd: flag('odd', index % 2 === 1),
      even: flag('even', index % 2 === 0),
    }
    return block({ context: item, parameters: [item, typeof key === 'number' ? index : key], data })
  })
  return parts.join('')
}

export const LOGIC_HELPERS: Helpers = {
  if: condition(isTruthy),
  unless: condition((value) => !isTruthy(value)),
  each,
  with: ([value], { block, otherwise }) =>
    isTruthy(value) ? block?.({ context: value, parameters: [value] }) : otherwise(),
  lookup: ([holder, key]) => memberOf(holder, print(key)) ?? holder,
  eq: condition(equal),
  neq: condition((left, right) => !equal(left, right)),
  gt: ordered((order) => order > 0),
  gte: ordered((order) => order >= 0),
  lt: ordered((order) => order < 0),
  lte: ordered((order) => order <= 0),
  and: condition((...values) => values.every(isTruthy)),
  or: condition((...values) => values.some(isTruthy)),
  not: condition((value) => !isTruthy(value)),
  contains: condition((whole, part) => {
    if (whole == null || part == null) return false
    return Array.isArray(whole) ? whole.some((item) => equal(item, part)) : print(whole).includes(print(part))
  }),
  matches: condition((text, pattern) => text != null && wholeMatchRegExp(print(pattern), '').test(print(text))),
  isOdd: ([number, label = 'odd']) => (Math.abs(toNumber(number) % 2) === 1 ? label : undefined),
  isEven: ([number, label = 'even']) => (toNumber(number) % 2 === 0 ? label : undefined),
  stripes: ([number, even = 'even', odd = 'odd']) => (toNumber(number) % 2 === 0 ? even : odd),
  assign: ([name], { block, assign }) => assign(name, block?.() ?? ''),
  val([value], { hash, assign }) {
    const result = value ?? hash.or ?? hash.default
    return hash.assign === undefined ? result : assign(hash.assign, result)
  },
  log: () => undefined,
}
