import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { text } from 'node:stream/consumers'
import { fileURLToPath } from 'node:url'

const HERE = fileURLToPath(new URL('.', import.meta.url))

export function start(parameters, env, cwd = HERE) {
  const child = spawn(process.execPath, parameters, { cwd, env: { ...process.env, ...env } })
  const ended = Promise.all([text(child.stderr), once(child, 'close')]).then(([stderr, [code]]) => ({ stderr, code }))
  return { child, ended }
}

export async function finish(parameters, env, cwd) {
  const { child, ended } = start(parameters, env, cwd)
  return { stdout: await text(child.stdout), ...(await ended) }
}
