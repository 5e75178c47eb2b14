import type { Delays } from '../../dialects/wiremock/environment.ts'
import { parseJson, writeJson } from '../../dialects/wiremock/json/value.ts'
import { DEFAULT_PRIORITY, type Stub } from '../../dialects/wiremock/stub.ts'
import type { Mapping } from '../../dialects/wiremock/types.ts'
import type { MaybePromise } from '../../engine/runtime/maybe-async.ts'
import { RuleSet } from '../../engine/rules/rule-set.ts'

export interface RankedStub {
  /** The mapping's id, unless an earlier file has taken that. */
  readonly key: string
  readonly stub: Stub
  /** WireMock's `insertionIndex`: of equal priorities, the highest rank answers. */
  readonly rank: number
}

/** The store keeps the rank beside the mapping, and the admin API does not show it. */
export function withoutRank(mapping: Mapping): Mapping {
  if (mapping.insertionIndex === undefined) return mapping
  const { insertionIndex: _, ...rest } = mapping
  return rest
}

export interface GlobalSettings extends Delays {
  readonly proxyPassThrough?: boolean
  readonly extended?: Readonly<Record<string, unknown>>
}

export const FIRST_SETTINGS: GlobalSettings = { proxyPassThrough: true }

/** Plain JSON, so that it can be replayed on another server with the same files. */
export type Change =
  /** Adds mappings, or replaces those with the same ids. They travel as text, which keeps long numbers exact. */
  | { readonly op: 'put'; readonly mappings: readonly { readonly json: string; readonly rank: number }[] }
  | { readonly op: 'remove'; readonly ids: readonly string[] }
  /** Back to what the files hold. */
  | { readonly op: 'reset' }
  | { readonly op: 'settings'; readonly settings: GlobalSettings }

/** The mappings in service and the global settings: the files' mappings, with the admin API's changes on top. */
export class MappingStore {
  readonly rules: RuleSet = new RuleSet()
  settings: GlobalSettings = FIRST_SETTINGS
  /** The admin API makes every change through this, and waits for it. Replace it to share changes. */
  commit: (change: Change) => MaybePromise<void> = (change) => this.apply(change)

  readonly #compile: (mapping: Mapping) => Stub
  readonly #readFiles: () => readonly RankedStub[]
  #fromFiles = new Map<string, RankedStub>()
  #live = new Map<string, RankedStub>()
  /** The live stubs as `rules` has them, oldest first. */
  #filed: readonly RankedStub[] = []
  #highestRank = 0

  constructor(compile: (mapping: Mapping) => Stub, readFiles: () => readonly RankedStub[]) {
    this.#compile = compile
    this.#readFiles = readFiles
  }

  get size(): number {
    return this.#live.size
  }

  get(id: string): RankedStub | undefined {
    return this.#live.get(id)
  }

  comesFromFile(id: string): boolean {
    return this.#fromFiles.has(id)
  }

  /** In the order in which they are asked. */
  list(): RankedStub[] {
    const priorityOf = ({ stub }: RankedStub): number => stub.mapping.priority ?? DEFAULT_PRIORITY
    return this.#filed.toReversed().sort((a, b) => priorityOf(a) - priorityOf(b))
  }

  mappings(): Mapping[] {
    return this.list().map(({ stub }) => stub.mapping)
  }

  /** A mapping that is edited keeps its place, and a new one goes before all others. */
  rankFor(id: string): number {
    return this.#live.get(id)?.rank ?? ++this.#highestRank
  }

  apply(change: Change): void {
    switch (change.op) {
      case 'put':
        for (const { json, rank } of change.mappings) {
          const mapping = parseJson(json) as Mapping
          this.#live.set(mapping.id, { key: mapping.id, stub: this.#compile(mapping), rank })
          this.#highestRank = Math.max(this.#highestRank, rank)
        }
        return this.#refile()
      case 'remove':
        for (const id of change.ids) this.#live.delete(id)
        return this.#refile()
      case 'reset':
        this.#live = new Map()
        this.#fromFiles = new Map()
        return this.reload()
      case 'settings':
        this.settings = change.settings
    }
  }

  /** Takes in the files that have changed. What the admin API did to any other mapping stays. */
  reload(): void {
    const before = this.#fromFiles
    this.#fromFiles = new Map(this.#readFiles().map((ranked) => [ranked.key, ranked]))
    const live = new Map<string, RankedStub>()
    for (const [key, ranked] of this.#fromFiles) {
      const current = this.#live.get(key)
      const earlier = before.get(key)
      // Keeping the stub of an equal mapping keeps its use count.
      const kept = earlier && isSame(earlier, ranked) ? current : current && isSame(current, ranked) ? current : ranked
      if (kept) live.set(key, kept)
      this.#highestRank = Math.max(this.#highestRank, ranked.rank)
    }
    for (const [key, current] of this.#live) {
      const earlier = before.get(key)
      if (!this.#fromFiles.has(key) && !(earlier && isSame(earlier, current))) live.set(key, current)
    }
    this.#live = live
    this.#refile()
  }

  /** A rule set only grows at its ends, so everything from the first difference on is filed anew. */
  #refile(): void {
    // Two replicas can give out one rank at once, and all must then settle the tie alike.
    const tieBreak = ({ key, rank }: RankedStub): string => (rank === 0 || this.#fromFiles.has(key) ? '' : key)
    const wanted = [...this.#live.values()].sort(
      (a, b) => a.rank - b.rank || Number(tieBreak(a) > tieBreak(b)) - Number(tieBreak(a) < tieBreak(b)),
    )
    const filed = this.#filed.filter(
      (ranked) => this.#live.get(ranked.key) === ranked || !this.rules.remove(ranked.stub),
    )
    let same = 0
    while (same < filed.length && filed[same] === wanted[same]) same++
    for (const { stub } of filed.slice(same)) this.rules.remove(stub)
    this.rules.prepend(
      wanted
        .slice(same)
        .map(({ stub }) => stub)
        .reverse(),
    )
    this.#filed = wanted
  }
}

function isSame(a: RankedStub, b: RankedStub): boolean {
  return a.stub === b.stub || (a.rank === b.rank && writeJson(a.stub.mapping) === writeJson(b.stub.mapping))
}
