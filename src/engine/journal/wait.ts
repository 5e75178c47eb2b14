import { listRecords } from '../misses/report.ts'
import { checkOptions } from '../options.ts'
import { realTimeout } from '../runtime/real-time.ts'
import type { Scope } from '../scope.ts'
import { preview } from '../../match/preview.ts'
import { type JournalEntry, entryOf } from './entry.ts'
import { compileFilter, describeFilter, recordsOf, type RequestFilter } from './filter.ts'
import type { JournalRecord } from './record.ts'

export interface WaitOptions {
  /** In milliseconds of real time, whatever a fake clock says. 2,000 by default; `Infinity` waits for ever. */
  readonly timeout?: number
}

/** Under the 5 s after which Jest and Vitest give up, so that our message is the one that is shown. */
const DEFAULT_TIMEOUT = 2000

const waitedFor = new WeakSet<JournalRecord>()

/** The oldest finished match that has not been waited for yet. */
export function waitForRequest(
  scope: Scope,
  filter: RequestFilter | undefined,
  options: WaitOptions = {},
): Promise<JournalEntry> {
  return new Promise((resolve, reject) => {
    checkOptions('waitForRequest', options, ['timeout'], 'filter, { timeout: 500 }')
    const { timeout = DEFAULT_TIMEOUT } = options
    if (typeof timeout !== 'number' || !(timeout >= 0)) {
      throw new RangeError(`[mockloom] waitForRequest's timeout is ${preview(timeout)}. Give milliseconds from 0 up.`)
    }
    const matches = compileFilter(filter, scope)
    const take = (record: JournalRecord): boolean => {
      if (
        !record.finished ||
        record.cleared ||
        waitedFor.has(record) ||
        !scope.contains(record.scope) ||
        !matches(record)
      )
        return false
      waitedFor.add(record)
      resolve(entryOf(record))
      return true
    }
    if (recordsOf(scope).some(take)) return

    // Made here, so that its stack shows the line that waited.
    const failure = new Error()
    const stop = (): void => {
      unsubscribe()
      cancelTimeout?.()
    }
    const unsubscribe = scope.journal.subscribe((record) => {
      try {
        if (take(record)) stop()
      } catch (error) {
        stop()
        reject(error instanceof Error ? error : new Error(String(error)))
      }
    })
    const giveUp = (): void => {
      stop()
      const message = `[mockloom] Waited ${timeout} ms for ${describeFilter(filter)}. ${describeArrivals(scope)}`
      reject(
        Object.assign(failure, { message, stack: failure.stack?.replace(/^Error:? *$/m, () => `Error: ${message}`) }),
      )
    }
    const cancelTimeout = timeout === Infinity ? undefined : realTimeout(giveUp, timeout)
  })
}

function describeArrivals(scope: Scope): string {
  const records = recordsOf(scope)
  if (records.length === 0 && scope.journal.dropped === 0) return 'No request arrived at all.'
  const listing = listRecords(records, scope.journal.dropped, (record) =>
    waitedFor.has(record) ? 'already waited for' : undefined,
  )
  return `These requests did arrive:\n\n${listing}`
}
