import { type FSWatcher, readdirSync, realpathSync, statSync, watch } from 'node:fs'
import { basename, dirname, join } from 'node:path'

/** Editors save in several steps; this waits for the last. */
const QUIET_MS = 60

/**
 * Calls `reload`, never twice at once, when one of the files or anything within one of the folders changes.
 * `paths` is asked again after each reload. Gives the way to stop.
 */
export function watchPaths(paths: () => readonly string[], reload: () => Promise<void>): () => void {
  let watchers: FSWatcher[] = []
  let timer: NodeJS.Timeout | undefined
  let queue = Promise.resolve()
  let stopped = false

  const changed = (): void => {
    clearTimeout(timer)
    timer = setTimeout(() => {
      // Armed before the reload too, so that a file put into a new folder meanwhile is not missed.
      queue = queue
        .then(arm)
        .then(() => (stopped ? undefined : reload()))
        .then(arm)
    }, QUIET_MS)
  }

  const arm = (): void => {
    const previous = watchers
    watchers = stopped ? [] : paths().flatMap((path) => watchersOf(path, changed))
    for (const watcher of previous) watcher.close()
  }

  arm()
  return () => {
    stopped = true
    clearTimeout(timer)
    arm()
  }
}

/** A file is watched through its folder, since an atomic save puts another file in its place. */
function watchersOf(path: string, changed: () => void): FSWatcher[] {
  const stats = statSync(path, { throwIfNoEntry: false })
  const names = new Set([path, ...(stats ? [realpathSync(path)] : [])])
  return [
    ...[...names].flatMap((name) => watchFolder(dirname(name), (file) => file === basename(name), changed)),
    ...(stats?.isDirectory()
      ? foldersWithin(path).flatMap((folder) => watchFolder(folder, (file) => !file.startsWith('.'), changed))
      : []),
  ]
}

function watchFolder(folder: string, concerns: (file: string) => boolean, changed: () => void): FSWatcher[] {
  try {
    return [watch(folder, (_, file) => (file === null || concerns(file) ? changed() : undefined)).on('error', changed)]
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return []
    throw error
  }
}

function foldersWithin(folder: string): string[] {
  try {
    const children = readdirSync(folder, { withFileTypes: true }).filter((entry) => entry.isDirectory())
    return [folder, ...children.flatMap(({ name }) => foldersWithin(join(folder, name)))]
  } catch {
    // It was removed during the walk, which its parent's watcher has seen.
    return []
  }
}
