import { existsSync } from 'node:fs'
import { fileURLToPath } from 'node:url'

export const WORKER_SCRIPT_NAME = 'mockServiceWorker.js'

/** The full path of a file in dist/. Under an alias the package cannot look itself up by name. */
export function builtFilePath(name: string): string {
  // The build puts this code in dist/ or, when entries share it, in dist/chunks/.
  const beside = fileURLToPath(new URL(name, import.meta.url))
  return existsSync(beside) ? beside : fileURLToPath(new URL(`../${name}`, import.meta.url))
}
