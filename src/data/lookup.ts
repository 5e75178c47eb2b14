export type Key = string | number

/** A row's place in its table. The row itself is never changed, only replaced. */
export interface Slot<Row> {
  key: Key
  row: Row
  /** Rises with each insertion; every list of rows is in this order. */
  readonly position: number
}

/** What an index files a row under. */
export interface IndexSpec<Row> {
  /** Specs of one name share one index, so they must give the same terms. */
  readonly name: string
  readonly termsOf: (row: Row) => readonly unknown[]
}

/** Slots in table order. One that arrives out of order costs a sort only when the list is next read. */
export class SlotList<Row> {
  #slots = new Set<Slot<Row>>()
  #lastPosition = -1
  #isSorted = true

  get size(): number {
    return this.#slots.size
  }

  add(slot: Slot<Row>): void {
    this.#slots.add(slot)
    if (slot.position < this.#lastPosition) this.#isSorted = false
    else this.#lastPosition = slot.position
  }

  delete(slot: Slot<Row>): void {
    this.#slots.delete(slot)
  }

  ordered(): ReadonlySet<Slot<Row>> {
    if (!this.#isSorted) this.#slots = new Set([...this.#slots].sort(byPosition))
    this.#isSorted = true
    return this.#slots
  }
}

/** From a term to the slots whose rows have it. */
export class Index<Row> {
  readonly #termsOf: IndexSpec<Row>['termsOf']
  /** Most terms belong to one row, which then needs no list. */
  readonly #buckets = new Map<unknown, Slot<Row> | SlotList<Row>>()

  constructor(spec: IndexSpec<Row>, slots: Iterable<Slot<Row>>) {
    this.#termsOf = spec.termsOf
    for (const slot of slots) this.move(slot, undefined, slot)
  }

  /** Files `slot` under the terms of `after` in place of those of `before`. */
  move(slot: Slot<Row>, before: { row: Row } | undefined, after: { row: Row } | undefined): void {
    const oldTerms = before ? this.#termsOf(before.row) : []
    const newTerms = after ? this.#termsOf(after.row) : []
    if (oldTerms.length === newTerms.length && oldTerms.every((term, place) => term === newTerms[place])) return
    for (const term of oldTerms) this.#remove(term, slot)
    for (const term of newTerms) this.#add(term, slot)
  }

  count(terms: readonly unknown[]): number {
    let total = 0
    for (const term of terms) {
      const bucket = this.#buckets.get(term)
      total += bucket instanceof SlotList ? bucket.size : bucket ? 1 : 0
    }
    return total
  }

  find(terms: readonly unknown[]): Iterable<Slot<Row>> {
    const present = terms.filter((term) => this.#buckets.has(term))
    if (present.length === 1) return this.#slotsOf(present[0])
    return [...new Set(present.flatMap((term) => [...this.#slotsOf(term)]))].sort(byPosition)
  }

  #slotsOf(term: unknown): Iterable<Slot<Row>> {
    const bucket = this.#buckets.get(term)
    return bucket instanceof SlotList ? bucket.ordered() : bucket ? [bucket] : []
  }

  #add(term: unknown, slot: Slot<Row>): void {
    const bucket = this.#buckets.get(term)
    if (bucket instanceof SlotList) return bucket.add(slot)
    if (!bucket) return void this.#buckets.set(term, slot)
    const list = new SlotList<Row>()
    list.add(bucket)
    list.add(slot)
    this.#buckets.set(term, list)
  }

  #remove(term: unknown, slot: Slot<Row>): void {
    const bucket = this.#buckets.get(term)
    if (bucket instanceof SlotList) bucket.delete(slot)
    if (bucket instanceof SlotList ? bucket.size === 0 : bucket === slot) this.#buckets.delete(term)
  }
}

function byPosition(left: Slot<unknown>, right: Slot<unknown>): number {
  return left.position - right.position
}
