import { basename, dirname } from 'node:path'
import { fileURLToPath } from 'node:url'

/** The package's built folder, which also holds the scripts that run in a browser. */
export function distFolder(): string {
  const here = dirname(fileURLToPath(import.meta.url))
  return basename(here) === 'chunks' ? dirname(here) : here
}
