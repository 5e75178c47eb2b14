import assert from 'node:assert/strict'
import { spawnSync } from 'node:child_process'
import { join } from 'node:path'
import { root } from '../../scripts/install.mjs'

/** Compiles a project (a folder with a tsconfig.json, from the repository's root) and fails on any error. */
export function assertCompiles(project) {
  const tsc = join(root, 'node_modules/typescript/bin/tsc')
  const { status, stdout } = spawnSync(process.execPath, [tsc, '-p', join(root, project)], { encoding: 'utf8' })
  assert.equal(status, 0, stdout)
}
