import type { Undo } from '../engine/runtime/patch.ts'
import { RuleSet } from '../engine/rules/rule-set.ts'
import type { Scope } from '../engine/scope.ts'
import { preview } from '../match/preview.ts'
import type { Presets, ServeOptions } from './options.ts'
import type { PathKind } from './paths/mock-path.ts'
import { checkPresets } from './paths/read-mock-file.ts'
import { ServedFile } from './paths/served-file.ts'
import { watchPaths } from './paths/watch.ts'
import { openWireMock, type WireMockService } from './wiremock/index.ts'
import type { Sharing } from './wiremock/sharing.ts'
import { findMappingSource, type MappingSource, pathsOf } from './wiremock/source.ts'

/** One line of what a server has loaded. */
export interface LoadedPath {
  readonly path: string
  readonly kind: PathKind
  readonly handlers: number
  /** A database's top-level names. */
  readonly resources?: readonly string[]
}

interface CatalogueHooks {
  readonly notify: (message: string) => void
  readonly shutdown: () => void
  readonly sharing: Sharing | undefined
}

/** Everything that a server serves besides the handlers given in code, kept mounted in its root scope. */
export class Catalogue {
  readonly files: readonly ServedFile[]
  readonly sources: readonly MappingSource[]
  readonly wireMock: WireMockService
  #preset: string | undefined
  readonly #scope: Scope
  readonly #paths: readonly string[]
  readonly #givenPresets: Presets
  readonly #staticFiles: RuleSet

  static async open(
    scope: Scope,
    options: ServeOptions,
    { notify, shutdown, sharing }: CatalogueHooks,
  ): Promise<Catalogue> {
    const sources: MappingSource[] = []
    const files: ServedFile[] = []
    for (const path of options.paths ?? []) {
      const source = findMappingSource(path)
      if (source) sources.push(source)
      else files.push(await ServedFile.open(path, options, notify))
    }
    const wireMock = openWireMock({ ...options, sources, scope, report: notify, shutdown, sharing })
    const statics = options.static?.length
      ? options.static.map((await import('./json-server/static-files.ts')).staticFiles)
      : []
    return new Catalogue(scope, options, { files, sources, wireMock }, new RuleSet(statics))
  }

  private constructor(
    scope: Scope,
    options: ServeOptions,
    opened: Pick<Catalogue, 'files' | 'sources' | 'wireMock'>,
    staticFiles: RuleSet,
  ) {
    this.files = opened.files
    this.sources = opened.sources
    this.wireMock = opened.wireMock
    this.#scope = scope
    this.#paths = options.paths ?? []
    this.#givenPresets = checkPresets(options.presets ?? {})
    this.#staticFiles = staticFiles
    this.usePreset(options.preset)
  }

  /** Lists of one name from several modules are joined. */
  get presets(): Presets {
    const all = [this.#givenPresets, ...this.files.map(({ mocks }) => mocks.presets ?? {})].flatMap((named) =>
      Object.entries(named),
    )
    return Object.fromEntries(
      all.map(([name]) => [name, all.flatMap(([other, handlers]) => (other === name ? handlers : []))]),
    )
  }

  get preset(): string | undefined {
    return this.#preset
  }

  /** In the order in which they are asked. All mappings are asked together, at the place of the first. */
  get loaded(): LoadedPath[] {
    const loaded: LoadedPath[] = this.files.map(({ path, mocks }) => ({
      path,
      kind: mocks.kind,
      handlers: mocks.handlers.length,
      resources: mocks.data && Object.keys(mocks.data() as object),
    }))
    const paths = this.sources.map(({ path }) => path)
    if (paths[0] === undefined) return loaded
    const mappings: LoadedPath = { path: paths.join(', '), kind: 'wiremock', handlers: this.wireMock.store.size }
    return loaded.toSpliced(this.#paths.indexOf(paths[0]), 0, mappings)
  }

  /** Throws on a name that no preset has. */
  checkPreset(name: string | undefined): void {
    const names = Object.keys(this.presets)
    if (name === undefined || names.includes(name)) return
    const advice =
      names.length > 0 ? `The presets are ${names.map(preview).join(', ')}.` : 'Export `presets` from a mocks module.'
    throw new RangeError(`[mockloom] There is no preset ${preview(name)}. ${advice}`)
  }

  usePreset(name: string | undefined): void {
    this.checkPreset(name)
    this.#preset = name
    this.#mount()
  }

  watch(notify: (message: string) => void): Undo {
    const reload = (file: ServedFile) => (): Promise<void> => file.reload().then(() => this.#mount())
    const stops = [
      ...this.files.map((file) => watchPaths(() => file.files, reload(file), notify)),
      watchPaths(
        () => this.sources.flatMap(pathsOf),
        () => this.wireMock.reload(),
        notify,
      ),
    ]
    return () => stops.forEach((stop) => stop())
  }

  /** Paths are asked in the order given. With no path of mappings, those from the admin API go before all files. */
  #mount(): void {
    const { presets } = this
    if (this.#preset !== undefined && !Object.hasOwn(presets, this.#preset)) this.#preset = undefined
    const layers = this.#paths.map(
      (path) => this.files.find((file) => file.path === path)?.rules ?? this.wireMock.rules,
    )
    this.#scope.mounted = [
      ...(this.#preset === undefined ? [] : [new RuleSet(presets[this.#preset])]),
      this.#staticFiles,
      ...new Set(this.sources.length > 0 ? layers : [this.wireMock.rules, ...layers]),
    ]
  }
}
