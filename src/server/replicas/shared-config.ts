import { randomUUID } from 'node:crypto'
import { AnswerError } from '../../dialects/wiremock/errors.ts'
import { parseJson, writeJson } from '../../dialects/wiremock/json/value.ts'
import type { Mapping } from '../../dialects/wiremock/types.ts'
import { type Bytes, fromBase64, toBase64 } from '../../engine/http/bytes.ts'
import { printable } from '../../engine/misses/report.ts'
import { messageOf } from '../../match/message-of.ts'
import type { Catalogue } from '../catalogue.ts'
import { type Change, FIRST_SETTINGS, type GlobalSettings } from '../wiremock/store.ts'
import type { Fields } from './link.ts'

const MAPPING = 'mapping:'
const FILE = 'file:'
const MAX_FILE_BYTES = 16 * 1024 * 1024

interface SharedMapping {
  /** Absent for one that hides a file's mapping. */
  readonly put?: { readonly json: string; readonly rank: number }
  /** It outlasts a reset, as it would in a file. */
  readonly persistent?: boolean
}

export function mappingField(id: string): string {
  return MAPPING + id
}

export function presetFields(name: string | undefined): Fields {
  return new Map([['preset', JSON.stringify(name ?? null)]])
}

/** No bytes hide a file of that name. */
export function fileFields(name: string, bytes: Bytes | undefined): Fields {
  if (bytes && bytes.length > MAX_FILE_BYTES)
    throw new AnswerError(413, 'Replicas share files of up to 16 MiB. Put a larger one in the __files of each.')
  return new Map([[FILE + name, JSON.stringify(bytes ? toBase64(bytes) : null)]])
}

/** What the admin routes have changed, as fields of one hash in Redis, and their effect on this replica. */
export class SharedConfig {
  /** Body files by name, which hide those on disk. `null` is one that was deleted. */
  readonly files: Map<string, Bytes | null> = new Map()
  readonly fields: Map<string, string> = new Map()
  readonly #catalogue: () => Catalogue
  readonly #firstPreset: string | undefined
  readonly #notify: (message: string) => void

  constructor(catalogue: () => Catalogue, firstPreset: string | undefined, notify: (message: string) => void) {
    this.#catalogue = catalogue
    this.#firstPreset = firstPreset
    this.#notify = notify
  }

  fieldsOf(change: Change): Fields {
    const { wireMock } = this.#catalogue()
    const isSaved = (mapping: Mapping | undefined): boolean => wireMock.hasFolder && mapping?.persistent === true
    const field = (id: string, value: SharedMapping | undefined): [string, string] => [
      mappingField(id),
      value ? JSON.stringify(value) : '',
    ]
    switch (change.op) {
      case 'put':
        return new Map(
          change.mappings.map((put) => {
            const mapping = parseJson(put.json) as Mapping
            return field(mapping.id, { put, persistent: isSaved(mapping) })
          }),
        )
      case 'remove':
        return new Map(
          change.ids.map((id) => {
            const persistent = isSaved(wireMock.store.get(id)?.stub.mapping)
            return field(id, persistent || wireMock.store.comesFromFile(id) ? { persistent } : undefined)
          }),
        )
      case 'reset': {
        const passing = mappingsIn(this.fields).filter(([, mapping]) => !mapping.persistent)
        return new Map([...passing.map(([id]) => field(id, undefined)), ['reset', JSON.stringify(randomUUID())]])
      }
      case 'settings':
        return new Map([['settings', writeJson(change.settings)]])
    }
  }

  apply(given: Fields, whole: boolean): void {
    const changed = new Map([...given].filter(([name, value]) => value !== (this.fields.get(name) ?? '')))
    if (whole) for (const name of this.fields.keys()) if (!given.has(name)) changed.set(name, '')
    if (changed.size === 0) return
    for (const [name, value] of changed) {
      if (value === '') this.fields.delete(name)
      else this.fields.set(name, value)
      if (!name.startsWith(MAPPING)) this.#attempt(name, () => this.#applyField(name, value))
    }
    const { store } = this.#catalogue().wireMock
    const afresh = whole || changed.has('reset')
    if (afresh) store.apply({ op: 'reset' })
    const mappings = mappingsIn(afresh ? this.fields : changed)
    this.#applyMappings(mappings)
    // Another replica may have written to this one's folder, and the next call may come before the watcher has seen it.
    if (!afresh && mappings.some(([, { persistent }]) => persistent)) {
      store.reload()
      this.overruleFiles()
    }
  }

  /** Puts back the shared mappings that a reload has displaced, since a new replica would have them. */
  overruleFiles(): void {
    const { store } = this.#catalogue().wireMock
    const displaced = mappingsIn(this.fields).filter(([id, { put }]) => {
      const live = store.get(id)
      return live?.rank !== put?.rank || (live && writeJson(live.stub.mapping)) !== put?.json
    })
    this.#applyMappings(displaced)
  }

  #applyField(name: string, value: string): void {
    const catalogue = this.#catalogue()
    if (name === 'preset')
      catalogue.usePreset(value ? ((JSON.parse(value) as string | null) ?? undefined) : this.#firstPreset)
    else if (name === 'settings')
      catalogue.wireMock.store.apply({
        op: 'settings',
        settings: value ? (parseJson(value) as GlobalSettings) : FIRST_SETTINGS,
      })
    else if (name.startsWith(FILE) && value === '') this.files.delete(name.slice(FILE.length))
    else if (name.startsWith(FILE)) {
      const base64 = JSON.parse(value) as string | null
      this.files.set(name.slice(FILE.length), base64 === null ? null : fromBase64(base64))
    }
  }

  #applyMappings(mappings: readonly (readonly [string, SharedMapping])[]): void {
    const { store } = this.#catalogue().wireMock
    const ids = mappings.flatMap(([id, { put }]) => (put ? [] : [id]))
    if (ids.length > 0) store.apply({ op: 'remove', ids })
    if (ids.length === mappings.length) return
    try {
      store.apply({ op: 'put', mappings: mappings.flatMap(([, { put }]) => put ?? []) })
    } catch {
      // One that needs other flags than this replica has must not keep the rest out.
      for (const [id, { put }] of mappings)
        if (put) this.#attempt(mappingField(id), () => store.apply({ op: 'put', mappings: [put] }))
    }
  }

  #attempt(name: string, work: () => void): void {
    try {
      work()
    } catch (error) {
      const cause = messageOf(error).replace(/^\[mockloom\] /, '')
      this.#notify(
        printable(
          `[mockloom] This replica cannot use the shared ${name}: ${cause} Give all replicas the same files and flags.`,
        ),
      )
    }
  }
}

function mappingsIn(fields: Fields): (readonly [id: string, mapping: SharedMapping])[] {
  return [...fields]
    .filter(([name]) => name.startsWith(MAPPING))
    .map(([name, value]) => [name.slice(MAPPING.length), JSON.parse(value || '{}') as SharedMapping])
}
