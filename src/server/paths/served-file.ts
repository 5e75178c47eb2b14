import { RuleSet } from '../../engine/rules/rule-set.ts'
import { FileError } from '../../files/read-json.ts'
import type { ReadMocksOptions } from '../options.ts'
import type { Mocks } from './mock-path.ts'
import { readMockFile } from './read-mock-file.ts'

/** A file in service: the last good reading of it. */
export class ServedFile {
  readonly path: string
  mocks: Mocks
  rules: RuleSet
  /** Why the file as it is now cannot be used. */
  problem: FileError | undefined
  readonly #read: () => Promise<Mocks>
  readonly #notify: (message: string) => void

  static async open(path: string, options: ReadMocksOptions, notify: (message: string) => void): Promise<ServedFile> {
    const read = (): Promise<Mocks> => readMockFile(path, options, { notify })
    return new ServedFile(path, await read(), read, notify)
  }

  private constructor(path: string, mocks: Mocks, read: () => Promise<Mocks>, notify: (message: string) => void) {
    this.path = path
    this.mocks = mocks
    this.rules = new RuleSet(mocks.handlers)
    this.#read = read
    this.#notify = notify
  }

  /** The broken file may be one that the last good reading did not import. */
  get files(): readonly string[] {
    return this.problem ? [...this.mocks.files, this.problem.path] : this.mocks.files
  }

  async reload(): Promise<void> {
    try {
      if (!this.problem && this.mocks.isCurrent?.()) return
      this.mocks = await this.#read()
      this.rules = new RuleSet(this.mocks.handlers)
      this.problem = undefined
      this.#notify(`[mockloom] Reloaded ${this.path}.`)
    } catch (error) {
      this.problem = error instanceof FileError ? error : new FileError(this.path, String(error))
      this.#notify(`${this.problem.message} The last good version stays in service.`)
    }
  }
}
