import type { Key } from '../../../data/lookup.ts'
import { defineRelation, isLinkedRow, type LinkedRow, linkOf, RecordCache, termOf } from '../../../data/records.ts'
import { type Filter, Table } from '../../../data/table.ts'
import { copy, type Fields, getAt, getOwn, isPlain, setOwn } from '../../../data/values.ts'
import { Emitter } from '../../../engine/runtime/emitter.ts'
import { settle, type Steps } from '../../../engine/runtime/maybe-async.ts'
import { equalitiesOf, type Equality, type Query } from './query.ts'
import type { Relation } from './relation.ts'
import { RECORD_KEY, type StandardSchema } from './types.ts'

/** What a hook's listener gets. */
export interface HookEvent<Data> {
  readonly type: string
  readonly data: Data
  readonly defaultPrevented: boolean
  /** Stops an update or a deletion. */
  preventDefault(): void
}

type HookName = 'create' | 'update' | 'delete'

/** One collection's rows, by a key of our own, and the records that show them. */
export class RecordStore {
  readonly collection: object
  readonly schema: StandardSchema
  readonly table: Table<LinkedRow> = new Table(isLinkedRow)
  readonly hooks: Emitter<Record<HookName, [HookEvent<unknown>]>> = new Emitter()
  /** The relations, of any collection, whose owners are deleted with a record of this one. */
  readonly cascades: Set<Relation> = new Set()
  #relations: readonly Relation[] = []
  #records = new RecordCache()

  constructor(collection: object, schema: StandardSchema) {
    this.collection = collection
    this.schema = schema
  }

  get relations(): readonly Relation[] {
    return this.#relations
  }

  addRelation(relation: Relation): void {
    const replaced = this.#relations.find(({ name }) => name === relation.name)
    for (const target of replaced?.targets ?? []) target.cascades.delete(replaced as Relation)
    if (relation.options.onDelete === 'cascade') for (const target of relation.targets) target.cascades.add(relation)
    this.#relations = [...this.#relations.filter((other) => other !== replaced), relation]
    this.#records = new RecordCache()
  }

  /** Its fields are those of `row`; its relations are always the present ones. */
  recordOf(key: Key, row: LinkedRow): Fields {
    return this.#records.recordOf(row, () => {
      const record = Object.defineProperty(copy(row.fields), RECORD_KEY, { value: key })
      for (const relation of this.relationsIn(row)) {
        defineRelation(record, relation.path, {
          get: () =>
            relation.valueOf(key, this.table.get(key) ?? row, (other) => other.store.recordOf(other.key, other.row)),
          set() {
            throw relation.error(
              'UNEXPECTED_SET_EXPRESSION',
              `Failed to set property "${relation.name}" on collection: relational properties are read-only and can only be updated via collection updates`,
            )
          },
        })
      }
      return record
    })
  }

  /** Those whose place exists in the row: an optional object that is absent has none. */
  relationsIn(row: LinkedRow): readonly Relation[] {
    return this.#relations.filter(
      ({ path, name }) =>
        path.length === 1 || linkOf(row, name) !== undefined || isPlain(getAt(row.fields, path.slice(0, -1))),
    )
  }

  /** A copy of `value` without its relations, which it leaves unread. */
  fieldsOf(value: Fields, relations: readonly Relation[] = this.#relations, depth: number = 0): Fields {
    const fields: Fields = {}
    for (const name of Object.keys(value)) {
      const below = relations.filter(({ path }) => path[depth] === name)
      if (below.some(({ path }) => path.length === depth + 1)) continue
      const member = value[name]
      setOwn(
        fields,
        name,
        below.length > 0 && isPlain(member) ? this.fieldsOf(member, below, depth + 1) : copy(member, depth + 1),
      )
    }
    return fields
  }

  filtersFor(query: Query<Fields>): Filter<LinkedRow>[] {
    const hints = equalitiesOf(query).filter(
      ({ path }) => !this.#relations.some((relation) => relation.path[0] === path[0]),
    )
    return [...hints.map(equalityFilter), { test: (row, key) => query.test(this.recordOf(key, row)) }]
  }

  /** Tells the listeners of a change that is about to be made, and gives whether it may be. */
  announce(type: HookName, data: () => unknown): boolean {
    if (!this.hooks.isHeard(type)) return true
    const event = createHookEvent(type, data())
    this.hooks.emit(type, event)
    return !event.defaultPrevented
  }

  /** Tells the listeners of a new record one by one, and waits for each. */
  *announceCreation(data: unknown): Steps<void> {
    const event = createHookEvent('create', data)
    for (const listener of this.hooks.listenersOf('create'))
      yield* settle<unknown>(Reflect.apply(listener, undefined, [event]))
  }
}

function createHookEvent(type: HookName, data: unknown): HookEvent<unknown> {
  const event = { type, data, defaultPrevented: false, preventDefault: () => void (event.defaultPrevented = true) }
  return event
}

/** An empty array fits every condition, so rows with an array on the path are all filed together. */
const UNDER_ARRAY = Symbol('under an array')

/** Sifts out, by an index, the rows that cannot have this value. */
function equalityFilter({ path, value }: Equality): Filter<LinkedRow> {
  const termIn = ({ fields }: LinkedRow): unknown => {
    const found = path.reduce<unknown>(
      (holder, name) => (Array.isArray(holder) ? holder : getOwn(holder, name)),
      fields,
    )
    return Array.isArray(found) ? UNDER_ARRAY : termOf(found)
  }
  const terms = [termOf(value), UNDER_ARRAY]
  return {
    test: (row) => terms.includes(termIn(row)),
    within: { index: { name: `field ${JSON.stringify(path)}`, termsOf: (row) => [termIn(row)] }, terms },
  }
}
