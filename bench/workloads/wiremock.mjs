// A real port with 1,000 `urlPathPattern` mappings and the journal on, under wrk with 16 connections.
import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import http from 'node:http'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { root } from '../../scripts/install.mjs'
import { toolPath } from '../../scripts/tools.mjs'
import { freePort } from '../../test/support/free-port.mjs'

const JAR = join(root, 'test/node_modules/wiremock/build/wiremock-standalone-3.13.2.jar')
const MILLION = 1_000_000

function writeMappings() {
  const folder = mkdtempSync(join(tmpdir(), 'mockloom-bench-'))
  mkdirSync(join(folder, 'mappings'))
  for (let id = 0; id < 1000; id++) {
    const mapping = {
      request: { method: 'GET', urlPathPattern: `/api/resource${id}/[0-9]+` },
      response: { headers: { 'Content-Type': 'application/json' }, jsonBody: { id, name: `Resource ${id}` } },
    }
    writeFileSync(join(folder, `mappings/${id}.json`), JSON.stringify(mapping))
  }
  return folder
}

const answers = (url) =>
  new Promise((resolve) => {
    http
      .get(url, { agent: false }, (response) => resolve(response.resume().statusCode === 200))
      .on('error', () => resolve(false))
  })

/** Starts a server, and gives `use` the time until its first right answer. */
async function withServer(commandOf, use) {
  const port = await freePort()
  const url = `http://127.0.0.1:${port}`
  const [program, ...words] = commandOf(String(port))
  const started = performance.now()
  const child = spawn(program, words, { stdio: 'ignore' })
  const closed = once(child, 'close')
  try {
    while (!(await answers(`${url}/api/resource999/1`))) {
      if (child.exitCode !== null) throw new Error(`${program} ${words.join(' ')} stopped.`)
      await sleep(5)
    }
    const megabytes = () => Number(execFileSync('ps', ['-o', 'rss=', '-p', String(child.pid)])) / 1024
    return await use({ startMs: performance.now() - started, load: (seconds) => load(url, seconds), megabytes })
  } finally {
    child.kill('SIGKILL')
    await closed
  }
}

function load(url, seconds) {
  const script = join(root, 'bench/subjects/spread-requests.lua')
  const report = execFileSync(toolPath('wrk'), ['-t1', '-c16', `-d${seconds}s`, '-s', script, url], {
    encoding: 'utf8',
  })
  if (report.includes('Non-2xx')) throw new Error(`Some requests failed:\n${report}`)
  return {
    count: Number(/(\d+) requests in/.exec(report)[1]),
    rate: Number(/Requests\/sec:\s+([\d.]+)/.exec(report)[1]),
  }
}

export default async function wiremock(bench) {
  const folder = writeMappings()
  const commands = {
    mockloom: (port) => [bench.node, join(root, 'dist/cli.cjs'), 'serve', folder, '--port', port],
    WireMock: (port) => [
      toolPath('java'),
      '-jar',
      JAR,
      '--root-dir',
      folder,
      '--bind-address',
      '127.0.0.1',
      '--port',
      port,
    ],
    'node:http': (port) => [bench.node, join(root, 'bench/subjects/bare-server.mjs'), port],
  }
  const startOf = (name) => () => withServer(commands[name], ({ startMs }) => startMs)
  try {
    const start = await bench.compare(
      'Start with 1,000 mapping files, to the first answer',
      'ms',
      {
        mockloom: startOf('mockloom'),
        WireMock: startOf('WireMock'),
      },
      { close: true },
    )
    bench.target('times as fast as WireMock', start.WireMock / start.mockloom, { atLeast: 8 })

    const rates = {}
    const memory = {}
    let growth
    for (const [name, commandOf] of Object.entries(commands)) {
      await withServer(commandOf, ({ load: run, megabytes }) => {
        // The JVM needs longer to compile its hot code.
        run(name === 'WireMock' ? 8 : 2)
        rates[name] = bench.median(Array.from({ length: bench.rounds }, () => run(2).rate))
        memory[name] = megabytes()
        if (name !== 'mockloom') return
        const serve = (requests) => {
          for (let served = 0; served < requests;) served += run(2).count
          return megabytes()
        }
        // The heap takes a while to reach its working size.
        const settled = serve(MILLION / 5)
        memory[name] = serve(MILLION)
        growth = memory[name] / settled
      })
    }
    bench.table('Throughput over 1,000 urlPathPattern mappings', 'requests/s', rates)
    bench.target("times WireMock's", rates.mockloom / rates.WireMock, { atLeast: 5 })
    bench.target('share of bare node:http', rates.mockloom / rates['node:http'], { atLeast: 0.6 })
    bench.table('Resident memory after that load', 'MB', memory)
    bench.target("share of WireMock's", memory.mockloom / memory.WireMock, { atMost: 0.33 })
    bench.target('growth over a million more requests', growth, { atMost: 1.2 })
  } finally {
    rmSync(folder, { recursive: true })
  }
}
