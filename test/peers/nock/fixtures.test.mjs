import assert from 'node:assert/strict'
import { execFile } from 'node:child_process'
import { mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { test } from 'node:test'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'
import { gzipSync } from 'node:zlib'
import { loopback } from '../../support/servers.mjs'

const script = fileURLToPath(new URL('fixture-run.mjs', import.meta.url))

for (const [writer, reader, ...flags] of [
  ['nock13', 'mockloom/nock'],
  ['nock14', 'mockloom/nock', 'fetch'],
  ['nock15', 'mockloom/nock15', 'fetch'],
  ['mockloom/nock', 'nock13'],
]) {
  test(`a fixture that ${writer} wrote replays in ${reader}`, async (t) => {
    let served = 0
    const origin = await loopback(t, async (request, response) => {
      const body = Buffer.concat(await request.toArray())
      served++
      if (request.url === '/spaced-json') response.setHeader('Content-Type', 'application/json').end('{ "a": [ 1 ] }\n')
      else if (request.url === '/gzip') response.setHeader('Content-Encoding', 'gzip').end(gzipSync('unpacked'))
      else if (request.url === '/binary') response.end(Buffer.from([0xff, 0x00]))
      else if (request.url === '/chunked') response.write('one', () => response.end('two'))
      else if (request.url === '/missing') response.writeHead(404).end()
      else response.end(`${request.method} ${request.url} ${body.toString('hex')}`)
    })
    const folder = mkdtempSync(join(tmpdir(), 'nock-fixtures-'))
    t.after(() => rmSync(folder, { recursive: true }))
    const run = async (specifier, mode) => {
      const command = ['--no-deprecation', script, specifier, mode, folder, 'calls.json', origin, ...flags]
      return JSON.parse((await promisify(execFile)(process.execPath, command)).stdout)
    }

    const live = await run(writer, 'record')
    assert.match(readFileSync(join(folder, 'calls.json'), 'utf8'), /\[\s*"1f8b08/)
    assert.deepEqual(await run(reader, 'lockdown'), live)
    assert.equal(served, live.length)
  })
}
