import { Journal } from '../../engine/journal/journal.ts'
import type { JournalRecord } from '../../engine/journal/record.ts'
import type { Argument } from './connection.ts'
import { writeEntry } from './entry-format.ts'
import type { SendBatch } from './link.ts'

/** Redis does nothing else while it takes a batch, so claims wait behind one. */
const BATCH_ENTRIES = 250
const BATCH_BYTES = 2 * 1024 * 1024

/**
 * A replica's own journal, which is also its queue for Redis. So the queue keeps the journal's bounds during an outage,
 * and a record that they push out before the next batch costs nothing more than it would without a store.
 */
export class OutgoingJournal extends Journal {
  /** Oldest first. Those before `#next` have been sent or dropped. */
  #queue: (JournalRecord | undefined)[] = []
  #next = 0
  /** Sent while they were running, so they are sent again when they have finished. */
  readonly #running = new Set<JournalRecord>()
  /** Dropped before they were sent. Redis counts the rest itself. */
  #skipped = 0

  override add(record: JournalRecord): void {
    this.#queue.push(record)
    super.add(record)
  }

  override grow(bytes: number): void {
    super.grow(bytes)
    // The base class calls this once before the fields here exist.
    if (!(#queue in this)) return
    for (; this.#queue[this.#next]?.place === 'gone'; this.#skipped++) this.#queue[this.#next++] = undefined
    if (this.#next * 2 > this.#queue.length) this.#keep(this.#queue.slice(this.#next))
  }

  override clear(chosen?: (record: JournalRecord) => boolean): void {
    super.clear(chosen)
    this.#keep(this.#queue.filter((record) => record?.place === 'inside'))
  }

  /** The shared journal was cleared then. A replica that hears of it late keeps what it has answered since. */
  clearUpTo(time: number): void {
    this.clear((record) => record.startedAt <= time)
    this.#skipped = this.dropped = this.droppedUnhandled = 0
  }

  async flush(send: SendBatch): Promise<boolean> {
    const finished = [...this.#running].filter((record) => record.finished || record.place === 'gone')
    const records = [...finished, ...(this.#queue.slice(this.#next) as JournalRecord[])]
    const skipped = this.#skipped
    this.#keep([])
    this.#skipped = 0
    let sent = 0
    try {
      for (let due = records.length > 0 || skipped > 0; due; due = sent < records.length) {
        const count = await this.#sendBatch(send, records, sent, sent === 0 ? skipped : 0)
        if (count === undefined) return false
        sent += count
      }
      return true
    } finally {
      const left = records.slice(Math.max(sent, finished.length))
      if (left.length > 0) {
        const kept = left.filter(({ place }) => place === 'inside')
        this.#skipped += left.length - kept.length + (sent === 0 ? skipped : 0)
        this.#keep([...kept, ...this.#queue.slice(this.#next)])
      }
    }
  }

  /** Gives how many of the records went, or nothing if Redis refused them. */
  async #sendBatch(
    send: SendBatch,
    records: readonly JournalRecord[],
    from: number,
    skipped: number,
  ): Promise<number | undefined> {
    const { maxEntries, maxTotalBytes } = this.options
    const parameters: Argument[] = [
      ...[maxEntries, maxTotalBytes].map((limit) => Math.min(limit, Number.MAX_SAFE_INTEGER)),
      skipped,
    ]
    const batch: { record: JournalRecord; over: boolean }[] = []
    let bytes = 0
    for (const record of records.slice(from, from + BATCH_ENTRIES)) {
      const { text, size } = writeEntry(record)
      parameters.push(record.id, Number(this.#running.has(record)), record.startedAt, size, text)
      batch.push({ record, over: record.finished || record.place === 'gone' })
      if ((bytes += text.length) > BATCH_BYTES) break
    }
    if (!(await send('addEntries', parameters))) return undefined
    for (const { record, over } of batch) {
      if (over) this.#running.delete(record)
      else this.#running.add(record)
    }
    return batch.length
  }

  #keep(queue: (JournalRecord | undefined)[]): void {
    this.#queue = queue
    this.#next = 0
  }
}
