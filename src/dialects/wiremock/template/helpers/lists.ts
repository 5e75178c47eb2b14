import { randomUuid } from '../../uuid.ts'
import type { Call, Helpers } from '../helper.ts'
import { boundedCount, complaint, print, toNumber } from '../values.ts'

const LETTERS = 'abcdefghijklmnopqrstuvwxyz'
const DIGITS = '0123456789'
const ALPHABETS: Record<string, string> = {
  ALPHANUMERIC: LETTERS + DIGITS,
  ALPHABETIC: LETTERS,
  NUMERIC: DIGITS,
  HEXADECIMAL: `${DIGITS}abcdef`,
  ALPHANUMERIC_AND_SYMBOLS: `${LETTERS}${DIGITS}!"#$%&'()*+,-./:;<=>?@[\\]^_\`{|}`,
}

const randomIndex = ({ length }: ArrayLike<unknown>): number => Math.floor(Math.random() * length)

/** A list given whole, or item by item. */
function itemsOf(given: readonly unknown[]): unknown[] {
  return Array.isArray(given[0]) ? [...(given[0] as unknown[])] : [...given]
}

function join(items: unknown[], separator: unknown, { block, hash }: Call): string {
  const texts = items.map((item) => (block ? block({ context: item, parameters: [item] }) : print(item)))
  return print(hash.prefix) + texts.join(print(separator)) + print(hash.suffix)
}

function splice(list: unknown, position: unknown, added: unknown[]): unknown {
  if (!Array.isArray(list)) return complaint('Context must be a list')
  const items = itemsOf([list])
  const last = items.length - 1 + added.length
  const index = position === 'start' ? 0 : position === undefined || position === 'end' ? last : toNumber(position)
  if (!(index >= 0 && index <= last))
    return complaint('position must be greater than or equal to 0 and less than or equal to the size of the list')
  items.splice(index, 1 - added.length, ...added)
  return items
}

export const LIST_HELPERS: Helpers = {
  array: (given) => [...given],
  range: ([from, to]) =>
    Array.from({ length: boundedCount(toNumber(to) - toNumber(from) + 1) }, (_, index) => toNumber(from) + index),
  arrayAdd: ([list, item], { hash }) => splice(list, hash.position, [item]),
  arrayRemove: ([list], { hash }) => splice(list, hash.position, []),
  join: (given, call) => join(itemsOf(given.slice(0, -1)), given.at(-1), call),
  arrayJoin: ([separator, ...given], call) =>
    call.block && !Array.isArray(given[0])
      ? complaint('The parameter must be list')
      : join(itemsOf(given), separator, call),
  pickRandom(given, { hash }) {
    const items = itemsOf(given)
    if (hash.count === undefined) return items[randomIndex(items)]
    const length = Math.min(items.length, boundedCount(hash.count))
    return Array.from({ length }, () => items.splice(randomIndex(items), 1)[0])
  },
  randomValue(_given, { hash: { type = 'ALPHANUMERIC', length = 36, uppercase } }) {
    const alphabet = Object.hasOwn(ALPHABETS, print(type)) ? ALPHABETS[print(type)] : undefined
    if (alphabet === undefined && type !== 'UUID') return complaint(`${print(type)} is not a type of random value`)
    const text = alphabet
      ? Array.from({ length: boundedCount(length) }, () => alphabet[randomIndex(alphabet)]).join('')
      : randomUuid()
    return uppercase ? text.toUpperCase() : text
  },
}
