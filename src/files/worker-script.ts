import { existsSync } from 'node:fs'
import { fileURLToPath } from 'node:url'

export const WORKER_SCRIPT_NAME = 'mockServiceWorker.js'

/** Where the built worker script lies. Under an alias the package cannot look itself up by name. */
export function workerScriptPath(): string {
  // The build puts this code in dist/ or, when entries share it, in dist/chunks/.
  const beside = fileURLToPath(new URL(WORKER_SCRIPT_NAME, import.meta.url))
  return existsSync(beside) ? beside : fileURLToPath(new URL(`../${WORKER_SCRIPT_NAME}`, import.meta.url))
}
