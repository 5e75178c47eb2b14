import { existsSync, type FSWatcher, readdirSync, realpathSync, watch } from 'node:fs'
import { basename, dirname, join, resolve, sep } from 'node:path'
import type { MaybePromise } from '../../engine/runtime/maybe-async.ts'
import { realTimeout } from '../../engine/runtime/real-time.ts'
import { messageOf } from '../../match/message-of.ts'

/** Editors save in several steps; this waits for the last. */
const QUIET_MS = 60

/** A folder, and which of the names in it matter. */
type Target = readonly [folder: string, concerns: (file: string) => boolean]

/**
 * Calls `reload`, never twice at once, when one of the files or anything within one of the folders changes.
 * `paths` is asked again after each reload. A failure is told to `notify`, and never ends the process. Gives the way
 * to stop.
 */
export function watchPaths(
  paths: () => readonly string[],
  reload: () => MaybePromise<void>,
  notify: (message: string) => void,
): () => void {
  const unwatchable = new Set<string>()
  let watchers: FSWatcher[] = []
  let cancelWait: (() => void) | undefined
  let queue = Promise.resolve()
  let stopped = false

  const changed = (): void => {
    cancelWait?.()
    cancelWait = realTimeout(() => {
      // Armed before the reload too, so that a file put into a new folder meanwhile is not missed.
      queue = queue
        .then(arm)
        .then(() => (stopped ? undefined : reload()))
        .then(arm)
        .catch((error: unknown) =>
          notify(`[mockloom] A reload failed: ${messageOf(error)}. The last good version stays in service.`),
        )
    }, QUIET_MS)
  }

  const watchFolder = ([folder, concerns]: Target): FSWatcher[] => {
    try {
      return [
        watch(folder, (_, file) => (file === null || concerns(file) ? changed() : undefined)).on('error', changed),
      ]
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException
      if (code !== 'ENOENT' && !unwatchable.has(folder))
        notify(`[mockloom] ${folder} cannot be watched (${code}), so a change there takes a restart.`)
      if (code !== 'ENOENT') unwatchable.add(folder)
      return []
    }
  }

  const arm = (): void => {
    const previous = watchers
    watchers = stopped ? [] : paths().flatMap(targetsOf).flatMap(watchFolder)
    for (const watcher of previous) watcher.close()
  }

  arm()
  return () => {
    stopped = true
    cancelWait?.()
    arm()
  }
}

/** A file is watched through its folder, since an atomic save puts another file in its place. */
function targetsOf(path: string): Target[] {
  const names = new Set([path, realPathOf(path)])
  return [
    ...[...names].map(targetOfName),
    ...targetsWithin(realPathOf(path), join(realPathOf(dirname(path)), sep), new Set()),
  ]
}

/** A checkout may take the folder away too. Its watcher then hears its own name, and a parent's waits for it. */
function targetOfName(path: string): Target {
  const folder = dirname(resolve(path))
  if (!existsSync(folder) && dirname(folder) !== folder) return targetOfName(folder)
  return [folder, (file) => file === basename(path) || file === basename(folder)]
}

/** Nothing for a file. Links are followed within `root`, and `seen` ends a loop of them. */
function targetsWithin(folder: string, root: string, seen: Set<string>): Target[] {
  if (seen.has(folder) || !folder.startsWith(root)) return []
  seen.add(folder)
  try {
    const entries = readdirSync(folder, { withFileTypes: true })
    const inner = entries
      .filter((entry) => !entry.isFile() && !entry.name.startsWith('.'))
      .flatMap((entry): Target[] => {
        const path = realPathOf(join(folder, entry.name))
        return [...(entry.isSymbolicLink() ? [targetOfName(path)] : []), ...targetsWithin(path, root, seen)]
      })
    return [[folder, (file) => !file.startsWith('.')], ...inner]
  } catch {
    // It is no folder, or it was removed during the walk, which its parent's watcher has seen.
    return []
  }
}

function realPathOf(path: string): string {
  try {
    return realpathSync.native(path)
  } catch {
    return path
  }
}
