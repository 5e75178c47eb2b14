import fs from 'node:fs'
import type { StreamedFile } from '../../dialects/wiremock/environment.ts'
import { builtin } from '../../sources/node/builtins.ts'
import { AnswerError } from '../../dialects/wiremock/errors.ts'
import { type Bytes, toBytes } from '../../engine/http/bytes.ts'
import type { HeaderList } from '../../engine/http/headers.ts'
import { type Outcome, respondWith } from '../../engine/outcome.ts'
import { writeFileAtomically } from '../../files/write-atomically.ts'
import { RootFolder, statOf } from './root-folder.ts'

const MAX_HELD_BYTES = 4 * 1024 * 1024

/** Files that hide those of the same names on disk. `null` hides one with nothing. */
export type FileOverlay = ReadonlyMap<string, Bytes | null>

/** The `__files` of some roots, read afresh for each request. Without a root, files are kept in memory. */
export class BodyFiles {
  readonly #folders: readonly RootFolder[]
  readonly #memory = new Map<string, Bytes>()
  readonly #overlay: FileOverlay

  constructor(roots: readonly string[], overlay: FileOverlay = new Map()) {
    this.#overlay = overlay
    this.#folders = roots.map((root) => new RootFolder(root, '__files'))
  }

  read(name: string, whole: boolean = false): Bytes | StreamedFile | undefined {
    if (this.#overlay.has(name)) return this.#overlay.get(name) ?? undefined
    for (const folder of this.#folders) {
      const path = folder.locate(name)
      const stats = statOf(path)
      if (!stats?.isFile()) continue
      if (whole || stats.size <= MAX_HELD_BYTES) return toBytes(fs.readFileSync(path))
      return {
        size: stats.size,
        open: () => builtin('stream').Readable.toWeb(fs.createReadStream(path)) as ReadableStream<Uint8Array>,
      }
    }
    return this.#memory.get(name)
  }

  has(name: string): boolean {
    if (this.#overlay.has(name)) return this.#overlay.get(name) !== null
    return this.#folders.some((folder) => statOf(folder.locate(name))?.isFile()) || this.#memory.has(name)
  }

  names(): string[] {
    const onDisk = this.#folders.flatMap((folder) => folder.list().map(({ name }) => name))
    const all = new Set([...onDisk, ...this.#memory.keys(), ...this.#overlay.keys()])
    return [...all].filter((name) => this.#overlay.get(name) !== null).sort()
  }

  /** Throws on a name that leads outside. */
  checkName(name: string): void {
    this.#folders[0]?.locate(name)
  }

  write(name: string, content: Bytes): void {
    const path = this.#folders[0]?.locate(name)
    if (path === undefined) this.#memory.set(name, content)
    else if (statOf(path)?.isDirectory()) throw new AnswerError(409, `${JSON.stringify(name)} is a folder.`)
    else writeFileAtomically(path, content)
  }

  remove(name: string): void {
    this.#memory.delete(name)
    for (const path of this.#folders.map((folder) => folder.locate(name))) if (statOf(path)?.isFile()) fs.rmSync(path)
  }
}

export function respondWithFile(file: Bytes | StreamedFile, headers: HeaderList): Outcome {
  if (!('open' in file)) return respondWith({ status: 200, headers, body: file })
  return respondWith({ status: 200, headers: [...headers, ['Content-Length', String(file.size)]], body: file.open() })
}
