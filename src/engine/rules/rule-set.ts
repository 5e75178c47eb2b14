import type { IncomingRequest } from '../http/request.ts'
import { RouteTrie } from './route-trie.ts'
import { type Handler, type Rule, type RuleKey, rulesOf } from './rule.ts'
import { ANY_ROUTE } from '../url/pattern.ts'

interface Ranked {
  readonly priority: number
  readonly order: number
}

interface RuleSlot extends Ranked {
  readonly rule: Rule
}

/** Rules that share a route and a key reader. The key is read only if the scan gets as far as the first of them. */
interface KeyedSlots {
  readonly rule?: undefined
  priority: number
  order: number
  readonly read: RuleKey['read']
  readonly byValue: Map<string, RuleSlot[]>
}

export type Candidate = RuleSlot | KeyedSlots

interface Bucket {
  /** In rank order. Replaced, not changed, once a scan may be holding it. */
  candidates: Candidate[]
  lent: boolean
}

const SPARE_REMOVALS = 100

export const NO_CANDIDATES: readonly Candidate[] = []

/** An ordered list of handlers with an index of their rules. */
export class RuleSet {
  /** A handler's places in the order; it may be listed more than once. */
  readonly #places = new Map<Handler, number[]>()
  #trie = createTrie()
  #removals = 0
  /** Worked out when it is asked for, as it is at every miss. */
  #inOrder: readonly Handler[] | undefined
  #first = 0
  #next = 0

  constructor(handlers: readonly Handler[] = []) {
    this.append(handlers)
  }

  prepend(handlers: readonly Handler[]): void {
    for (let index = handlers.length - 1; index >= 0; index--) {
      const handler = handlers[index] as Handler
      this.#file(handler, (this.#first -= rulesOf(handler).length || 1))
    }
  }

  append(handlers: readonly Handler[]): void {
    for (const handler of handlers) {
      this.#file(handler, this.#next)
      this.#next += rulesOf(handler).length || 1
    }
  }

  remove(handler: Handler): boolean {
    if (!this.#places.delete(handler)) return false
    this.#inOrder = undefined
    for (const rule of rulesOf(handler)) {
      const bucket = this.#bucketOf(rule)
      const keyed = keyedSlotsIn(bucket, rule)
      const slots = rule.key && keyed?.byValue.get(rule.key.value)
      if (rule.key && slots)
        keyed?.byValue.set(
          rule.key.value,
          slots.filter((slot) => slot.rule !== rule),
        )
      else bucket.candidates = bucket.candidates.filter((candidate) => candidate.rule !== rule)
    }
    if (++this.#removals > this.#places.size + SPARE_REMOVALS) this.#refile()
    return true
  }

  has(handler: Handler): boolean {
    return this.#places.has(handler)
  }

  handlers(): readonly Handler[] {
    return (this.#inOrder ??= [...this.#places]
      .flatMap(([handler, places]) => places.map((place) => ({ handler, place })))
      .sort((a, b) => a.place - b.place)
      .map(({ handler }) => handler))
  }

  /** In rank order, every rule that a plain scan could match, and few others. */
  candidates(request: IncomingRequest): readonly Candidate[] {
    if (this.#places.size === 0) return NO_CANDIDATES
    const buckets = this.#trie.find(request)
    const only = buckets[0]
    if (only === undefined) return NO_CANDIDATES
    if (buckets.length > 1) return buckets.flatMap((bucket) => bucket.candidates).sort(byRank)
    only.lent = true
    return only.candidates
  }

  #file(handler: Handler, place: number): void {
    this.#inOrder = undefined
    this.#places.set(handler, [...(this.#places.get(handler) ?? []), place])
    rulesOf(handler).forEach((rule, offset) => {
      const slot: RuleSlot = { rule, priority: rule.priority ?? 0, order: place + offset }
      const bucket = this.#bucketOf(rule)
      if (bucket.lent) bucket.candidates = [...bucket.candidates]
      bucket.lent = false
      if (rule.key) fileByKey(bucket, slot, rule.key)
      else insertRanked(bucket.candidates, slot)
    })
  }

  /** A removal leaves its route in the trie. A server that gets and drops mappings all day must not keep them all. */
  #refile(): void {
    const listed = [...this.#places]
    this.#places.clear()
    this.#trie = createTrie()
    this.#removals = 0
    for (const [handler, places] of listed) for (const place of places) this.#file(handler, place)
  }

  #bucketOf(rule: Rule): Bucket {
    return this.#trie.bucketFor(rule.url?.route ?? ANY_ROUTE)
  }
}

function createTrie(): RouteTrie<Bucket> {
  return new RouteTrie<Bucket>(() => ({ candidates: [], lent: false }))
}

export function byRank(a: Ranked, b: Ranked): number {
  return a.priority - b.priority || a.order - b.order
}

function keyedSlotsIn(bucket: Bucket, { key }: Rule): KeyedSlots | undefined {
  return (
    key &&
    bucket.candidates.find((candidate): candidate is KeyedSlots => !candidate.rule && candidate.read === key.read)
  )
}

function fileByKey(bucket: Bucket, slot: RuleSlot, { read, value }: RuleKey): void {
  const { priority, order } = slot
  let keyed = keyedSlotsIn(bucket, slot.rule)
  if (!keyed) insertRanked(bucket.candidates, (keyed = { priority, order, read, byValue: new Map() }))
  else if (byRank(slot, keyed) < 0) {
    Object.assign(keyed, { priority, order })
    bucket.candidates.sort(byRank)
  }
  keyed.byValue.set(value, [...(keyed.byValue.get(value) ?? []), slot])
}

function insertRanked(list: Candidate[], candidate: Candidate): void {
  let low = 0
  for (let high = list.length; low < high;) {
    const middle = (low + high) >>> 1
    if (byRank(list[middle] as Candidate, candidate) < 0) low = middle + 1
    else high = middle
  }
  list.splice(low, 0, candidate)
}
