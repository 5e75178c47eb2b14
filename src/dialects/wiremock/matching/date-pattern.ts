import { instantOf, type Moment, parseMoment, shift, truncation } from '../java/dates.ts'
import type { ValuePattern } from '../types.ts'

const keep = (wall: number): number => wall

/** `holds` is given how much later than `expected` the actual date is. */
export function compileDateTest(
  expected: string,
  options: ValuePattern,
  holds: (difference: number) => boolean,
): (actual: string) => boolean {
  const reference = referenceOf(expected, options)
  const cut = options.truncateActual ? truncation(options.truncateActual) : keep
  return (text) => {
    const parsed = parseMoment(text, options.actualFormat)
    if (!parsed) return false
    const actual = { ...parsed, wall: cut(parsed.wall) }
    const wanted = reference()
    // A date without a zone is compared with what the other's clock showed.
    return holds(wanted.offset === undefined ? actual.wall - wanted.wall : instantOf(actual) - instantOf(wanted))
  }
}

function referenceOf(expected: string, options: ValuePattern): () => Moment {
  const relative = /^(?:now)?\s*(?:([+-]?\s*\d+)\s+([a-z]+))?$/i.exec(expected.trim())
  if (!relative) {
    const fixed = parseMoment(expected)
    if (!fixed) throw new Error(`"${expected}" is not a date. Write it in ISO 8601, or as "now +3 days".`)
    return () => fixed
  }
  const amount = Number(options.expectedOffset ?? relative[1]?.replace(/\s/g, '') ?? 0)
  const unit = options.expectedOffsetUnit ?? relative[2] ?? 'days'
  const cut = options.truncateExpected ? truncation(options.truncateExpected) : keep
  const reference = (): Moment => ({
    wall: options.applyTruncationLast ? cut(shift(Date.now(), amount, unit)) : shift(cut(Date.now()), amount, unit),
    offset: 0,
  })
  // A wrong unit is refused now, and not at the first request.
  reference()
  return reference
}
