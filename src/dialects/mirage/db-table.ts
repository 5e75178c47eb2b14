import type { Entry, Filter, Table } from '../../data/table.ts'
import { transact } from '../../data/transaction.ts'
import { copy, type Fields, getOwn, isPlain, isSame, toList } from '../../data/values.ts'
import { canonicalJson } from '../../match/key-order.ts'
import { preview } from '../../match/preview.ts'
import type { Loose } from './db.ts'
import { MirageError } from './errors.ts'
import { type Identities, idInUse } from './identity-manager.ts'

export type RecordQuery = Fields | ((record: Loose) => unknown)
export type RecordTarget = string | number | readonly (string | number)[] | RecordQuery

/** One collection of plain records, by id. Ids are strings, and a query compares values as strings. */
export class DbTable {
  readonly name: string
  readonly table: Table<Fields>
  readonly #identities: Identities

  constructor(name: string, table: Table<Fields>, identities: Identities) {
    this.name = name
    this.table = table
    this.#identities = identities
  }

  all(): Fields[] {
    return copies(this.table.select())
  }

  insert(records?: unknown): Fields | Fields[] {
    return transact(() =>
      Array.isArray(records) ? records.map((record) => this.#insertOne(record)) : this.#insertOne(records ?? {}),
    )
  }

  find(ids: unknown): Fields | Fields[] | null {
    const found = copies(this.#byIds(ids))
    return Array.isArray(ids) ? found : (found[0] ?? null)
  }

  findBy(query: RecordQuery): Fields | null {
    return copies(this.table.select(filtersOf(query), 1))[0] ?? null
  }

  where(query: RecordQuery): Fields[] {
    return copies(this.table.select(filtersOf(query)))
  }

  firstOrCreate(query: Fields, attributesForCreate: object = {}): Fields {
    return this.findBy(query) ?? (this.insert({ ...attributesForCreate, ...query }) as Fields)
  }

  /** With one argument it changes every record. Of several targets it gives those that changed. */
  update(target: RecordTarget, attributes?: object): Fields | Fields[] {
    const changes = copy({ ...(attributes ?? (target as object)) }) as Fields
    const entries = attributes === undefined ? this.table.select() : this.#targets(target)
    const isOne = typeof target === 'string' || typeof target === 'number'
    if (isOne && entries.length === 0) {
      throw new MirageError(
        `Mirage: You're trying to update ${this.name}.id ${preview(target)}, but that record doesn't exist.`,
        404,
      )
    }
    const updated = transact(() =>
      entries.flatMap(({ key, row }): Fields[] => {
        if (changes.id !== undefined && asText(changes.id) !== key) {
          throw new MirageError(
            `Updating the ID of a record is not permitted (${this.name}.id ${key} to ${preview(changes.id)})`,
            400,
          )
        }
        const next = { ...row, ...changes, id: key }
        if (isSame(row, next)) return isOne || Array.isArray(target) ? [copy(row)] : []
        this.table.set(key, next)
        return [copy(next)]
      }),
    )
    return isOne ? (updated[0] as Fields) : updated
  }

  remove(target?: RecordTarget): void {
    transact(() => {
      if (target !== undefined) return this.#targets(target).forEach(({ key }) => this.table.delete(key))
      this.table.load([])
      this.#identities.reset()
    })
  }

  #insertOne(record: unknown): Fields {
    if (typeof record !== 'object' || record === null) {
      throw new MirageError(`Mirage: A record of ${this.name} must be an object, but is ${preview(record)}.`, 400)
    }
    const row = copy({ ...record }) as Fields
    if (typeof row.id === 'object' && row.id !== null) {
      throw new MirageError(`Mirage: ${this.name}.id cannot be ${preview(row.id)}. Give a string or a number.`, 400)
    }
    const isGiven = row.id !== undefined && row.id !== null
    const id = asText(isGiven ? row.id : this.#identities.fetch())
    if (this.table.has(id)) throw idInUse(id, this.name)
    if (isGiven) this.#identities.set(id)
    row.id = id
    this.table.set(id, row)
    return copy(row)
  }

  #targets(target: RecordTarget): Entry<Fields>[] {
    return isPlain(target) || typeof target === 'function' ? this.table.select(filtersOf(target)) : this.#byIds(target)
  }

  #byIds(ids: unknown): Entry<Fields>[] {
    return toList(ids).flatMap((id) => {
      const key = asText(id)
      const row = this.table.get(key)
      return row ? { key, row } : []
    })
  }
}

/** `String`, but safe for an object with a field named `toString`. */
export function asText(value: unknown): string {
  return isPlain(value) ? canonicalJson(value) : Array.isArray(value) ? value.map(asText).join() : String(value)
}

function filtersOf(query: RecordQuery): Filter<Fields>[] {
  if (typeof query === 'function') return [{ test: (row) => Boolean(query(copy(row))) }]
  return Object.entries(query).map(([name, value]) => {
    const wanted = asText(value)
    const textOf = (row: Fields): string => asText(getOwn(row, name))
    return {
      test: (row) => textOf(row) === wanted,
      within: { index: { name: `field ${name}`, termsOf: (row) => [textOf(row)] }, terms: [wanted] },
    }
  })
}

function copies(entries: readonly Entry<Fields>[]): Fields[] {
  return entries.map(({ row }) => copy(row))
}
