import type { Table } from '../../data/table.ts'
import { MirageError } from './errors.ts'

/** Gives out the ids of one collection. */
export interface Identities {
  fetch(): string
  /** Notes an id that a record came with. */
  set(id: string | number): void
  reset(): void
}

/** Counts from 1. Extend it, or write a class with the same three methods, for other ids. */
export class IdentityManager implements Identities {
  #next = 1
  readonly #used = new Set<string>()

  get(): number {
    return this.#next
  }

  inc(): number {
    return ++this.#next
  }

  set(id: string | number): void {
    if (this.#used.has(String(id))) throw idInUse(id)
    this.#used.add(String(id))
    this.#next = nextAfter(id, this.#next)
  }

  fetch(): string {
    const id = String(this.#next++)
    this.#used.add(id)
    return id
  }

  reset(): void {
    this.#next = 1
    this.#used.clear()
  }
}

/** The default: the same ids, with the count kept in a table. */
export class CountedIds implements Identities {
  readonly #counters: Table<number>
  readonly #name: string

  constructor(counters: Table<number>, name: string) {
    this.#counters = counters
    this.#name = name
  }

  fetch(): string {
    const id = this.#counters.get(this.#name) ?? 1
    this.set(id)
    return String(id)
  }

  set(id: string | number): void {
    this.#counters.set(this.#name, nextAfter(id, this.#counters.get(this.#name) ?? 1))
  }

  reset(): void {
    this.#counters.delete(this.#name)
  }
}

export function idInUse(id: unknown, collection?: string): MirageError {
  const place = collection === undefined ? '' : ` (${collection}.id)`
  return new MirageError(`Attempting to use the ID ${String(id)}, but it's already been used${place}`, 409)
}

/** An id too large to count on from leaves the count alone. */
function nextAfter(id: string | number, next: number): number {
  return Number.isSafeInteger(Number(id) + 1) && Number(id) >= next ? Number(id) + 1 : next
}
