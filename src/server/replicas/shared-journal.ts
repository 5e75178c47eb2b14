import { requestUuid } from '../../dialects/wiremock/uuid.ts'
import { Journal } from '../../engine/journal/journal.ts'
import type { JournalRecord } from '../../engine/journal/record.ts'
import { Scope } from '../../engine/scope.ts'
import { serveEventOf, type ServeEventLog } from '../wiremock/serve-events.ts'
import { readEntry } from './entry-format.ts'
import type { Link } from './link.ts'

const ENTRIES_PER_READ = 250

/** The shared journal as it was last read. */
class Listing extends Journal {
  listed: readonly JournalRecord[] = []

  override records(): JournalRecord[] {
    return [...this.listed]
  }
}

/** Reads and removes the requests of all replicas. */
export class SharedJournal implements ServeEventLog {
  readonly #link: Link
  readonly #own: Journal
  readonly #listing: Listing
  readonly #scope: Scope
  /** A finished entry never changes, so it is fetched once. */
  #finished = new Map<string, JournalRecord>()

  constructor(link: Link, own: Journal) {
    this.#link = link
    this.#own = own
    this.#listing = new Listing(own.options)
    this.#scope = new Scope({ journal: this.#listing })
  }

  get disabled(): boolean {
    return this.#own.options.maxEntries === 0
  }

  /** A scope whose journal has every request that a live replica had taken when this was called. */
  async gather(): Promise<Scope> {
    const [dropped, ids] = await this.#list()
    const known = new Map(this.#finished)
    const running = new Set<string>()
    const missing = ids.filter((id) => !known.has(id))
    for (let from = 0; from < missing.length; from += ENTRIES_PER_READ) {
      const texts = (await this.#link.run('readEntries', missing.slice(from, from + ENTRIES_PER_READ))) as (
        string | null
      )[]
      for (const text of texts) {
        if (text === null) continue
        const { record, finished } = readEntry(text, this.#scope)
        known.set(record.id, record)
        if (!finished) running.add(record.id)
      }
    }
    const records = ids.flatMap((id) => known.get(id) ?? [])
    this.#finished = new Map(records.filter(({ id }) => !running.has(id)).map((record) => [record.id, record]))
    this.#listing.listed = records
    this.#listing.dropped = dropped + ids.length - records.length
    return this.#scope
  }

  async read(): Promise<Awaited<ReturnType<ServeEventLog['read']>>> {
    const { journal } = await this.gather()
    return { events: journal.records().map(serveEventOf), dropped: journal.dropped }
  }

  async remove(uuids?: readonly string[]): Promise<void> {
    if (!uuids) return this.#link.commit({ clear: ['journal'] })
    const doomed = new Set(uuids)
    const isDoomed = (id: string): boolean => doomed.has(requestUuid(id))
    const [, ids] = await this.#list()
    await this.#link.run('removeEntries', ids.filter(isDoomed))
    this.#own.clear(({ id }) => isDoomed(id))
  }

  async #list(): Promise<[dropped: number, ids: string[]]> {
    await this.#link.commit()
    return (await this.#link.run('listEntries')) as [number, string[]]
  }
}
