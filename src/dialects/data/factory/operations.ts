import type { LinkedRow } from '../../../data/records.ts'
import type { Entry } from '../../../data/table.ts'
import { transact } from '../../../data/transaction.ts'
import type { Fields } from '../../../data/values.ts'
import { asJson, OperationError } from '../errors.ts'
import { orderRows } from '../order-by.ts'
import type { ModelStore } from './store.ts'
import { compileWhere } from './where.ts'
import { createRow, updateRow } from './writes.ts'

export interface Query {
  readonly where?: unknown
  readonly data?: unknown
  readonly strict?: boolean
  readonly orderBy?: unknown
  readonly take?: number
  readonly skip?: number
  readonly cursor?: unknown
}

/** A model's methods, before types are inferred for them. Each works when detached. */
export interface Operations {
  readonly create: (initialValues?: unknown) => Fields
  readonly count: (query?: Query) => number
  readonly getAll: () => Fields[]
  readonly findFirst: (query?: Query) => Fields | null
  readonly findMany: (query?: Query) => Fields[]
  readonly update: (query: Query) => Fields | null
  readonly updateMany: (query: Query) => Fields[] | null
  readonly delete: (query: Query) => Fields | null
  readonly deleteMany: (query: Query) => Fields[] | null
}

export function operationsOf(store: ModelStore): Operations {
  const { table, shape } = store
  const show = ({ row }: Entry<LinkedRow>): Fields => store.entityOf(row)

  const demand = <Item>(method: string, { where, strict }: Query, found: Item[]): Item[] => {
    if (found.length > 0 || !strict) return found
    throw new OperationError(
      `Failed to execute "${method}" on the "${shape.name}" model: no ${method.endsWith('Many') ? 'entities' : 'entity'} ` +
        `found matching the query "${asJson(where)}".`,
      { type: 'EntityNotFound' },
    )
  }

  /** Every method that takes a query sorts and pages by it. */
  const find = ({ where, orderBy, ...query }: Query, limit: number = Infinity): Entry<LinkedRow>[] => {
    const [skip, cursor] = [Number(query.skip ?? 0), query.cursor === '' ? undefined : (query.cursor ?? undefined)]
    const take = Math.min(Number(query.take ?? 0) || Infinity, limit)
    const isBounded = !orderBy && take > 0 && skip >= 0 && cursor === undefined
    const matches = table.select(compileWhere(store, where), isBounded ? skip + take : undefined)
    if (isBounded && skip === 0) return matches
    const entries = orderRows(shape.name, matches, show, orderBy)
    const start =
      cursor === undefined ? skip || 0 : entries.findIndex(({ key }) => key === cursor) + 1 || entries.length
    return entries.slice(start, start + take)
  }

  const select = (method: string, query: Query, limit?: number): Entry<LinkedRow>[] =>
    demand(method, query, find(query, limit))

  const update = (method: string, query: Query, limit?: number): Fields[] =>
    transact(() =>
      select(method, query, limit).map(({ key, row }) =>
        store.entityOf(updateRow(store, key, row, query.data, method)),
      ),
    )

  const remove = (method: string, query: Query, limit?: number): Fields[] =>
    transact(() =>
      select(method, query, limit).map((entry) => {
        table.delete(entry.key)
        return show(entry)
      }),
    )

  return {
    create: (initialValues) => store.entityOf(transact(() => createRow(store, initialValues))),
    count: (query) => (query ? find(query).length : table.size),
    getAll: () => table.select().map(show),
    findFirst: (query = {}) => select('findFirst', query, 1).map(show)[0] ?? null,
    findMany: (query = {}) => select('findMany', query).map(show),
    update: (query) => update('update', query, 1)[0] ?? null,
    updateMany: (query) => orNull(update('updateMany', query)),
    delete: (query) => remove('delete', query, 1)[0] ?? null,
    deleteMany: (query) => orNull(remove('deleteMany', query)),
  }
}

function orNull(entities: Fields[]): Fields[] | null {
  return entities.length > 0 ? entities : null
}

/** A primary key from a URL or a GraphQL `ID`, where a number arrives as text. */
export function keyFromText({ table, shape }: ModelStore, text: string): string | number {
  const field = shape.members.get(shape.keyField)
  const sample = table.select([], 1)[0]?.key
  const isNumeric =
    sample === undefined ? field?.type === 'value' && field.getValue === Number : typeof sample === 'number'
  return !table.has(text) && (isNumeric || table.has(Number(text))) && String(Number(text)) === text
    ? Number(text)
    : text
}
