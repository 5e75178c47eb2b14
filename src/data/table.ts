import { Index, type IndexSpec, type Key, type Slot, SlotList } from './lookup.ts'
import { noteWrite, type Participant } from './transaction.ts'

export interface Entry<Row> {
  readonly key: Key
  readonly row: Row
}

/** One demand of a query. */
export interface Filter<Row> {
  readonly test: (row: Row, key: Key) => boolean
  /** Only a hint: every row that passes `test` is filed under one of these terms. */
  readonly within?: { readonly index: IndexSpec<Row>; readonly terms: readonly unknown[] }
}

export type Contents<Row> = readonly (readonly [key: Key, row: Row])[]

/** Field names can come from a URL, and each index slows every write. The least recently used one goes. */
const MAX_INDEXES = 32

/** Rows in the order of their insertion, with indexes that are built when a query first wants them. */
export class Table<Row> implements Participant {
  /** Each is told after a write has become final. */
  readonly watchers: Set<() => void> = new Set()
  /** Whether a value from outside, such as a stored one, has the shape of this table's rows. */
  readonly isRow: (value: unknown) => boolean
  #byKey = new Map<Key, Slot<Row>>()
  #slots = new SlotList<Row>()
  #indexes = new Map<string, { readonly index: Index<Row>; lastUse: number }>()
  #clock = 0

  constructor(isRow: (value: unknown) => boolean = () => true) {
    this.isRow = isRow
  }

  get size(): number {
    return this.#byKey.size
  }

  has(key: Key): boolean {
    return this.#byKey.has(key)
  }

  get(key: Key): Row | undefined {
    return this.#byKey.get(key)?.row
  }

  /** Adds a row at the end, or replaces one where it stands. The table owns the row from now on. */
  set(key: Key, row: Row): void {
    const slot = this.#byKey.get(key)
    if (slot) return this.replace(key, key, row)
    const added = { key, row, position: this.#clock++ }
    this.#link(added)
    noteWrite(this, () => this.#unlink(added))
  }

  /** Gives an existing row a key that is free, or its own, and new contents. */
  replace(key: Key, nextKey: Key, row: Row): void {
    const slot = this.#byKey.get(key) as Slot<Row>
    const before = slot.row
    this.#rewrite(slot, nextKey, row)
    noteWrite(this, () => this.#rewrite(slot, key, before))
  }

  delete(key: Key): void {
    const slot = this.#byKey.get(key)
    if (!slot) return
    this.#unlink(slot)
    noteWrite(this, () => this.#link(slot))
  }

  /** The first `limit` rows that pass every filter. */
  select(filters: readonly Filter<Row>[] = [], limit: number = Infinity): Entry<Row>[] {
    const found: Entry<Row>[] = []
    if (limit <= 0) return found
    for (const { key, row } of this.#candidates(filters)) {
      if (passesAll(filters, row, key) && found.push({ key, row }) >= limit) break
    }
    return found
  }

  /** Where a row stands among the others: a later one has a higher number. */
  positionOf(key: Key): number | undefined {
    return this.#byKey.get(key)?.position
  }

  /** The rows that `index` files under `term`. */
  lookUp(index: IndexSpec<Row>, term: unknown): Entry<Row>[] {
    return Array.from(this.#indexFor(index).find([term]), ({ key, row }) => ({ key, row }))
  }

  contents(): Contents<Row> {
    return Array.from(this.#slots.ordered(), ({ key, row }) => [key, row])
  }

  /** Replaces every row. */
  load(contents: Contents<Row>): void {
    const [byKey, slots] = [this.#byKey, this.#slots]
    this.#adopt(new Map(), new SlotList())
    for (const [key, row] of contents) this.#link({ key, row, position: this.#clock++ })
    noteWrite(this, () => this.#adopt(byKey, slots))
  }

  committed(): void {
    for (const watcher of this.watchers) watcher()
  }

  #candidates(filters: readonly Filter<Row>[]): Iterable<Slot<Row>> {
    let best: { index: Index<Row>; terms: readonly unknown[] } | undefined
    let fewest = this.size
    for (const { within } of filters) {
      if (!within || fewest <= 1) continue
      const index = this.#indexFor(within.index)
      const count = index.count(within.terms)
      if (count >= fewest) continue
      fewest = count
      best = { index, terms: within.terms }
    }
    return best ? best.index.find(best.terms) : this.#slots.ordered()
  }

  #indexFor(spec: IndexSpec<Row>): Index<Row> {
    let kept = this.#indexes.get(spec.name)
    if (!kept) {
      if (this.#indexes.size >= MAX_INDEXES) {
        const [stalest] = [...this.#indexes].reduce((left, right) =>
          left[1].lastUse < right[1].lastUse ? left : right,
        )
        this.#indexes.delete(stalest)
      }
      kept = { index: new Index(spec, this.#slots.ordered()), lastUse: 0 }
      this.#indexes.set(spec.name, kept)
    }
    kept.lastUse = this.#clock++
    return kept.index
  }

  #adopt(byKey: Map<Key, Slot<Row>>, slots: SlotList<Row>): void {
    this.#byKey = byKey
    this.#slots = slots
    this.#indexes.clear()
  }

  #link(slot: Slot<Row>): void {
    this.#byKey.set(slot.key, slot)
    this.#slots.add(slot)
    for (const { index } of this.#indexes.values()) index.move(slot, undefined, slot)
  }

  #unlink(slot: Slot<Row>): void {
    this.#byKey.delete(slot.key)
    this.#slots.delete(slot)
    for (const { index } of this.#indexes.values()) index.move(slot, slot, undefined)
  }

  #rewrite(slot: Slot<Row>, key: Key, row: Row): void {
    for (const { index } of this.#indexes.values()) index.move(slot, slot, { row })
    if (key !== slot.key) {
      this.#byKey.delete(slot.key)
      this.#byKey.set(key, slot)
    }
    slot.key = key
    slot.row = row
  }
}

export function passesAll<Row>(filters: readonly Filter<Row>[], row: Row, key: Key): boolean {
  for (const filter of filters) if (!filter.test(row, key)) return false
  return true
}
