import assert from 'node:assert/strict'
import { cpSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { after, before, describe, test } from 'node:test'
import { inspect } from 'node:util'
import { eventually } from '../../support/command.mjs'
import { scratchFolder } from '../../support/packed.mjs'
import { startRedis } from '../../support/redis.mjs'
import { command, counter, fleet, host, project, requireInHost, spawnServe, stub, swarm } from './fleet.mjs'
import { freePort } from '../../support/free-port.mjs'

const { serve } = requireInHost('mockloom/server')

async function refusal(t, words, options) {
  const { exited, output } = spawnServe(t, words, options)
  return `${await exited} ${output()}`
}

/** A project with mockloom and no Redis client. */
function bareProject() {
  const folder = scratchFolder()
  cpSync(join(host, 'node_modules/mockloom'), join(folder, 'node_modules/mockloom'), { recursive: true })
  return folder
}

describe('starting replicas', () => {
  let redis
  before(async () => (redis = await startRedis()))
  after(() => redis.kill())

  test('--workers serves one port from several processes, replaces one that dies, and stops as one', async (t) => {
    const files = {
      'mocks.mjs': `import { http } from 'mockloom'
        export const handlers = [http.get('/pid', () => new Response(String(process.pid), { headers: { connection: 'close' } }))]`,
    }
    const server = await fleet(t, redis, { words: ['mocks.mjs', '--workers', '3'], files }).join()
    const pids = () =>
      eventually(async () => {
        const seen = Object.keys(await swarm([server], '/pid', 30)).map(Number)
        assert.equal(seen.length, 3)
        return seen
      })
    const first = await pids()
    assert.equal(server.output().match(/is serving|own copy/g).length, 2)
    await server.ok('POST', '/__admin/mappings/import', counter('/count', 40))
    assert.deepEqual(Object.values(await swarm([server], '/count', 40)), Array(40).fill(1))
    assert.equal(await server.count('/count'), 40)

    process.kill(first[0], 'SIGKILL')
    await eventually(() => assert.match(server.output(), /A worker ended with SIGKILL/))
    const second = await pids()
    await server.ok('POST', '/__admin/shutdown')
    assert.equal(await server.exited, 0)
    for (const pid of second) assert.throws(() => process.kill(pid, 0), { code: 'ESRCH' })
  })

  test('workers stop on a signal, and report a failed start once', async (t) => {
    const server = await fleet(t, redis, { words: ['--workers', '2'] }).join()
    server.child.kill('SIGTERM')
    assert.equal(await server.exited, 0)
    const store = `redis://127.0.0.1:${await freePort()}`
    assert.equal(
      await refusal(t, ['--workers', '2', '--store', store]),
      `1 [mockloom] Redis at ${store} cannot be used (ECONNREFUSED). Start it, or correct --store.\n`,
    )
    assert.match(await refusal(t, ['--workers', '2']), /^2 .*Add --store redis:\/\/HOST:PORT/)
    assert.match(await refusal(t, ['--workers', '0', '--store', store]), /^2 .*from 1 to 256/)
  })

  test('the client is needed only with a store, a missing one is named, and version 5 will do', async (t) => {
    const installed = bareProject()
    await spawnServe(t, [], { installed }).started
    assert.match(await refusal(t, ['--store', redis.url], { installed }), /^1 .*npm install --save-dev ioredis\n$/)
    symlinkSync(join(host, 'node_modules/ioredis5'), join(installed, 'node_modules/ioredis'), 'junction')
    const replicas = fleet(t, redis)
    const both = [await replicas.join({ installed }), await replicas.joinHere()]
    await both[0].ok('POST', '/__admin/mappings/import', counter('/count', 2))
    assert.deepEqual(await swarm(both, '/count', 2), { 0: 1, 1: 1 })
  })

  test('what cannot be shared is refused', async (t) => {
    const folder = project({ 'db.json': { posts: [{ id: 1 }] }, 'wiremock/mappings/a.json': stub('/a', 'a') })
    const replicas = fleet(t, redis)
    const [database, mappings] = [[join(folder, 'db.json')], [join(folder, 'wiremock')]]
    await assert.rejects(replicas.joinHere({ paths: database }), /cannot share changes to .*db\.json\. Add --read-only/)
    await assert.rejects(replicas.joinHere({ paths: mappings, recordMappings: true }), /cannot share --record-mappings/)
    const replica = await replicas.joinHere({ paths: database, readOnly: true })
    assert.deepEqual(await replica.json('/posts/1'), { id: 1 })
    const { status, text } = await replica.call('POST', '/__admin/recordings/start', { targetBaseUrl: replica.url })
    assert.deepEqual([status, /cannot share a recording/.test(text)], [409, true])
  })

  test('keys in an unknown format are refused and left alone, as is a wrong address', async (t) => {
    await command(redis, 'set', 'future:format', '2')
    await assert.rejects(
      serve({ store: redis.url, storePrefix: 'future' }),
      /in format "2".*only format 1.*--store-prefix/,
    )
    assert.deepEqual(await command(redis, 'keys', 'future:*'), ['future:format'])
    await assert.rejects(serve({ store: redis.url, storePrefix: 'a b' }), /--store-prefix is/)
    await assert.rejects(serve({ storePrefix: 'alone' }), /Add --store/)
    const web = await serve()
    t.after(web.close)
    await assert.rejects(serve({ store: `redis://127.0.0.1:${web.port}` }), /is no Redis|connection closed/)
    await assert.rejects(serve({ store: `${redis.url}/99` }), /DB index is out of range/)
  })

  test('a password opens Redis, and is never printed', async (t) => {
    const locked = await startRedis(['--requirepass', 'hunter2/@'])
    t.after(locked.kill)
    const place = `127.0.0.1:${locked.port}`
    for (const [store, reason] of [
      [`redis://:hunter2-wrong@${place}`, /WRONGPASS/],
      [`redis://${place}`, /NOAUTH/],
      [`redis://:hunter2/@@${place}`, /is no Redis URL/],
      [`redis://:hunter2%@${place}`, /is no Redis URL/],
      [`http://:hunter2@${place}`, /is no Redis URL/],
      [`redis://${place}?password=hunter2`, /is no Redis URL/],
    ]) {
      await assert.rejects(serve({ store }), (error) => {
        assert.match(error.message, reason)
        assert.doesNotMatch(inspect(error, { depth: null }), /hunter2/)
        return true
      })
    }
    const server = await spawnServe(t, [], { env: { MOCKLOOM_STORE: `redis://default:hunter2%2F%40@${place}/3` } })
      .started
    const shown = [await server.text('/__mockloom/store')]
    await locked.kill()
    await eventually(() => assert.match(server.output(), /cannot be used/))
    shown.push(await server.text('/__mockloom/view/overview'), server.output())
    for (const text of shown) assert.ok(text.includes(`redis://${place}/3`) && !text.includes('hunter2'), text)
  })
})
