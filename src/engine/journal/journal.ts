import type { Bytes } from '../bytes.ts'
import type { JournalRecord } from './record.ts'

export interface JournalLimits {
  /** The oldest entries are dropped past this many. 1,000 by default. */
  readonly maxEntries?: number
  /** A longer body is cut, and its entry says so. 1 MiB by default. */
  readonly maxBodyBytes?: number
  /** The oldest entries are dropped when all bodies together take more. 32 MiB by default. */
  readonly maxTotalBytes?: number
}

export interface JournalOptions extends JournalLimits {
  /** Undoes a `content-encoding`, on platforms that can do so without waiting. It may throw. */
  readonly decompress?: (bytes: Bytes, encoding: string, limit: number) => Bytes
}

type SettledOptions = Required<JournalLimits> & JournalOptions

const MEBIBYTE = 1024 * 1024
const DEFAULTS = { maxEntries: 1000, maxBodyBytes: MEBIBYTE, maxTotalBytes: 32 * MEBIBYTE }

/** The latest requests of a scope, within fixed bounds. */
export class Journal {
  options: SettledOptions = DEFAULTS
  /** How many records went to keep the bounds since the last clearing, and how many of those were unhandled. */
  dropped = 0
  droppedUnhandled = 0
  #records: JournalRecord[] = []
  #bytes = 0
  #subscribers: readonly ((record: JournalRecord) => void)[] = []

  constructor(options?: JournalOptions) {
    if (options) this.configure(options)
  }

  configure(options: JournalOptions): void {
    const settled = { ...DEFAULTS, decompress: options.decompress ?? this.options.decompress }
    for (const name of Object.keys(DEFAULTS) as (keyof typeof DEFAULTS)[]) {
      const limit: unknown = options[name] ?? DEFAULTS[name]
      if (typeof limit !== 'number' || !(limit >= 0) || Math.floor(limit) !== limit) {
        throw new TypeError(
          `[mockloom] journal.${name} is ${String(limit)}. Give a whole number from 0 up, or Infinity.`,
        )
      }
      settled[name] = limit
    }
    this.options = settled
    this.grow(0)
  }

  /** Oldest first. */
  records(): JournalRecord[] {
    // A request whose conditions waited for its body is entered after later ones.
    return [...this.#records].sort((a, b) => a.startedAt - b.startedAt)
  }

  add(record: JournalRecord): void {
    record.place = 'inside'
    this.#records.push(record)
    this.grow(record.size)
  }

  /** Counts bytes that a record has gained, and drops the oldest records while over a bound. */
  grow(bytes: number): void {
    this.#bytes += bytes
    while (this.#records.length > this.options.maxEntries || this.#bytes > this.options.maxTotalBytes) {
      const oldest = this.#records.shift() as JournalRecord
      this.#release(oldest)
      this.dropped++
      if (oldest.outcome === 'unhandled') this.droppedUnhandled++
    }
  }

  /** Forgets the chosen records, or everything. */
  clear(chosen?: (record: JournalRecord) => boolean): void {
    for (const record of this.#records) if (!chosen || chosen(record)) this.#release(record)
    this.#records = this.#records.filter((record) => record.place === 'inside')
    if (!chosen) this.dropped = this.droppedUnhandled = 0
  }

  /** Calls back for each record as it finishes, even one that has been dropped. Gives the way to stop. */
  subscribe(subscriber: (record: JournalRecord) => void): () => void {
    this.#subscribers = [...this.#subscribers, subscriber]
    return () => {
      this.#subscribers = this.#subscribers.filter((other) => other !== subscriber)
    }
  }

  announce(record: JournalRecord): void {
    for (const subscriber of this.#subscribers) subscriber(record)
  }

  #release(record: JournalRecord): void {
    record.place = 'gone'
    this.#bytes -= record.size
  }
}
