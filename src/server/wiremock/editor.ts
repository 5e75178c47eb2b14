import { writeJson } from '../../dialects/wiremock/json/value.ts'
import type { Stub } from '../../dialects/wiremock/stub.ts'
import type { Mapping } from '../../dialects/wiremock/types.ts'
import { FIRST_SCENARIO_STATE } from '../../engine/rules/ledger.ts'
import type { Scope } from '../../engine/scope.ts'
import type { MappingFiles } from './mapping-files.ts'
import { type MappingStore, type RankedStub, withoutRank } from './store.ts'

/** Changes mappings in the order that loses nothing: checked first, then on disk, then in service. */
export class MappingEditor {
  readonly #store: MappingStore
  readonly #files: MappingFiles
  readonly #scope: Scope
  readonly #compile: (mapping: Mapping) => Stub

  constructor(store: MappingStore, files: MappingFiles, scope: Scope, compile: (mapping: Mapping) => Stub) {
    this.#store = store
    this.#files = files
    this.#scope = scope
    this.#compile = compile
  }

  /** Of the new ones, the last answers first. Gives them as the admin API shows them. */
  async put(mappings: readonly Mapping[]): Promise<Mapping[]> {
    const ranked = this.#rank(mappings)
    this.#files.save(ranked.filter(({ stub }) => stub.mapping.persistent))
    const written = ranked.map(({ stub, rank }) => ({ json: writeJson(stub.mapping), rank }))
    await this.#store.commit({ op: 'put', mappings: written })
    return ranked.map(({ stub }) => stub.mapping)
  }

  /** Saves mappings that go into service only with the next reset or start. */
  shelve(mappings: readonly Mapping[]): void {
    this.#files.save(this.#rank(mappings))
    this.#store.reload()
    this.#store.apply({ op: 'remove', ids: mappings.map(({ id }) => id) })
  }

  /** Only a persistent mapping takes its file with it. Any other file comes back with the next reset. */
  async remove(doomed: readonly RankedStub[]): Promise<void> {
    const persistent = doomed.filter(({ key, stub: { mapping } }) => mapping.persistent && key === mapping.id)
    this.#files.remove(persistent.map(({ key }) => key))
    await this.#store.commit({ op: 'remove', ids: doomed.map(({ key }) => key) })

    const ended = new Set(doomed.flatMap(({ stub }) => stub.mapping.scenarioName ?? []))
    if (ended.size > 0) for (const { scenarioName = '' } of this.#store.mappings()) ended.delete(scenarioName)
    for (const name of ended) await this.#scope.ledger.setState(name, FIRST_SCENARIO_STATE)
  }

  /** Makes persistent whatever no file holds yet. */
  async saveAll(): Promise<void> {
    const unsaved = this.#store
      .list()
      .filter(({ key, stub }) => key === stub.mapping.id && !this.#files.holds(stub.mapping))
    await this.put(unsaved.map(({ stub }) => ({ ...stub.mapping, persistent: true })))
  }

  #rank(mappings: readonly Mapping[]): RankedStub[] {
    const stubs = mappings.map((mapping) => this.#compile(withoutRank(mapping)))
    return stubs.map((stub) => ({ key: stub.mapping.id, stub, rank: this.#store.rankFor(stub.mapping.id) }))
  }
}
