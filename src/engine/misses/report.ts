import type { JournalRecord } from '../journal/record.ts'
import type { Difference, Rule } from '../rules/rule.ts'
import type { NearMiss } from './near-miss.ts'

const MAX_DIFFERENCES = 8
const MAX_LISTED = 20

/** The near misses as a block of plain text, or an empty text when there are none. */
export function describeNearMisses(misses: readonly NearMiss[]): string {
  if (misses.length === 0) return ''
  const blocks = misses.map(({ rule, differences, remark }) => {
    const reasons = [
      ...(differences.length > 0 ? [describeDifferences(differences)] : []),
      ...(remark ? [printable(remark)] : []),
    ]
    return `${describeRule(rule)}\n${indent(reasons.join('\n'))}`
  })
  return `${misses.length === 1 ? 'Nearest handler' : 'Nearest handlers'}:\n\n${indent(blocks.join('\n\n'))}`
}

/** Expected above received, so that the eye finds the difference in one column. */
export function describeDifferences(differences: readonly Difference[]): string {
  const shown = differences
    .slice(0, MAX_DIFFERENCES)
    .map((difference) => ({ ...difference, part: printable(difference.part) }))
  const width = Math.max(...shown.map(({ part }) => part.length))
  const lines = shown.flatMap(({ part, expected, received }) => [
    `${part.padEnd(width)}  expected  ${printable(expected)}`,
    `${' '.repeat(width)}  received  ${printable(received)}`,
  ])
  if (differences.length > shown.length)
    lines.push(`… and ${countOf(differences.length - shown.length, 'more difference')}`)
  return lines.join('\n')
}

export function describeRule({ label, name, declaredAt }: Rule): string {
  const site = declaredAt?.()
  return printable(`${name === undefined ? '' : `${name}: `}${label}${site === undefined ? '' : `  (${site})`}`)
}

/** One line for each of the latest requests. */
export function listRecords(
  records: readonly JournalRecord[],
  dropped: number,
  noteOn?: (record: JournalRecord) => string | undefined,
): string {
  const lines = records.slice(-MAX_LISTED).map((record) => {
    const state = [
      record.outcome,
      record.response?.status,
      record.finished ? undefined : 'still running',
      noteOn?.(record),
    ]
    return `• ${record.method} ${record.url}  (${state.filter((word) => word !== undefined).join(', ')})`
  })
  const earlier = records.length - lines.length + dropped
  if (earlier > 0)
    lines.unshift(`… ${earlier} earlier${dropped > 0 ? `, of which the journal has dropped ${dropped}` : ''}`)
  return indent(lines.map(printable).join('\n'))
}

export function countOf(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`
}

export function indent(text: string): string {
  return text.replace(/^(?=.)/gm, '  ')
}

/** Keeps a request's text from moving the cursor, recolouring a terminal or forging a line. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\u2028-\u202e]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  )
}
