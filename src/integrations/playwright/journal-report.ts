import type { TestInfo } from '@playwright/test'
import { recordsOf } from '../../engine/journal/filter.ts'
import { writeHar } from '../../engine/journal/har.ts'
import { describeNearMisses, indent, listRecords } from '../../engine/misses/report.ts'
import type { Scope } from '../../engine/scope.ts'

/** More than this many explanations help nobody, and each costs a pass over all rules. */
const MAX_EXPLAINED = 10

/** Attaches the journal twice: as a list to read, and as a HAR file with headers and bodies. */
export async function attachJournal(testInfo: TestInfo, scope: Scope): Promise<void> {
  let explained = 0
  const lines = recordsOf(scope).map((record) => {
    const explains = record.outcome === 'unhandled' && explained++ < MAX_EXPLAINED
    const nearest = explains ? describeNearMisses(record.nearMisses()) : ''
    return listRecords([record], 0) + (nearest && `\n\n${indent(indent(nearest))}\n`)
  })
  const { dropped } = scope.journal
  if (dropped > 0) lines.unshift(`… ${dropped} earlier, which the journal has dropped`)
  await testInfo.attach('mockloom-journal', {
    contentType: 'text/plain',
    body: lines.join('\n') || 'No request reached the mocks.',
  })
  await testInfo.attach('mockloom-journal.har', {
    contentType: 'application/json',
    body: JSON.stringify(writeHar(scope)),
  })
}
