import fs from 'node:fs'
import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path'
import { AnswerError } from '../../dialects/wiremock/errors.ts'

/** One of the two folders under a WireMock root. No name leads out of it, and no link leads out of the root. */
export class RootFolder {
  readonly #shownPath: string
  readonly #root: string
  readonly #path: string

  constructor(root: string, name: 'mappings' | '__files') {
    this.#shownPath = join(root, name)
    this.#root = fs.realpathSync.native(root)
    this.#path = join(this.#root, name)
  }

  /** A file's path for messages, under the root as the user wrote it. */
  shown(name: string): string {
    return name === '' ? this.#shownPath : this.#shownPath + sep + name.replaceAll('/', sep)
  }

  /** The full path for a name, whether or not such a file exists. Throws a 403 when it would lead outside. */
  locate(name: string): string {
    const path = join(this.#path, name)
    if (!name.includes('\0') && path !== this.#path && contains(this.#path, path) && this.#staysInside(path))
      return path
    throw new AnswerError(403, `${JSON.stringify(name)} leads outside its folder, so it is neither read nor written.`)
  }

  /** The names of all files, with `/` between folders, sorted. `onEscape` hears of each link that leads outside. */
  list(onEscape?: (name: string) => void): { name: string; path: string }[] {
    const found: { name: string; path: string }[] = []
    const visit = (folder: string, prefix: string, ancestors: readonly string[]): void => {
      const real = fs.realpathSync.native(folder)
      if (ancestors.includes(real)) return
      for (const entry of fs.readdirSync(folder, { withFileTypes: true })) {
        // Editors' drafts and our own are hidden files.
        if (entry.name.startsWith('.')) continue
        const [name, path] = [prefix + entry.name, folder + sep + entry.name]
        if (entry.isSymbolicLink() && !this.#staysInside(path)) {
          onEscape?.(name)
          continue
        }
        const kind = entry.isSymbolicLink() ? statOf(path) : entry
        if (kind?.isDirectory()) visit(path, `${name}/`, [...ancestors, real])
        else if (kind?.isFile()) found.push({ name, path })
      }
    }
    if (!this.#staysInside(this.#path)) onEscape?.('')
    else if (statOf(this.#path)?.isDirectory()) visit(this.#path, '', [])
    return found.sort((a, b) => (a.name < b.name ? -1 : 1))
  }

  #staysInside(path: string): boolean {
    try {
      return contains(this.#root, fs.realpathSync.native(path))
    } catch {
      // What does not exist would be made in its nearest folder that does.
      return dirname(path) !== path && contains(this.#root, path) && this.#staysInside(dirname(path))
    }
  }
}

/** Nothing for any path that cannot be followed, such as one through a file or a loop of links. */
export function statOf(path: string): fs.Stats | undefined {
  try {
    return fs.statSync(path, { throwIfNoEntry: false })
  } catch {
    return undefined
  }
}

function contains(folder: string, path: string): boolean {
  const way = relative(folder, resolve(path))
  return way !== '..' && !way.startsWith(`..${sep}`) && !isAbsolute(way)
}
