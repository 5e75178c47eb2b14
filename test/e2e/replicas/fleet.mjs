import assert from 'node:assert/strict'
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs'
import http from 'node:http'
import { createRequire } from 'node:module'
import net from 'node:net'
import { dirname, join } from 'node:path'
import { installHost, scratchFolder } from '../../support/packed.mjs'

export const host = installHost('test/hosts/redis')
export const requireInHost = createRequire(join(host, 'package.json'))

const agent = new http.Agent({ keepAlive: true })
let prefixes = 0

/** A scratch folder in which mockloom and ioredis are installed. A file is text, or a value to write as JSON. */
export function project(files = {}) {
  const folder = scratchFolder()
  symlinkSync(join(host, 'node_modules'), join(folder, 'node_modules'), 'junction')
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true })
    writeFileSync(join(folder, name), typeof content === 'string' ? content : JSON.stringify(content))
  }
  return folder
}

export function call(url, method, path, body) {
  return new Promise((resolve, reject) => {
    const request = http.request(url + path, { method, agent }, async (response) => {
      try {
        const bytes = Buffer.concat(await response.toArray())
        const { statusCode: status, headers } = response
        resolve({ status, headers, bytes, text: String(bytes), json: () => JSON.parse(bytes) })
      } catch (error) {
        reject(error)
      }
    })
    request.on('error', reject).end(body === undefined || Buffer.isBuffer(body) ? body : JSON.stringify(body))
  })
}

/** What the tests ask of one replica. `ok` fails on any answer but a success. */
function clientOf(url) {
  const ok = async (...request) => {
    const answer = await call(url, ...request)
    assert.ok(answer.status < 300, `${request[0]} ${request[1]}: ${answer.status} ${answer.text}`)
    return answer
  }
  return {
    url,
    ok,
    call: (...request) => call(url, ...request),
    get: (path) => call(url, 'GET', path),
    text: async (path) => (await ok('GET', path)).text,
    json: async (path) => (await ok('GET', path)).json(),
    add: async (mapping) => (await ok('POST', '/__admin/mappings', mapping)).json().id,
    count: async (path) => (await ok('POST', '/__admin/requests/count', { url: path })).json().count,
  }
}

/** `mockloom serve` in a process of its own. `started` settles when it serves, and `exited` gives its exit code. */
export function spawnServe(t, words, { cwd = project(), env, installed = host } = {}) {
  const command = join(installed, 'node_modules/mockloom/dist/cli.cjs')
  const child = spawn(process.execPath, [command, 'serve', '--port', '0', ...words], {
    cwd,
    env: { ...process.env, ...env },
  })
  t.after(() => child.kill('SIGKILL'))
  let text = ''
  const output = () => text
  const exited = once(child, 'close').then(([code]) => code)
  const started = new Promise((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (chunk) => {
        const url = /is serving (\S+)[^]*Inspector.*\n/.exec((text += chunk))?.[1]
        if (url) resolve({ ...clientOf(url), child, exited, output })
      })
    }
    exited.then(() => reject(new Error(`The server exited:\n${text}`)))
  })
  started.catch(() => {})
  return { started, exited, output }
}

/** Replicas under a prefix of their own. `join` starts one more as a process, and `joinHere` in this one. */
export function fleet(t, redis, { words = [], files, options } = {}) {
  const prefix = `fleet${++prefixes}`
  const cwd = project(files)
  const join = ({ store = redis.url, more = [], ...rest } = {}) =>
    spawnServe(t, [...words, ...more, '--store', store, '--store-prefix', prefix], { cwd, ...rest }).started
  const joinHere = async (more) => {
    const notices = []
    const onNotice = (message) => notices.push(message)
    const server = await requireInHost('mockloom/server').serve({
      store: redis.url,
      storePrefix: prefix,
      onNotice,
      ...options?.(),
      ...more,
    })
    t.after(server.close)
    return { ...clientOf(server.url), server, notices }
  }
  const several = (start) => (count) => Promise.all(Array.from({ length: count }, () => start()))
  return { prefix, cwd, join, joinHere, start: several(join), startHere: several(joinHere) }
}

export const stub = (url, body, more) => ({ request: { url }, response: { body }, ...more })

/** A scenario in which each request for `url` gets the next number, and one after the last gets a 404. */
export const counter = (url, steps) => ({
  mappings: Array.from({ length: steps }, (_, step) =>
    stub(url, String(step), {
      scenarioName: url,
      requiredScenarioState: step === 0 ? 'Started' : `at ${step}`,
      newScenarioState: `at ${step + 1}`,
    }),
  ),
})

/** All at once, spread over the replicas. Gives how often each body came, or each status that is no 200. */
export async function swarm(replicas, path, count) {
  const answers = await Promise.all(
    Array.from({ length: count }, (_, index) => replicas[index % replicas.length].get(path)),
  )
  const tally = {}
  for (const { status, text } of answers) {
    const kind = status === 200 ? text : `status ${status}`
    tally[kind] = (tally[kind] ?? 0) + 1
  }
  return tally
}

/** Runs commands on the test's Redis, to look at the keys or to play its operator. */
export async function command(redis, ...words) {
  const Redis = requireInHost('ioredis')
  const client = new Redis(redis.url)
  try {
    return await client.call(...words)
  } finally {
    client.disconnect()
  }
}

/** A way to Redis for one replica, which the test can cut and mend. */
export async function cable(t, redis) {
  const sockets = new Set()
  let isCut = false
  const server = net.createServer((near) => {
    if (isCut) return near.destroy()
    const far = net.connect(redis.port, '127.0.0.1')
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      sockets.add(from.setNoDelay())
      from
        .on('error', () => {})
        .on('close', () => to.destroy())
        .pipe(to)
    }
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const cut = () => {
    isCut = true
    for (const socket of sockets) socket.destroy()
  }
  t.after(() => (cut(), server.close()))
  return { url: `redis://127.0.0.1:${server.address().port}`, cut, mend: () => void (isCut = false) }
}
