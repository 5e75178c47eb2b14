import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { root } from '../../scripts/install.mjs'
import { scratchFolder } from './packed.mjs'

export const COMMAND = join(root, 'dist/cli.cjs')

/** A scratch project that can import mockloom. A file's content is text, bytes, or a value to write as JSON. */
export function project(files = {}) {
  const folder = scratchFolder()
  symlinkSync(join(root, 'test/node_modules'), join(folder, 'node_modules'), 'junction')
  const write = (name, content) => {
    mkdirSync(dirname(join(folder, name)), { recursive: true })
    writeFileSync(
      join(folder, name),
      typeof content === 'string' || ArrayBuffer.isView(content) ? content : JSON.stringify(content),
    )
  }
  for (const [name, content] of Object.entries(files)) write(name, content)
  return { folder, write, path: (name) => join(folder, name) }
}

export function runCommand(words, cwd) {
  return spawnSync(process.execPath, [COMMAND, ...words], { cwd, encoding: 'utf8', timeout: 30_000 })
}

/** Starts `mockloom serve` on a free port, and stops it with the test. */
export async function startServe(t, words, cwd, env = {}) {
  const child = spawn(process.execPath, [COMMAND, 'serve', '--port', '0', ...words], {
    cwd,
    env: { ...process.env, ...env },
  })
  const exited = once(child, 'close')
  t.after(() => child.kill('SIGKILL'))
  let output = ''
  const url = await new Promise((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (chunk) => {
        const found = /is serving (\S+)[^]*Inspector.*\n/.exec((output += chunk))
        if (found) resolve(found[1])
      })
    }
    exited.then(() => reject(new Error(`The server exited:\n${output}`)))
  })
  return { url, child, exited, output: () => output }
}

/** Tries an assertion until it holds, for things that happen in their own time. */
export async function eventually(check, patience = 20_000) {
  for (const deadline = Date.now() + patience; ; await sleep(20)) {
    try {
      return await check()
    } catch (error) {
      if (Date.now() > deadline) throw error
    }
  }
}
