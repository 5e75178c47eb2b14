import type { Bytes } from '../http/bytes.ts'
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

export const JOURNAL_LIMITS = /* @__PURE__ */ Object.keys(DEFAULTS) as readonly (keyof JournalLimits)[]

/** The latest requests of a scope, within fixed bounds. */
export class Journal {
  /** How many records went to keep the bounds since the last clearing, and how many of those were unhandled. */
  dropped = 0
  droppedUnhandled = 0
  /** Those before `#first` have gone. They are cut off in batches, since a shift moves the whole list. */
  #records: (JournalRecord | undefined)[] = []
  #first = 0
  #options: SettledOptions | undefined
  #bytes = 0
  #subscribers: readonly { listener: (record: JournalRecord) => void; withChildren: boolean }[] = []
  readonly #parent: Journal | undefined

  constructor(options?: JournalOptions, parent?: Journal) {
    this.#parent = parent
    if (options) this.configure(options)
  }

  /** Without its own, it follows its parent's, which a later `listen` may set. */
  get options(): SettledOptions {
    return this.#options ?? this.#parent?.options ?? DEFAULTS
  }

  configure(options: JournalOptions): void {
    const settled = { ...DEFAULTS, decompress: options.decompress ?? this.options.decompress }
    for (const name of JOURNAL_LIMITS) {
      const limit: unknown = options[name] ?? DEFAULTS[name]
      if (typeof limit !== 'number' || !(limit >= 0) || Math.floor(limit) !== limit) {
        throw new TypeError(
          `[mockloom] journal.${name} is ${String(limit)}. Give a whole number from 0 up, or Infinity.`,
        )
      }
      settled[name] = limit
    }
    this.#options = settled
    this.grow(0)
  }

  /** Oldest first. */
  records(): JournalRecord[] {
    // A request whose conditions waited for its body is entered after later ones.
    return this.#kept().sort((a, b) => a.startedAt - b.startedAt)
  }

  add(record: JournalRecord): void {
    record.place = 'inside'
    this.#records.push(record)
    this.grow(record.size)
  }

  /** Counts bytes that a record has gained, and drops the oldest records while over a bound. */
  grow(bytes: number): void {
    this.#bytes += bytes
    while (this.#records.length - this.#first > this.options.maxEntries || this.#bytes > this.options.maxTotalBytes) {
      const oldest = this.#records[this.#first] as JournalRecord
      this.#records[this.#first++] = undefined
      this.#release(oldest)
      this.dropped++
      if (oldest.outcome === 'unhandled') this.droppedUnhandled++
    }
    if (this.#first * 2 > this.#records.length) this.#keep(this.#kept())
  }

  /** Forgets the chosen records, or everything. */
  clear(chosen?: (record: JournalRecord) => boolean): void {
    for (const record of this.#kept()) {
      if (chosen && !chosen(record)) continue
      record.cleared = true
      this.#release(record)
    }
    this.#keep(this.#kept().filter((record) => record.place === 'inside'))
    if (!chosen) this.dropped = this.droppedUnhandled = 0
  }

  /** Calls back for each record as it finishes, even one that has been dropped. Gives the way to stop. */
  subscribe(
    listener: (record: JournalRecord) => void,
    { withChildren = false }: { withChildren?: boolean } = {},
  ): () => void {
    const subscriber = { listener, withChildren }
    this.#subscribers = [...this.#subscribers, subscriber]
    return () => {
      this.#subscribers = this.#subscribers.filter((other) => other !== subscriber)
    }
  }

  announce(record: JournalRecord): void {
    const isOwn = record.scope.journal === this
    for (const { listener, withChildren } of this.#subscribers) if (isOwn || withChildren) listener(record)
    this.#parent?.announce(record)
  }

  #kept(): JournalRecord[] {
    return this.#records.slice(this.#first) as JournalRecord[]
  }

  #keep(records: JournalRecord[]): void {
    this.#records = records
    this.#first = 0
  }

  #release(record: JournalRecord): void {
    record.place = 'gone'
    this.#bytes -= record.size
  }
}
