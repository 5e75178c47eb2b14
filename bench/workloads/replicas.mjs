// What --store costs, under wrk with 16 connections and the journal on, and how much of Redis each request takes.
import { execFile, spawn } from 'node:child_process'
import { once } from 'node:events'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { root } from '../../scripts/install.mjs'
import { toolPath } from '../../scripts/tools.mjs'
import { installHost } from '../../test/support/packed.mjs'
import { startRedis } from '../../test/support/redis.mjs'

const SECONDS = 2
const ADMIN_WRITES = 200

const stateless = Array.from({ length: 1000 }, (_, id) => ({
  request: { method: 'GET', urlPathPattern: `/api/resource${id}/[0-9]+` },
  response: { headers: { 'Content-Type': 'application/json' }, jsonBody: { id, name: `Resource ${id}` } },
}))

const turn = (from, to) => ({
  request: { method: 'GET', url: '/turn' },
  response: { body: from },
  scenarioName: 'turns',
  requiredScenarioState: from,
  newScenarioState: to,
})

const LOADS = {
  stateless: (url) => ['-s', join(root, 'bench/subjects/spread-requests.lua'), url],
  scenario: (url) => [`${url}/turn`],
}

async function admin(url, method, path, body) {
  const response = await fetch(`${url}/__admin${path}`, { method, body: JSON.stringify(body) })
  const text = await response.text()
  if (!response.ok) throw new Error(`${method} ${path} failed: ${text}`)
}

async function load(kind, url) {
  const words = ['-t1', '-c16', `-d${SECONDS}s`, ...LOADS[kind](url)]
  const { stdout } = await promisify(execFile)(toolPath('wrk'), words)
  if (stdout.includes('Non-2xx')) throw new Error(`Some requests failed:\n${stdout}`)
  return Number(/Requests\/sec:\s+([\d.]+)/.exec(stdout)[1])
}

export default async function replicas(bench) {
  const host = installHost('test/hosts/redis')
  const redis = await startRedis()
  const client = new (createRequire(join(host, 'package.json'))('ioredis'))(redis.url)
  const children = []

  const start = async (...flags) => {
    const words = [join(host, 'node_modules/mockloom/dist/cli.cjs'), 'serve', '--port', '0', ...flags]
    const child = spawn(bench.node, words, { cwd: host, stdio: ['ignore', 'pipe', 'inherit'] })
    children.push(child)
    const [banner] = await Promise.race([once(child.stdout, 'data'), once(child, 'exit')])
    const [, url] = /is serving (\S+)/.exec(banner)
    await admin(url, 'POST', '/mappings/import', {
      mappings: [...stateless, turn('Started', 'Over'), turn('Over', 'Started')],
    })
    for (const kind of Object.keys(LOADS)) await load(kind, url)
    return url
  }
  const redisSeconds = async () =>
    [...(await client.info('cpu')).matchAll(/used_cpu_(?:sys|user):([\d.]+)/g)].reduce(
      (sum, [, time]) => sum + Number(time),
      0,
    )
  const writeTime = async (url) => {
    const times = []
    for (let count = 0; count < ADMIN_WRITES; count++) {
      const began = performance.now()
      await admin(url, 'PUT', '/settings', { extended: { count } })
      times.push(performance.now() - began)
    }
    return bench.median(times)
  }

  try {
    const [alone, replica] = [await start(), await start('--store', redis.url)]
    const spent = { stateless: [], scenario: [] }
    const compare = (title, kind) =>
      bench.compare(title, 'requests/s', {
        'in memory': () => load(kind, alone),
        'with --store': async () => {
          const before = await redisSeconds()
          const rate = await load(kind, replica)
          const share = ((await redisSeconds()) - before) / SECONDS
          spent[kind].push(kind === 'stateless' ? share * 100 : (share / rate) * 1e6)
          return rate
        },
      })

    const rates = await compare('One server, 1,000 stateless mappings', 'stateless')
    bench.target('share of in-memory throughput', rates['with --store'] / rates['in memory'], { atLeast: 0.7 })
    await compare('One server, every request a scenario step', 'scenario')
    bench.table("Redis's CPU under a replica's full stateless load", '% of a core', {
      Redis: bench.median(spent.stateless),
    })
    bench.table("Redis's CPU for a scenario step and its journal entry", 'µs', { Redis: bench.median(spent.scenario) })
    bench.table('An admin write', 'ms', {
      'in memory': await writeTime(alone),
      'with --store': await writeTime(replica),
    })
  } finally {
    for (const child of children) child.kill('SIGKILL')
    client.disconnect()
    await redis.kill()
  }
}
