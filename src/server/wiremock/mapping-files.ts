import fs from 'node:fs'

import type { Environment } from '../../dialects/wiremock/environment.ts'
import { AnswerError, type ExtensionError, MappingError, messageOf } from '../../dialects/wiremock/errors.ts'
import { mayLoseDigits, parseJson, writeJson } from '../../dialects/wiremock/json/value.ts'
import { urlTextOf } from '../../dialects/wiremock/matching/url.ts'
import { listMappings, readMapping } from '../../dialects/wiremock/read-mapping.ts'
import { compileStub, type Stub } from '../../dialects/wiremock/stub.ts'
import type { Mapping } from '../../dialects/wiremock/types.ts'
import { uuidFromSeed } from '../../dialects/wiremock/uuid.ts'
import { decodeJsonFile, FileError, parseJsonFile, readFile } from '../../files/read-json.ts'
import { writeFileAtomically } from '../../files/write-atomically.ts'
import { checkBodyFile } from './check-body-file.ts'
import { lineOfPointer } from './line-of-pointer.ts'
import { RootFolder, statOf } from './root-folder.ts'
import type { RankedStub } from './store.ts'

interface MappingFile {
  readonly folder: RootFolder
  readonly name: string
  /** What was last read, good or not. */
  readonly bytes?: Uint8Array
  /** Its last good version. */
  readonly stubs: readonly RankedStub[]
  /** It holds a list, which WireMock treats as read-only. */
  readonly shared?: boolean
  readonly error?: FileError
  /** What is amiss in a file that is served all the same. */
  readonly warnings: readonly FileError[]
}

export interface MappingRoot {
  readonly path: string
  readonly environment: Environment
}

/** The `mappings` folders of some roots. New files go to the first. */
export class MappingFiles {
  readonly #roots: readonly { folder: RootFolder; environment: Environment }[]
  /** By the path that messages show, in the order of loading. */
  #files = new Map<string, MappingFile>()
  #byId = new Map<string, string>()
  #clashes: FileError[] = []

  constructor(roots: readonly MappingRoot[]) {
    this.#roots = roots.map(({ path, environment }) => ({ folder: new RootFolder(path, 'mappings'), environment }))
  }

  /** Reads what has changed. Gives every mapping, and of equals the last should answer. */
  scan(): RankedStub[] {
    const files = new Map<string, MappingFile>()
    for (const [index, { folder, environment }] of [...this.#roots.entries()].reverse()) {
      const refuse = (name: string): void => {
        const shown = folder.shown(name)
        const error = new FileError(shown, 'it is a link that leads outside the root folder. Copy it in.')
        files.set(shown, { folder, name, stubs: [], warnings: [], error })
      }
      for (const { name, path } of folder.list(refuse)) {
        if (!/\.json$/i.test(name)) continue
        const shown = folder.shown(name)
        const last = this.#files.get(shown) ?? { folder, name, stubs: [], warnings: [] }
        files.set(shown, refresh(last, { path, shown, seed: `${index}/${name}`, environment }))
      }
    }
    this.#files = files
    return this.#collect()
  }

  errors(): FileError[] {
    return [...this.#files.values()].flatMap(({ error }) => error ?? [])
  }

  warnings(): FileError[] {
    return [...[...this.#files.values()].flatMap(({ warnings }) => warnings), ...this.#clashes]
  }

  /** Every error and warning, with what becomes of the file. */
  problems(): string[] {
    const errors = [...this.#files.values()].flatMap(({ error, stubs }) =>
      error
        ? `${error.message} ${stubs.length > 0 ? 'Its last good version stays in service.' : 'It is not served.'}`
        : [],
    )
    return [...errors, ...this.warnings().map(({ message }) => message)]
  }

  /** Whether a file holds just this version of the mapping. */
  holds(mapping: Mapping): boolean {
    const stubs = this.#files.get(this.#byId.get(mapping.id) ?? '')?.stubs ?? []
    return stubs.some(({ stub }) => stub.mapping.id === mapping.id && writeJson(stub.mapping) === writeJson(mapping))
  }

  /** Each is on disk when this returns. Nothing is written unless all of them may be. */
  save(stubs: readonly RankedStub[]): void {
    const first = this.#roots[0]?.folder
    if (!first) return
    const planned = stubs.map((ranked) => {
      const { mapping } = ranked.stub
      const known = this.#files.get(this.#byId.get(mapping.id) ?? '')
      const file = known ?? { folder: first, name: fileNameOf(mapping), stubs: [], warnings: [] }
      if (file.shared) throw conflict(file, 'holds a list of mappings, so it is read-only. Edit it by hand')
      return { ranked, file, path: unchangedPath(file) }
    })
    for (const { ranked, file, path } of planned) {
      const { mapping } = ranked.stub
      const bytes = Buffer.from(`${writeJson({ ...mapping, insertionIndex: ranked.rank || undefined }, 'pretty')}\n`)
      writeFileAtomically(path, bytes)
      const shown = file.folder.shown(file.name)
      this.#files.set(shown, { ...file, bytes, stubs: [ranked], warnings: [] })
      this.#byId.set(mapping.id, shown)
    }
  }

  /** Deletes the files that hold these mappings alone. */
  remove(ids: readonly string[]): void {
    const planned = ids.flatMap((id) => {
      const shown = this.#byId.get(id) ?? ''
      const file = this.#files.get(shown)
      return file && !file.shared ? [{ id, shown, path: unchangedPath(file) }] : []
    })
    for (const { id, shown, path } of planned) {
      fs.rmSync(path, { force: true })
      this.#files.delete(shown)
      this.#byId.delete(id)
    }
  }

  /** A file that was copied keeps its id. Both are served, and the admin API knows the first. */
  #collect(): RankedStub[] {
    this.#byId = new Map()
    this.#clashes = []
    return [...this.#files].flatMap(([shown, { stubs }]) =>
      stubs.map((ranked, index) => {
        const { id } = ranked.stub.mapping
        const owner = this.#byId.get(id)
        if (owner === undefined) {
          this.#byId.set(id, shown)
          return ranked
        }
        this.#clashes.push(new FileError(shown, `the id ${id} is also in ${owner}. Give it another, or none.`))
        return { ...ranked, key: `${shown}#${index}` }
      }),
    )
  }
}

interface Reading {
  readonly path: string
  readonly shown: string
  /** Gives the mappings that lack an id the same one on every start and every replica. */
  readonly seed: string
  readonly environment: Environment
}

function refresh(last: MappingFile, reading: Reading): MappingFile {
  let bytes: Buffer | undefined
  try {
    bytes = readFile(reading.path)
    if (last.bytes && bytes.equals(last.bytes)) return last
    return { folder: last.folder, name: last.name, bytes, ...parse(bytes, reading) }
  } catch (error) {
    if (!(error instanceof FileError)) throw error
    return { ...last, bytes, error }
  }
}

function parse(
  bytes: Buffer,
  { shown, seed, environment }: Reading,
): Pick<MappingFile, 'stubs' | 'shared' | 'warnings'> {
  let content = parseJsonFile(shown, bytes)
  const text = decodeJsonFile(shown, bytes)
  const warnings: FileError[] = []
  let base = ''

  const blame = (cause: MappingError): FileError => {
    const pointer = base + cause.pointer
    const error = new FileError(shown, `at ${pointer || '/'}: ${cause.problem}`, { line: lineOfPointer(text, pointer) })
    return Object.assign(error, { cause })
  }
  try {
    if (mayLoseDigits(text)) content = parseJson(text)
    const listed = listMappings(content)
    const stubs = listed.map(([pointer, value], index): RankedStub => {
      base = pointer
      const { insertionIndex = 0, ...mapping } = readMapping(value, () => uuidFromSeed(`${seed}#${index}`))
      const onExtension = (error: ExtensionError): void => void warnings.push(blame(error))
      const declaredAt = (): string => (pointer === '' ? shown : `${shown}:${lineOfPointer(text, pointer)}`)
      const stub: Stub = compileStub(mapping, environment, { declaredAt, onExtension })
      const problem = checkBodyFile(mapping, environment)
      if (problem) warnings.push(blame(problem))
      return { key: mapping.id, stub, rank: insertionIndex }
    })
    return { stubs, shared: listed[0]?.[0] !== '', warnings }
  } catch (error) {
    throw error instanceof MappingError ? blame(error) : new FileError(shown, messageOf(error))
  }
}

/** The path of a file that may be replaced or deleted, because it still is what was last read well. */
function unchangedPath(file: MappingFile): string {
  const path = file.folder.locate(file.name)
  if (!statOf(path)) return path
  if (file.error) throw conflict(file, 'is broken, and is left as it is. Mend it first')
  if (!file.bytes || !fs.readFileSync(path).equals(file.bytes))
    throw conflict(file, 'has been edited since it was read, and is left as it is. Try again once it has reloaded')
  return path
}

function conflict({ folder, name }: MappingFile, problem: string): AnswerError {
  return new AnswerError(409, `${folder.shown(name)} ${problem}.`)
}

/** Text that is safe as part of a file's name on any system. */
export function fileNamePart(text: string): string {
  return text
    .replace(/[\s/]+/g, '-')
    .replace(/[^\w.-]|^[.-]+/g, '')
    .slice(0, 120)
    .toLowerCase()
}

function fileNameOf({ id, name, request }: Mapping): string {
  const title = name || `${request.method}-${urlTextOf(request)?.replace(/^\/|\?.*/g, '') ?? 'always'}`
  return `${fileNamePart(title).replace(/^[.-]+/, '') || 'mapping'}-${id}.json`
}
