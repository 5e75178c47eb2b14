import { basename, dirname } from 'node:path'
import { fileURLToPath } from 'node:url'

export const WORKER_SCRIPT_NAME = 'mockServiceWorker.js'

/**
 * The package's built folder, which also holds the scripts that run in a browser. Under an alias the package cannot
 * look itself up by name.
 */
export function distFolder(): string {
  const here = dirname(fileURLToPath(import.meta.url))
  return basename(here) === 'chunks' ? dirname(here) : here
}
