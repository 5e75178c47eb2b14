import { toText } from '../http/bytes.ts'
import { conditionDifferences } from '../misses/near-miss.ts'
import { matchAddress } from '../resolution.ts'
import { countOf, describeDifferences, describeNearMisses, describeRule, indent } from '../misses/report.ts'
import type { Rule } from '../rules/rule.ts'
import type { Scope } from '../scope.ts'
import { recordsOf } from './filter.ts'
import type { JournalRecord } from './record.ts'

/** Each explanation takes a pass over all rules, and more than a screenful helps nobody. */
const MAX_EXPLAINED = 10

class VerificationError extends Error {
  override readonly name = 'VerificationError'
}

/** Throws if a request was unhandled, or, unless `uses` is off, if a rule was used less often than it expects. */
export function verifyScope(scope: Scope, { uses = true }: { uses?: boolean } = {}): void {
  const unhandled = recordsOf(scope).filter((record) => record.outcome === 'unhandled')
  const underused = scope.rules().filter((rule) => uses && scope.ledger.usesOf(rule) < (rule.expectedUses ?? 0))
  const unhandledCount = unhandled.length + scope.journal.droppedUnhandled
  if (unhandledCount === 0 && underused.length === 0) return

  const summary = [
    ...(unhandledCount > 0 ? [`${countOf(unhandledCount, 'request')} had no handler`] : []),
    ...(underused.length > 0 ? [`${countOf(underused.length, 'handler')} had uses left`] : []),
  ]
  const details = [
    ...describeUnhandled(unhandled, scope),
    ...underused.map((rule, index) => describeUnderused(rule, scope, index < MAX_EXPLAINED)),
  ]
  throw new VerificationError(`[mockloom] ${summary.join(', and ')}.\n\n${details.join('\n\n')}`)
}

function describeUnhandled(records: readonly JournalRecord[], { journal }: Scope): string[] {
  const repeats = new Map<string, { first: JournalRecord; count: number }>()
  for (const record of records) {
    // The body counts, since GraphQL sends every operation to one URL.
    const request = `${record.method} ${record.url} ${toText(record.body?.content ?? '')}`
    const { first, count } = repeats.get(request) ?? { first: record, count: 0 }
    repeats.set(request, { first, count: count + 1 })
  }
  const blocks = [...repeats.values()].slice(0, MAX_EXPLAINED).map(({ first, count }) => {
    const explanation = describeNearMisses(first.nearMisses()) || 'There are no handlers for such a request.'
    return `• ${first.method} ${first.url}${count > 1 ? `  (${count} times)` : ''}\n\n${indent(explanation)}`
  })
  if (repeats.size > MAX_EXPLAINED) blocks.push(`… and ${countOf(repeats.size - MAX_EXPLAINED, 'other request')}.`)
  if (journal.droppedUnhandled > 0) {
    blocks.push(
      `… and ${journal.droppedUnhandled} that the journal has dropped. Raise \`journal.maxEntries\` to see them.`,
    )
  }
  return blocks
}

function describeUnderused(rule: Rule, scope: Scope, explains: boolean): string {
  const counts = `expected ${countOf(rule.expectedUses ?? 0, 'request')}, received ${scope.ledger.usesOf(rule)}`
  return `• ${describeRule(rule)}\n${indent(counts + (explains ? describeRival(rule, scope) : ''))}`
}

/** A request that another handler answered is no miss, so nothing else would say why this one did not get it. */
function describeRival(rule: Rule, scope: Scope): string {
  const record = recordsOf(scope).findLast(
    (other) => other.rule && other.rule !== rule && matchAddress(rule, other.toIncomingRequest(), {}),
  )
  if (!record?.rule) return ''
  const differences = conditionDifferences(rule, record.toExplainedRequest())
  const reasons = differences.length > 0 ? `\n${indent(describeDifferences(differences))}` : ''
  return `\n${record.method} ${record.url} went to ${describeRule(record.rule)}${reasons}`
}
