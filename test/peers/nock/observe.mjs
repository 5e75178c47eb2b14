// Runs every scenario on one implementation of nock, and prints what each observed as JSON.
// Usage: node observe.mjs MODULE MAJOR [WORD]
import dns from 'node:dns'
import { once } from 'node:events'
import { mkdtempSync, rmSync } from 'node:fs'
import http from 'node:http'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { scenarios } from './scenarios/index.mjs'

const [specifier, major, word] = process.argv.slice(2)

// Whatever gets past the mocks ends here, not at a name server.
const { lookup } = dns
dns.lookup = (host, ...rest) =>
  host === '127.0.0.1'
    ? lookup(host, ...rest)
    : process.nextTick(rest.at(-1), Object.assign(new Error('went out'), { code: 'ENOTFOUND' }))

const server = http.createServer(async (request, response) => {
  const body = Buffer.concat(await request.toArray())
  response.sendDate = false
  response.setHeader('Connection', 'close')
  if (request.url === '/json') response.setHeader('Content-Type', 'application/json').end('{"real":true}')
  else if (request.url === '/gzip') response.setHeader('Content-Encoding', 'gzip').end(gzipSync('unpacked'))
  else if (request.url === '/binary') response.end(Buffer.from([0xff, 0x00, 0xfe]))
  else if (request.url === '/cookies') response.setHeader('Set-Cookie', ['a=1', 'b=2']).end()
  else if (request.url === '/moved') response.writeHead(302, { Location: '/json', 'Content-Length': 0 }).end()
  else response.end(`real ${request.method} ${request.url} ${body}`.trim())
})
await once(server.listen(0, '127.0.0.1'), 'listening')
const { port } = server.address()
const folder = mkdtempSync(join(tmpdir(), 'nock-scenarios-'))
const { default: nock } = await import(specifier)

const observed = {}
for (const [name, { on, run }] of Object.entries(scenarios)) {
  if (!on.includes(Number(major)) && !process.env.EVERY_SCENARIO) continue
  if (word && !name.includes(word)) continue
  nock.restore()
  nock.recorder.clear()
  nock.cleanAll()
  nock.activate()
  nock.enableNetConnect()
  nock.emitter.removeAllListeners()
  observed[name] = await new Promise((resolve) => {
    const timer = setTimeout(() => finish({ crashed: 'it hung' }), Number(process.env.SCENARIO_TIMEOUT ?? 30_000))
    const crash = (error) => finish({ crashed: String(error?.stack).slice(0, 300) })
    const finish = (result) => {
      clearTimeout(timer)
      process.off('uncaughtException', crash)
      resolve(result)
    }
    process.on('uncaughtException', crash)
    Promise.try(run, { nock, major: Number(major), real: `http://127.0.0.1:${port}`, folder }).then(finish, crash)
  })
}
rmSync(folder, { recursive: true })
const text = JSON.stringify(observed).replaceAll(`:${port}`, ':PORT').replaceAll(folder, 'FOLDER')
process.stdout.write(`${text}\n`, () => process.exit(0))
