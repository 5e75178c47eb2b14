import { isRecord, isRegExp } from '../../../match/kind.ts'
import { isNumber, sameNumber } from './value.ts'

type Operator = (left: unknown, right: unknown) => boolean

function same(left: unknown, right: unknown): boolean {
  if (isNumber(left) && isNumber(right)) return sameNumber(left, right)
  if (Array.isArray(left) && Array.isArray(right))
    return left.length === right.length && left.every((item, index) => same(item, right[index]))
  if (!isRecord(left) || !isRecord(right)) return left === right && left !== undefined
  const keys = Object.keys(left)
  return keys.length === Object.keys(right).length && keys.every((key) => same(left[key], right[key]))
}

/** Jayway's `==` takes a number and its text as equal. */
function alike(left: unknown, right: unknown): boolean {
  const [number, text] = isNumber(left) ? [left, right] : [right, left]
  if (isNumber(number) && typeof text === 'string') return text.trim() !== '' && Number(text) === Number(number)
  return same(left, right)
}

const ordered =
  (holds: (order: number) => boolean): Operator =>
  (left, right) => {
    if (isNumber(left) && isNumber(right)) return holds(Number(left) - Number(right))
    return typeof left === 'string' && typeof right === 'string' && holds(left < right ? -1 : left > right ? 1 : 0)
  }

const has = (list: unknown, item: unknown): boolean => Array.isArray(list) && list.some((other) => alike(other, item))
const lengthOf = (value: unknown): number | undefined =>
  typeof value === 'string' || Array.isArray(value) ? value.length : undefined

function matches(value: unknown, expression: unknown): boolean {
  if (Array.isArray(value)) return value.some((item) => matches(item, expression))
  const isScalar = typeof value === 'string' || typeof value === 'boolean' || isNumber(value)
  return isRegExp(expression) && expression.test(isScalar ? String(value) : '')
}

/** The operators of Jayway's filters. A side that is missing is `undefined`. */
export const OPERATORS: Readonly<Record<string, Operator>> = {
  '===': same,
  '!==': (left, right) => !same(left, right),
  '==': alike,
  '!=': (left, right) => !alike(left, right),
  '=~': (left, right) => (isRegExp(left) ? matches(right, left) : matches(left, right)),
  '<=': ordered((order) => order <= 0),
  '>=': ordered((order) => order >= 0),
  '<': ordered((order) => order < 0),
  '>': ordered((order) => order > 0),
  in: (left, right) => has(right, left),
  nin: (left, right) => !has(right, left),
  contains: (left, right) =>
    typeof left === 'string' && typeof right === 'string' ? left.includes(right) : has(left, right),
  size: (left, right) => lengthOf(left) === Number(right),
  empty: (left, right) => {
    const length = isRecord(left) ? Object.keys(left).length : lengthOf(left)
    return length !== undefined && (length === 0) === right
  },
  exists: (left, right) => left === right,
  subsetof: (left, right) => Array.isArray(left) && left.every((item) => has(right, item)),
  anyof: (left, right) => Array.isArray(left) && left.some((item) => has(right, item)),
  noneof: (left, right) => Array.isArray(left) && !left.some((item) => has(right, item)),
  all: (left, right) => Array.isArray(right) && right.every((item) => has(left, item)),
}
