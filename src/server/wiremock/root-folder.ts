import fs from 'node:fs'
import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path'
import { AnswerError } from '../../dialects/wiremock/errors.ts'

const LEADS_OUTSIDE = 'it is a link that leads outside the root folder. Copy it in.'

/** A WireMock root, or one of the two folders under it. No name leads out of it, and no link leads out of the root. */
export class RootFolder {
  readonly #shownPath: string
  readonly #root: string
  readonly #path: string

  constructor(root: string, name: 'mappings' | '__files' | '') {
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

  /** The names of all files, with `/` between folders, sorted. `onRefusal` hears of what is left out, and why. */
  list(onRefusal?: (name: string, problem: string) => void): { name: string; path: string }[] {
    const found: { name: string; path: string }[] = []
    const visit = (folder: string, prefix: string, ancestors: readonly string[]): void => {
      let real: string
      let entries: fs.Dirent[]
      try {
        real = fs.realpathSync.native(folder)
        entries = ancestors.includes(real) ? [] : fs.readdirSync(folder, { withFileTypes: true })
      } catch (error) {
        // One that has gone since its parent was listed, as during a checkout, has nothing to serve.
        const { code, message } = error as NodeJS.ErrnoException
        return code === 'ENOENT' ? undefined : onRefusal?.(prefix.slice(0, -1), `it cannot be read (${message}).`)
      }
      for (const entry of entries) {
        // Editors' drafts and our own are hidden files.
        if (entry.name.startsWith('.')) continue
        const name = prefix + entry.name
        const path = folder + sep + entry.name
        if (entry.isFile()) found.push({ name, path })
        else if (!this.#staysInside(path)) onRefusal?.(name, LEADS_OUTSIDE)
        else if (statOf(path)?.isFile()) found.push({ name, path })
        else if (statOf(path)?.isDirectory()) visit(path, `${name}/`, [...ancestors, real])
      }
    }
    if (!this.#staysInside(this.#path)) onRefusal?.('', LEADS_OUTSIDE)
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
