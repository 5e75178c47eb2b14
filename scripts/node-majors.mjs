// The Node majors that the tests and the benchmark run on.
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { install, root, run } from './install.mjs'
import { onPath } from './tools.mjs'

/** npm's releases are pinned by the lock file in test/runtimes. */
const CONDA_RELEASES = { 20: '20.20.2', 22: '22.22.3', 24: '24.16.0', 26: '26.10.0' }

export const NODE_MAJORS = Object.keys(CONDA_RELEASES).map(Number)
export const hasNodeMajors = process.platform === 'linux' && process.arch === 'x64'

// conda-forge builds Node from source, while npm has only a third party's copy, so that is the second choice.
const micromamba = onPath(['micromamba'])

const folderOf = (major) =>
  join(root, 'test/runtimes', micromamba ? `.cache/node-${CONDA_RELEASES[major]}` : `node_modules/node${major}`)
const programOf = (major) => join(folderOf(major), 'bin/node')

export function installNodeMajors() {
  if (!hasNodeMajors) return
  if (!micromamba) return void install('test/runtimes')
  for (const major of NODE_MAJORS.filter((major) => !existsSync(programOf(major)))) {
    console.log(`Installing Node ${CONDA_RELEASES[major]} from conda-forge`)
    const source = ['--override-channels', '--channel', 'conda-forge', `nodejs=${CONDA_RELEASES[major]}`]
    run(micromamba, ['create', '--yes', '--quiet', '--prefix', folderOf(major), ...source])
  }
}

/** That major of Node on Linux x64, and the running Node elsewhere. */
export function nodePath(major) {
  if (!hasNodeMajors) return process.execPath
  if (existsSync(programOf(major))) return programOf(major)
  throw new Error(`Node ${major} is not installed. Run \`npm test -- node\`, which installs it.`)
}
