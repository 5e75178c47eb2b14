import { spawn } from 'node:child_process'
import { randomInt } from 'node:crypto'
import { once } from 'node:events'
import net from 'node:net'
import { toolPath } from '../../scripts/tools.mjs'
import { scratchFolder } from './packed.mjs'

/** Below the range from which the system gives out ports, so that nothing takes it while a Redis is away. */
export async function freePort() {
  const port = 20_000 + randomInt(12_000)
  const server = net.createServer().listen(port, '127.0.0.1')
  try {
    await once(server, 'listening')
  } catch (error) {
    if (error.code === 'EADDRINUSE') return freePort()
    throw error
  }
  await once(server.close(), 'close')
  return port
}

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
