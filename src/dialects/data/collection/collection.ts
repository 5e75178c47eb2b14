import { exposeTables } from '../../../data/database.ts'
import { randomKey } from '../../../data/random-key.ts'
import type { Link, LinkedRow } from '../../../data/records.ts'
import { transact } from '../../../data/transaction.ts'
import { getAt, isPlain, type Path, toList } from '../../../data/values.ts'
import type { Events } from '../../../engine/runtime/emitter.ts'
import { runSteps, settle, type Steps } from '../../../engine/runtime/maybe-async.ts'
import { preview } from '../../../match/preview.ts'
import { OperationError } from '../errors.ts'
import { Drafts } from './drafts.ts'
import type { Query } from './query.ts'
import { type Located, Relation, type RelationDeclarationOptions } from './relation.ts'
import { select } from './selection.ts'
import { type HookEvent, RecordStore } from './store.ts'
import {
  type Found,
  type InputOf,
  type ListOptions,
  type OutputOf,
  type RecordType,
  type StandardSchema,
  type StrictOptions,
  type UpdateOptions,
} from './types.ts'
import { validate } from './validation.ts'

// A collection both takes and gives its records, so no narrower type stands for every collection.
// eslint-disable-next-line @typescript-eslint/no-explicit-any
type AnyCollection = Collection<any>
type RecordOf<Schema extends StandardSchema> = RecordType<OutputOf<Schema>>
type Selector<Schema extends StandardSchema> =
  Query<OutputOf<Schema>> | ((query: Query<OutputOf<Schema>>) => Query<OutputOf<Schema>>)

export interface Extension {
  readonly name: string
  readonly extend: (collection: AnyCollection) => void
}

export interface CollectionOptions<Schema extends StandardSchema> {
  readonly schema: Schema
  readonly extensions?: readonly Extension[]
}

export interface HookEventMap<Schema extends StandardSchema> {
  create: HookEvent<{ record: RecordOf<Schema>; initialValues?: InputOf<Schema> }>
  update: HookEvent<{
    prevRecord: RecordOf<Schema>
    nextRecord: RecordOf<Schema>
    path: (string | number)[]
    prevValue: unknown
    nextValue: unknown
  }>
  delete: HookEvent<{ deletedRecord: RecordOf<Schema> }>
}

export type HookEventListener<Owner, Name extends 'create' | 'update' | 'delete'> =
  Owner extends Collection<infer Schema> ? (event: HookEventMap<Schema>[Name]) => unknown : never

type Declaration = () => DeclaredRelation
type Declare = (target: AnyCollection | readonly AnyCollection[], options?: RelationDeclarationOptions) => Declaration
type Declarations<Value> = {
  [Name in keyof Value]?:
    Declaration | (NonNullable<Value[Name]> extends object ? Declarations<NonNullable<Value[Name]>> : never)
}

/** What `one` and `many` declare. Users know it as `Relation`. */
export class DeclaredRelation {
  readonly ownerCollection: AnyCollection
  readonly foreignCollections: AnyCollection[]
  readonly options: RelationDeclarationOptions
  readonly isMany: boolean

  constructor(
    owner: AnyCollection,
    foreign: AnyCollection[],
    options: RelationDeclarationOptions = {},
    isMany: boolean = false,
  ) {
    this.ownerCollection = owner
    this.foreignCollections = foreign
    this.options = options
    this.isMany = isMany
  }
}

export function defineExtension(extension: Extension): Extension {
  return extension
}

/** Records that fit a Standard Schema, such as one of Zod's. */
export class Collection<Schema extends StandardSchema> {
  /** Listeners hear of a change before it is made, and may add to the record. Those of `create` are awaited. */
  readonly hooks: Events<{ [Name in keyof HookEventMap<Schema>]: [HookEventMap<Schema>[Name]] }>
  readonly #store: RecordStore

  constructor({ schema, extensions = [] }: CollectionOptions<Schema>) {
    if (typeof (schema as Partial<StandardSchema> | undefined)?.['~standard']?.validate !== 'function') {
      throw new TypeError(
        `[mockloom] A Collection needs a Standard Schema, as in \`{ schema: z.object({}) }\`, but got ${preview(schema)}.`,
      )
    }
    this.#store = new RecordStore(this, schema)
    this.hooks = this.#store.hooks.events
    exposeTables(this, new Map([['records', this.#store.table]]))
    for (const extension of extensions) extension.extend(this)
  }

  async create(initialValues: InputOf<Schema>): Promise<RecordOf<Schema>> {
    const insert = await runSteps(this.#prepare(initialValues))
    return transact(insert)
  }

  /** Creates all of them, or none. */
  async createMany(count: number, initialValuesOf: (index: number) => InputOf<Schema>): Promise<RecordOf<Schema>[]> {
    try {
      const inserts: (() => RecordOf<Schema>)[] = []
      for (let index = 0; index < count; index++) inserts.push(await runSteps(this.#prepare(initialValuesOf(index))))
      return transact(() => inserts.map((insert) => insert()))
    } catch (cause) {
      throw new OperationError(`Failed to execute "createMany" on collection: unexpected error. ${String(cause)}`, {
        code: 'UNEXPECTED_ERROR',
        cause,
      })
    }
  }

  findFirst<Strict extends boolean = false>(
    query?: Selector<Schema>,
    options?: StrictOptions<Strict>,
  ): Found<Strict, RecordOf<Schema>> {
    return this.#show(select(this.#store, 'findFirst', query, options))[0] as Found<Strict, RecordOf<Schema>>
  }

  findMany(query?: Selector<Schema>, options?: ListOptions<OutputOf<Schema>>): RecordOf<Schema>[] {
    return this.#show(select(this.#store, 'findMany', query, options))
  }

  async update<Strict extends boolean = false>(
    query: Selector<Schema> | RecordOf<Schema>,
    options: UpdateOptions<OutputOf<Schema>> & StrictOptions<Strict>,
  ): Promise<Found<Strict, RecordOf<Schema>>> {
    const [record] = await runSteps(this.#update(select(this.#store, 'update', query, options), options))
    return record as Found<Strict, RecordOf<Schema>>
  }

  async updateMany(
    query: Selector<Schema> | undefined,
    options: UpdateOptions<OutputOf<Schema>> & ListOptions<OutputOf<Schema>>,
  ): Promise<RecordOf<Schema>[]> {
    return runSteps(this.#update(select(this.#store, 'updateMany', query, options), options))
  }

  delete<Strict extends boolean = false>(
    query: Selector<Schema> | RecordOf<Schema>,
    options?: StrictOptions<Strict>,
  ): Found<Strict, RecordOf<Schema>> {
    return this.#delete(select(this.#store, 'delete', query, options))[0] as Found<Strict, RecordOf<Schema>>
  }

  deleteMany(query: Selector<Schema> | undefined, options?: ListOptions<OutputOf<Schema>>): RecordOf<Schema>[] {
    return this.#delete(select(this.#store, 'deleteMany', query, options))
  }

  count(): number {
    return this.#store.table.size
  }

  all(): RecordOf<Schema>[] {
    return this.findMany()
  }

  clear(): void {
    this.deleteMany(undefined)
  }

  defineRelations(define: (builder: { one: Declare; many: Declare }) => Declarations<OutputOf<Schema>>): void {
    const declare =
      (isMany: boolean): Declare =>
      (target, options = {}) =>
      () =>
        new DeclaredRelation(this, toList(target) as AnyCollection[], options, isMany)
    const add = ({ foreignCollections, isMany, options }: DeclaredRelation, path: Path): void => {
      const stores = foreignCollections.map((other: unknown) => {
        if (other instanceof Collection) return other.#store
        throw new TypeError(
          `[mockloom] The relation "${path.join('.')}" leads to ${preview(other)}. Give it a Collection.`,
        )
      })
      this.#store.addRelation(new Relation(this.#store, path, isMany, stores, options))
    }
    const place = (declared: unknown, path: Path): void => {
      if (typeof declared === 'function') add((declared as Declaration)(), path)
      else for (const [name, inner] of Object.entries(declared ?? {})) place(inner, [...path, name])
    }
    place(define({ one: declare(false), many: declare(true) }), [])
  }

  #show(rows: readonly Located[]): RecordOf<Schema>[] {
    return rows.map(({ store, key, row }) => store.recordOf(key, row) as RecordOf<Schema>)
  }

  /** Validates and tells the hooks, which may have to wait, and gives the step that writes, which never does. */
  *#prepare(initialValues: unknown): Steps<() => RecordOf<Schema>> {
    const store = this.#store
    const links = new Map(
      store.relations.map((relation) => [relation, relation.linkFor(getAt(initialValues, relation.path))]),
    )
    const verdict = yield* validate(
      store,
      isPlain(initialValues) ? store.fieldsOf(initialValues) : initialValues,
      links,
    )
    if (!('fields' in verdict)) {
      throw new OperationError(
        `Failed to create a new record with initial values: does not match the schema. ${verdict.summary}`,
        {
          code: 'INVALID_INITIAL_VALUES',
          cause: verdict.issues,
        },
      )
    }
    const given = [...links].filter((pair): pair is [Relation, Link] => pair[1] !== undefined)
    const key = randomKey()
    let { fields } = verdict
    if (store.hooks.isHeard('create')) {
      const record = store.recordOf(key, {
        fields,
        links: Object.fromEntries(given.map(([{ name }, link]) => [name, link])),
      })
      yield* store.announceCreation({ record, initialValues })
      fields = store.fieldsOf(record)
    }
    return () => {
      store.table.set(key, { fields, links: {} })
      for (const [relation, link] of given) relation.assign(key, link, 'create')
      return store.recordOf(key, store.table.get(key) as LinkedRow) as RecordOf<Schema>
    }
  }

  *#update(rows: readonly Located[], { data }: UpdateOptions<OutputOf<Schema>>): Steps<RecordOf<Schema>[]> {
    if (typeof data !== 'function') {
      throw new TypeError(
        `[mockloom] An update's data is ${preview(data)}. Write \`data(record) { record.name = 'new' }\`.`,
      )
    }
    const drafts = new Drafts()
    for (const located of rows) drafts.adopt(located, yield* settle<unknown>(data(drafts.of(located))))
    yield* drafts.save()
    return this.#show(rows.map((located) => ({ ...located, row: located.store.table.get(located.key) ?? located.row })))
  }

  #delete(rows: readonly Located[]): RecordOf<Schema>[] {
    const records = this.#show(rows)
    transact(() => {
      const queue = [...rows]
      for (const { store, key } of queue) {
        const row = store.table.get(key)
        if (!row || !store.announce('delete', () => ({ deletedRecord: store.recordOf(key, row) }))) continue
        for (const relation of store.cascades)
          for (const owner of relation.ownersOf({ store, key, row })) queue.push(owner)
        store.table.delete(key)
      }
    })
    return records
  }
}
