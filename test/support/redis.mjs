import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { toolPath } from '../../scripts/tools.mjs'
import { scratchFolder } from './packed.mjs'
import { freePort } from './free-port.mjs'

/** A real Redis on loopback. It writes to disk only on `SAVE`, so without one it comes back empty from `start`. */
export async function startRedis(flags = []) {
  const port = await freePort()
  const words = ['--bind', '127.0.0.1', '--port', String(port), '--save', '', '--dir', scratchFolder(), ...flags]
  let child
  let closed
  const redis = {
    port,
    url: `redis://127.0.0.1:${port}`,
    get pid() {
      return child.pid
    },
    signal: (name) => child.kill(name),
    start() {
      child = spawn(toolPath('redis'), words)
      closed = once(child, 'close')
      let output = ''
      return new Promise((resolve, reject) => {
        child.stdout.on('data', (chunk) => /Ready to accept/.test((output += chunk)) && resolve())
        closed.then(() => reject(new Error(`Redis exited:\n${output}`)), reject)
      })
    },
    async kill() {
      child.kill('SIGKILL')
      await closed
    },
  }
  await redis.start()
  return redis
}
