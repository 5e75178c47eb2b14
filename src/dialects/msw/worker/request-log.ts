import { entryOf, type JournalEntry } from '../../../engine/journal/entry.ts'
import type { JournalRecord } from '../../../engine/journal/record.ts'
import { describeRule } from '../../../engine/misses/report.ts'
import { statusTextOf } from '../../../engine/http/status-text.ts'

/** Shows a request that a handler answered as a collapsed group. */
export function logRequest(record: JournalRecord): void {
  const { rule, response: head, outcome, fault } = record
  // A WebSocket that was let in shows itself, with its frames.
  if (!rule || outcome === 'passthrough' || head?.status === 101) return
  const { method, url, headers, params, body, response, startedAt } = entryOf(record) as JournalEntry<unknown>
  const origin = `${globalThis.location?.origin}/`
  const address = url.startsWith(origin) ? url.slice(origin.length - 1) : url
  const result = head ? `${head.status} ${head.statusText || statusTextOf(head.status)}`.trim() : `fault: ${fault}`
  const colour = !head || head.status >= 400 ? '#d5443f' : head.status >= 300 ? '#c08a1e' : '#3c9a4b'
  // The address goes in as an argument, so that a `%c` in it stays text.
  console.groupCollapsed(
    '[MSW] %s (%c%s%c)',
    `${new Date(startedAt).toTimeString().slice(0, 8)} ${method} ${address}`,
    `color:${colour}`,
    result,
    '',
  )
  console.log('Request', { method, url, headers, params, body })
  console.log('Handler', describeRule(rule))
  if (response) console.log('Response', response)
  console.groupEnd()
}
