import { type Tables, tablesOf } from '../../data/database.ts'
import type { Key } from '../../data/lookup.ts'
import { randomKey } from '../../data/random-key.ts'
import type { Contents } from '../../data/table.ts'
import { transact } from '../../data/transaction.ts'
import { checkOptions } from '../../engine/options.ts'
import { realNow } from '../../engine/runtime/real-time.ts'
import { preview } from '../../match/preview.ts'
import { parseDocument, printDocument, type StoredDocument } from './stored-document.ts'

export interface PersistOptions {
  /** The name of the entry in the storage. Change it when the models change. */
  readonly key: string
  /** `localStorage` unless stated. Where there is none, as in Node, nothing is kept. */
  readonly storage?: PersistStorage
  /** Hears of stored data that cannot be read, and of data that cannot be stored. `console.error` unless stated. */
  readonly onError?: (error: Error) => void
}

export interface PersistStorage {
  getItem(key: string): string | null
  setItem(key: string, value: string): void
  removeItem(key: string): void
}

export interface Persistence {
  /** Whether stored data was found and loaded. If not, it is time to seed. */
  readonly restored: boolean
  /** Stores the changes now, and not at the end of the current task. */
  readonly flush: () => void
  /** Stores the last changes, and then keeps no more. */
  readonly stop: () => void
  /** Stops, and removes the stored data, readable or not. */
  readonly clear: () => void
}

/** A change of this page's. A deletion has no `row`. */
interface Change {
  readonly time: number
  readonly row?: unknown
}

/** Two tabs can write at once, unaware of each other. This is how long the loser stands ready to write again. */
const RACE_WINDOW_MS = 30_000
const MAX_OTHER_WRITERS = 31

/** Keeps the records of `db` over a reload, and in step with the other tabs that use the same key. */
export function persist(db: object, options: PersistOptions): Persistence {
  const tables = tablesOf('persist', db)
  const key: unknown = (options as PersistOptions | undefined)?.key
  if (typeof key !== 'string' || key === '') {
    throw new TypeError(`[mockloom] persist's key is ${preview(key)}. Name the data: \`persist(db, { key: 'shop' })\`.`)
  }
  checkOptions('persist', options, ['key', 'storage', 'onError'], "db, { key: 'shop' }")
  const replica = new Replica(tables, options)
  const restored = replica.start()
  return { restored, flush: replica.synchronise, stop: () => replica.stop(), clear: () => replica.clear() }
}

/** One page's copy of the stored data. It merges record by record, and the later write to a record wins. */
class Replica {
  readonly #tables: Tables
  readonly #options: PersistOptions
  readonly #id = randomKey()
  readonly #page = globalThis as Partial<typeof globalThis>
  #storage: PersistStorage | undefined
  /** The text that was last read or written, and what it says. Text that cannot be read says nothing. */
  #text: string | null = null
  #document: StoredDocument | undefined = { writers: {}, tables: new Map() }
  /** The rows as they were when changes were last looked for. */
  #known = new Map<string, ReadonlyMap<Key, unknown>>()
  readonly #changes = new Map<string, Map<Key, Change>>()
  #lastChangeTime = 0
  /** The time of the last change that this page has written to the storage. */
  #storedUntil = 0
  #isScheduled = false
  #isStopped = false
  #isFailing = false

  constructor(tables: Tables, options: PersistOptions) {
    this.#tables = tables
    this.#options = options
  }

  start(): boolean {
    this.#attempt(() => {
      this.#storage = this.#options.storage ?? (this.#page.document ? this.#page.localStorage : undefined)
    })
    if (!this.#storage) return false
    this.#page.addEventListener?.('storage', this.#onStorage)
    this.#rememberRows()
    this.synchronise()
    if (this.#text !== null) return this.#document !== undefined
    // Nothing is stored yet, so what was seeded counts as a change.
    this.#known.clear()
    this.synchronise()
    return false
  }

  stop(): void {
    this.synchronise()
    for (const table of this.#tables.values()) table.watchers.delete(this.#schedule)
    this.#page.removeEventListener?.('storage', this.#onStorage)
    this.#isStopped = true
  }

  clear(): void {
    this.stop()
    this.#storage?.removeItem(this.#options.key)
  }

  readonly synchronise = (): void => {
    this.#isScheduled = false
    const storage = this.#storage
    if (!storage || this.#isStopped) return
    this.#attempt(() => {
      this.#noteChanges()
      const hasNews = this.#read(storage)
      const document = this.#document
      if (!document) return
      const includedUntil = document.writers[this.#id] ?? 0
      if (hasNews) this.#load(document, includedUntil)
      if (this.#lastChangeTime > includedUntil) this.#write(storage, document)
    })
  }

  readonly #schedule = (): void => {
    if (!this.#isScheduled) void Promise.resolve().then(this.synchronise)
    this.#isScheduled = true
  }

  readonly #onStorage = ({ key }: StorageEvent): void => {
    if (key === this.#options.key) this.synchronise()
  }

  #noteChanges(): void {
    // A browser's clock is coarse, and two changes must not share a time.
    const time = Math.max(realNow(), this.#lastChangeTime + 1)
    for (const [name, table] of this.#tables) {
      const changes = this.#changes.get(name) ?? new Map<Key, Change>()
      const known = this.#known.get(name) ?? new Map<Key, unknown>()
      const note = (key: Key, change: Change): void => {
        this.#changes.set(name, changes.set(key, change))
        this.#lastChangeTime = time
      }
      for (const [key, row] of table.contents()) if (known.get(key) !== row) note(key, { time, row })
      for (const key of known.keys()) if (!table.has(key)) note(key, { time })
    }
    this.#rememberRows()
  }

  #rememberRows(): void {
    // Each time, since a database may have gained a table.
    for (const table of this.#tables.values()) table.watchers.add(this.#schedule)
    this.#known = new Map([...this.#tables].map(([name, table]) => [name, new Map(table.contents())]))
  }

  /** Whether someone else has written since this page last looked. */
  #read(storage: PersistStorage): boolean {
    const text = storage.getItem(this.#options.key)
    if (text === this.#text) return false
    this.#text = text
    try {
      this.#document =
        text === null
          ? { writers: { [this.#id]: this.#storedUntil }, tables: new Map() }
          : parseDocument(text, this.#tables)
    } catch (cause) {
      this.#document = undefined
      this.#report('cannot be read, so it is left as it is and nothing is stored. Remove it or use another key', cause)
    }
    return true
  }

  /** Takes the stored rows, and on top of them this page's changes that they lack. */
  #load({ tables }: StoredDocument, includedUntil: number): void {
    transact(() => {
      for (const [name, table] of this.#tables) {
        const stored = tables.get(name)
        if (!stored) continue
        const rows = new Map(stored)
        for (const [key, change] of this.#changes.get(name) ?? []) {
          if (change.time <= includedUntil || this.#isSettled(change.time)) continue
          if ('row' in change) rows.set(key, change.row)
          else rows.delete(key)
        }
        table.load([...rows])
      }
    })
    this.#rememberRows()
  }

  #isSettled(time: number): boolean {
    return time <= this.#storedUntil && time < realNow() - RACE_WINDOW_MS
  }

  #write(storage: PersistStorage, previous: StoredDocument): void {
    if (this.#isSettled(this.#lastChangeTime)) return
    // Each page has its own clock, so writers are forgotten by their number and not by their age.
    const recent = Object.entries(previous.writers)
      .filter(([id]) => id !== this.#id)
      .slice(-MAX_OTHER_WRITERS)
    const own = [...this.#tables].map(([name, table]): [string, Contents<unknown>] => [name, table.contents()])
    const document = {
      writers: { ...Object.fromEntries(recent), [this.#id]: this.#lastChangeTime },
      tables: new Map([...previous.tables, ...own]),
    }
    const text = printDocument(document)
    storage.setItem(this.#options.key, text)
    this.#text = text
    this.#document = document
    this.#storedUntil = this.#lastChangeTime
    for (const changes of this.#changes.values()) {
      for (const [key, { time }] of changes) if (this.#isSettled(time)) changes.delete(key)
    }
  }

  /** A full storage fails every write, and is reported only for the first. */
  #attempt(work: () => void): void {
    try {
      work()
      this.#isFailing = false
    } catch (cause) {
      if (!this.#isFailing) this.#report('could not be stored. The changes stay in memory', cause)
      this.#isFailing = true
    }
  }

  #report(trouble: string, cause: unknown): void {
    const { key, onError = console.error } = this.#options
    const reason = (cause as Partial<Error> | undefined)?.message ?? String(cause)
    onError(new Error(`[mockloom] The data under the key ${preview(key)} ${trouble}. ${reason}`, { cause }))
  }
}
