import fs from 'node:fs'
import { basename, dirname } from 'node:path'
import type { Environment } from '../../dialects/wiremock/environment.ts'
import { AnswerError, type ExtensionError, MappingError } from '../../dialects/wiremock/errors.ts'
import { mayLoseDigits, parseJson, writeJson } from '../../dialects/wiremock/json/value.ts'
import { urlTextOf } from '../../dialects/wiremock/matching/url.ts'
import { listMappings, readMapping } from '../../dialects/wiremock/read-mapping.ts'
import { compileStub } from '../../dialects/wiremock/stub.ts'
import type { Mapping } from '../../dialects/wiremock/types.ts'
import { uuidFromSeed } from '../../dialects/wiremock/uuid.ts'
import { pointerLines } from '../../files/json-positions.ts'
import { FileError, parseJsonText, readSmallJsonText } from '../../files/read-json.ts'
import { writeFileAtomically } from '../../files/write-atomically.ts'
import { messageOf } from '../../match/message-of.ts'
import type { BodyFiles } from './body-files.ts'
import { checkBodyFile } from './check-body-file.ts'
import { RootFolder, statOf } from './root-folder.ts'
import type { MappingSource } from './source.ts'
import { type RankedStub, withoutRank } from './store.ts'

interface MappingFile {
  readonly folder: RootFolder
  readonly name: string
  /** Its path as messages show it. */
  readonly shown: string
  /** What was last read, good or not. */
  readonly text?: string
  /** Its last good version. */
  readonly stubs: readonly RankedStub[]
  /** It holds a list, which WireMock treats as read-only. */
  readonly shared?: boolean
  readonly error?: FileError
  /** What is amiss in a file that is served all the same. */
  readonly warnings: readonly FileError[]
}

export interface MappingRoot {
  readonly source: MappingSource
  readonly bodyFiles: BodyFiles
  readonly environment: Environment
}

/** The mapping files of some sources. New files go to the first that is a folder. */
export class MappingFiles {
  readonly #roots: readonly (MappingRoot & { readonly folder: RootFolder })[]
  /** By the path that messages show, in the order of loading. */
  #files = new Map<string, MappingFile>()
  #byId = new Map<string, string>()
  #clashes: FileError[] = []

  constructor(roots: readonly MappingRoot[]) {
    this.#roots = roots.map((root) => {
      const { source } = root
      const folder = source.isFile ? new RootFolder(dirname(source.path), '') : new RootFolder(source.root, 'mappings')
      return { ...root, folder }
    })
  }

  /** Reads what has changed. Gives every mapping, and of equals the last should answer. */
  scan(): RankedStub[] {
    const files = new Map<string, MappingFile>()
    for (const [index, root] of [...this.#roots.entries()].reverse()) {
      const { source, folder } = root
      const read = (name: string, path: string, shown: string): void => {
        const last = this.#files.get(shown) ?? unread(folder, name, shown)
        const file = refresh(last, path, `${index}/${name}`, root)
        // One that was deleted since its folder was listed is not broken.
        if (source.isFile || file.error?.code !== 'ENOENT') files.set(shown, file)
      }
      const refuse = (name: string, problem: string): void => {
        const shown = folder.shown(name)
        files.set(shown, { ...unread(folder, name, shown), error: new FileError(shown, problem) })
      }
      if (source.isFile) read(basename(source.path), source.path, source.path)
      else
        for (const { name, path } of folder.list(refuse))
          if (/\.json$/i.test(name)) read(name, path, folder.shown(name))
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
    const first = this.#roots.find(({ source }) => !source.isFile)?.folder
    const planned = stubs.flatMap((ranked) => {
      const { mapping } = ranked.stub
      const file = this.#files.get(this.#byId.get(mapping.id) ?? '') ?? (first && unread(first, fileNameOf(mapping)))
      if (file?.shared) throw conflict(file, 'holds a list of mappings, so it is read-only. Edit it by hand')
      return file ? [{ ranked, file, path: unchangedPath(file) }] : []
    })
    for (const { ranked, file, path } of planned) {
      const { mapping } = ranked.stub
      const text = `${writeJson({ ...mapping, insertionIndex: ranked.rank || undefined }, 'pretty')}\n`
      writeFileAtomically(path, text)
      this.#files.set(file.shown, { ...file, text, stubs: [ranked], error: undefined, warnings: [] })
      this.#byId.set(mapping.id, file.shown)
    }
  }

  /** Deletes the files that hold these mappings alone. */
  remove(ids: readonly string[]): void {
    const planned = ids.flatMap((id) => {
      const file = this.#files.get(this.#byId.get(id) ?? '')
      return file && !file.shared ? [{ id, shown: file.shown, path: unchangedPath(file) }] : []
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
    const all: RankedStub[] = []
    for (const { shown, stubs } of this.#files.values()) {
      stubs.forEach((ranked, index) => {
        const { id } = ranked.stub.mapping
        const owner = this.#byId.get(id)
        if (owner === undefined) this.#byId.set(id, shown)
        else this.#clashes.push(new FileError(shown, `the id ${id} is also in ${owner}. Give it another, or none.`))
        all.push(owner === undefined ? ranked : { ...ranked, key: `${shown}#${index}` })
      })
    }
    return all
  }
}

function unread(folder: RootFolder, name: string, shown: string = folder.shown(name)): MappingFile {
  return { folder, name, shown, stubs: [], warnings: [] }
}

/** `seed` gives the mappings that lack an id the same one on every start and every replica. */
function refresh(last: MappingFile, path: string, seed: string, root: MappingRoot): MappingFile {
  let text: string | undefined
  try {
    text = readSmallJsonText(path)
    // A warning may be about a body file, which can have changed alone.
    return text === last.text && last.warnings.length === 0 ? last : parse(last, text, seed, root)
  } catch (error) {
    if (!(error instanceof FileError)) throw error
    return { ...last, text, error }
  }
}

function parse(
  { folder, name, shown }: MappingFile,
  text: string,
  seed: string,
  { bodyFiles, environment }: MappingRoot,
): MappingFile {
  let content = parseJsonText(shown, text)
  const lineOf = pointerLines(text)
  const warnings: FileError[] = []
  let base = ''

  const blame = (cause: MappingError): FileError => {
    const pointer = base + cause.pointer
    const error = new FileError(shown, `at ${pointer || '/'}: ${cause.problem}`, { line: lineOf(pointer) })
    return Object.assign(error, { cause })
  }
  const onExtension = (error: ExtensionError): void => void warnings.push(blame(error))
  try {
    if (mayLoseDigits(text)) content = parseJson(text)
    const listed = listMappings(content)
    const stubs = listed.map(([pointer, value], index): RankedStub => {
      base = pointer
      const read = readMapping(value, () => uuidFromSeed(`${seed}#${index}`))
      const mapping = withoutRank(read)
      const declaredAt = (): string => (pointer === '' ? shown : `${shown}:${lineOf(pointer)}`)
      const stub = compileStub(mapping, environment, { declaredAt, onExtension })
      const problem = checkBodyFile(mapping, bodyFiles, environment)
      if (problem) warnings.push(blame(problem))
      return { key: mapping.id, stub, rank: read.insertionIndex ?? 0 }
    })
    return { folder, name, shown, text, stubs, shared: listed[0]?.[0] !== '', warnings }
  } catch (error) {
    throw error instanceof MappingError ? blame(error) : new FileError(shown, messageOf(error))
  }
}

/** The path of a file that may be replaced or deleted, because it still is what was last read well. */
function unchangedPath(file: MappingFile): string {
  const path = file.folder.locate(file.name)
  if (!statOf(path)) return path
  if (file.error) throw conflict(file, 'is broken, and is left as it is. Mend it first')
  if (!stillHolds(path, file.text))
    throw conflict(file, 'has been edited since it was read, and is left as it is. Try again once it has reloaded')
  return path
}

function stillHolds(path: string, text: string | undefined): boolean {
  try {
    return readSmallJsonText(path) === text
  } catch {
    return false
  }
}

function conflict({ shown }: MappingFile, problem: string): AnswerError {
  return new AnswerError(409, `${shown} ${problem}.`)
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
