import { type AnyTable, exposeTables } from '../../data/database.ts'
import { Table } from '../../data/table.ts'
import { transact } from '../../data/transaction.ts'
import { type Fields, isPlain } from '../../data/values.ts'
import { DbTable, type RecordQuery, type RecordTarget } from './db-table.ts'
import { CountedIds, type Identities } from './identity-manager.ts'
import { camelize, type Inflector } from './inflection.ts'

// Mirage's records have no declared shape, and its users read their fields without casts.
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type Loose = any

/** A copy of the records, with the methods that reach the real ones. */
export type DbCollection = DbCollectionMethods & Loose[]

interface DbCollectionMethods {
  insert(records?: object): Loose
  find(ids: string | number | readonly (string | number)[]): Loose
  findBy(query: RecordQuery): Loose
  where(query: RecordQuery): Loose[]
  firstOrCreate(query: Fields, attributesForCreate?: object): Loose
  update(target: RecordTarget, attributes?: object): Loose
  remove(target?: RecordTarget): void
}

export interface DbMethods {
  createCollection(name: string, records?: object): Db
  createCollections(...names: string[]): void
  loadData(data: object): void
  dump(): Record<string, Loose[]>
  emptyData(): void
}

export type Db = DbMethods & Record<string, DbCollection>

export type IdentityManagers = Readonly<Record<string, (new () => Identities) | undefined>>

const METHODS = ['insert', 'find', 'findBy', 'where', 'firstOrCreate', 'update', 'remove'] as const

/** The collections of one server. */
export class Database {
  /** What users see as `server.db`. */
  readonly facade: Db
  /** The next ids are rows too, so that a failed write or a restored snapshot winds them back. */
  readonly tables: Map<string, AnyTable>
  readonly #counters = new Table<number>(Number.isFinite)
  readonly #collections = new Map<string, DbTable>()
  readonly #managers: IdentityManagers
  readonly #inflector: Inflector

  constructor(managers: IdentityManagers, inflector: Inflector) {
    this.#managers = managers
    this.#inflector = inflector
    this.tables = Object.assign(new Map([['#ids', this.#counters]]), { open: (name: string) => this.collection(name) })
    const methods: DbMethods = {
      createCollection: (name, records = []) => {
        this.collection(name).insert(records)
        return this.facade
      },
      createCollections: (...names) => names.forEach((name) => this.collection(name)),
      loadData: (data) =>
        transact(() =>
          Object.entries(data as Record<string, object>).forEach(([name, records]) =>
            methods.createCollection(name, records),
          ),
        ),
      dump: () => Object.fromEntries([...this.#collections].map(([name, collection]) => [name, collection.all()])),
      emptyData: () => this.#collections.forEach((collection) => collection.remove()),
    }
    this.facade = exposeTables(Object.create(methods) as Db, this.tables)
  }

  /** Makes it if it is missing. */
  collection(name: string): DbTable {
    const existing = this.#collections.get(name)
    if (existing) return existing
    const modelName = camelize(this.#inflector.singularize(name))
    const Manager =
      (Object.hasOwn(this.#managers, modelName) && this.#managers[modelName]) || this.#managers.application
    const table = new Table<Fields>(isPlain)
    const collection = new DbTable(name, table, Manager ? new Manager() : new CountedIds(this.#counters, name))
    this.#collections.set(name, collection)
    this.tables.set(name, table)
    // Nobody watches the new table yet, so this is how `persist` hears of it.
    this.#counters.committed()
    const methods = Object.fromEntries(
      METHODS.map((method) => [
        method,
        { value: collection[method].bind(collection), writable: true, configurable: true },
      ]),
    )
    Object.defineProperty(this.facade, name, {
      get: () => Object.defineProperties(collection.all(), methods),
      enumerable: true,
    })
    return collection
  }
}
