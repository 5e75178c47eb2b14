import type { Key } from '../../../data/lookup.ts'
import { type Fields, getOwn } from '../../../data/values.ts'
import { preview } from '../../../match/preview.ts'
import { InvariantError, OperationError } from '../errors.ts'
import { orderRows } from '../order-by.ts'
import { Query } from './query.ts'
import type { Located } from './relation.ts'
import type { RecordStore } from './store.ts'
import { RECORD_KEY } from './types.ts'

interface Options {
  readonly strict?: boolean
  readonly orderBy?: unknown
  readonly cursor?: unknown
  readonly take?: number
  readonly skip?: number
}

/** The rows that a method of a collection is to act on. `selector` is a query, a function that makes one, or a record. */
export function select(store: RecordStore, method: string, selector: unknown, options: Options = {}): Located[] {
  const isMany = method.endsWith('Many')
  const matches = matchesOf(store, selector, isMany ? undefined : 1)
  const rows = isMany ? page(store, matches, options) : matches
  if (rows.length > 0 || !options.strict) return rows
  const reason =
    selector === undefined && !isMany
      ? ' without a query: the collection is empty'
      : `: no record${isMany ? 's' : ''} found matching the query`
  throw new OperationError(`Failed to execute "${method}" on collection${reason}`, {
    code: 'STRICT_QUERY_WITHOUT_RESULTS',
  })
}

function matchesOf(store: RecordStore, selector: unknown, limit: number | undefined): Located[] {
  const key = getOwn(selector, RECORD_KEY) as Key | undefined
  if (key !== undefined) {
    const row = store.table.get(key)
    return row ? [{ store, key, row }] : []
  }
  const query = typeof selector === 'function' ? (selector as (query: Query<Fields>) => unknown)(new Query()) : selector
  if (selector !== undefined && selector !== null && !(query instanceof Query)) {
    throw new TypeError(`[mockloom] ${preview(query)} is not a query. Write \`(q) => q.where({ id: 1 })\`.`)
  }
  const filters = query ? store.filtersFor(query as Query<Fields>) : []
  return store.table.select(filters, limit).map((entry) => ({ store, ...entry }))
}

/** As in @msw/data, the page is cut in the order of creation, and only then sorted. */
function page(store: RecordStore, matches: Located[], { cursor, take, skip = 0, orderBy }: Options): Located[] {
  if (!(skip >= 0)) {
    throw new InvariantError(
      `Failed to query the collection: expected the "skip" pagination option to be a number larger or equal to 0 but got ${skip}`,
    )
  }
  const direction = take !== undefined && take < 0 ? -1 : 1
  let rows = direction < 0 ? matches.reverse() : matches
  if (cursor) {
    const positionOf = (key: unknown): number => store.table.positionOf(key as Key) ?? NaN
    const start = positionOf(getOwn(cursor, RECORD_KEY))
    rows = rows.filter(({ key }) => (positionOf(key) - start) * direction >= 0)
  }
  rows = rows.slice(skip, take === undefined ? undefined : skip + Math.abs(take))
  return orderRows('record', rows, ({ key, row }) => store.recordOf(key, row), orderBy)
}
