export interface SortCriterion<Item> {
  readonly read: (item: Item) => unknown
  readonly descending: boolean
  /** Orders text as a dictionary does, and not by its code units. */
  readonly alphabetical?: boolean
}

/** A stable sort that reads each value once. `absent` is where `null` and missing values go when ascending. */
export function sortBy<Item>(
  items: readonly Item[],
  criteria: readonly SortCriterion<Item>[],
  absent: 'first' | 'last',
): Item[] {
  if (criteria.length === 0) return [...items]
  const decorated = items.map((item) => ({ item, values: criteria.map(({ read }) => read(item)) }))
  decorated.sort((left, right) => {
    for (let place = 0; place < criteria.length; place++) {
      const order = compare(left.values[place], right.values[place], absent, criteria[place]?.alphabetical)
      if (order !== 0) return criteria[place]?.descending ? -order : order
    }
    return 0
  })
  return decorated.map(({ item }) => item)
}

function compare(left: unknown, right: unknown, absent: 'first' | 'last', alphabetical?: boolean): number {
  if (alphabetical && typeof left === 'string' && typeof right === 'string') return left.localeCompare(right)
  if (left == null || right == null) return (absence(left) - absence(right)) * (absent === 'last' ? 1 : -1)
  try {
    return left < right ? -1 : left > right ? 1 : 0
  } catch {
    // An object with a field named `toString` has no primitive form.
    return 0
  }
}

function absence(value: unknown): number {
  return value === undefined ? 2 : value === null ? 1 : 0
}
