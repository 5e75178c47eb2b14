import { sortBy, type SortCriterion } from '../../data/sort.ts'
import { getAt, isPlain, type Path, toList } from '../../data/values.ts'
import { preview } from '../../match/preview.ts'

/** Sorts by `{ author: { name: 'asc' } }`, or a list of such. `subject` names the model in an error. */
export function orderRows<Row>(subject: string, rows: Row[], recordOf: (row: Row) => object, orderBy: unknown): Row[] {
  if (!orderBy) return rows
  const criteriaOf = (order: unknown, path: Path): SortCriterion<{ record: object }>[] => {
    if (order === undefined) return []
    if (isPlain(order)) return Object.entries(order).flatMap(([name, inner]) => criteriaOf(inner, [...path, name]))
    const direction = typeof order === 'string' && order.toLowerCase()
    if ((direction !== 'asc' && direction !== 'desc') || path.length === 0) {
      throw new TypeError(
        `[mockloom] Cannot sort ${[subject, ...path].join('.')} by ${preview(order)}. Write \`orderBy: { field: 'asc' }\` or 'desc'.`,
      )
    }
    return [{ read: ({ record }) => getAt(record, path), descending: direction === 'desc' }]
  }
  return sortBy(
    rows.map((row) => ({ row, record: recordOf(row) })),
    toList(orderBy).flatMap((order) => criteriaOf(order, [])),
    'first',
  ).map(({ row }) => row)
}
