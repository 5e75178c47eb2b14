import assert from 'node:assert/strict'
import { readdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { after, before, describe, test } from 'node:test'
import { eventually } from '../../support/command.mjs'
import { startRedis } from '../../support/redis.mjs'
import { command, counter, fleet, project, requireInHost, stub, swarm } from './fleet.mjs'

const { http, jsonp, reply, sequence } = requireInHost('mockloom')

const MOCKS = `
import { http, reply, sequence } from 'mockloom'
import nock from 'mockloom/nock'
export const handlers = [
  ...nock('https://shop.test').get('/nock').thrice().reply(200, 'nock').toHandlers(),
  http.get('/five', reply('limited'), { times: 5 }),
  http.get('/five', reply('second'), { times: 2 }),
  http.get('/five', reply('rest')),
  http.get('/once', reply('first'), { once: true, query: { if: 'yes' } }),
  http.get('/steps', sequence(reply('a'), reply('b'), reply('c'))),
  http.get('/nested', sequence(sequence(reply('a'), reply('never')), sequence(reply('b'), reply('c')))),
]`

const recorded = (text) => ({
  request: { method: 'GET', url: 'https://shop.test/recorded', headers: [] },
  response: { status: 200, headers: [], content: { mimeType: 'text/plain', text } },
})

describe('replicas act as one', () => {
  let redis
  before(async () => (redis = await startRedis()))
  after(() => redis.kill())

  test('three processes under concurrent requests', async (t) => {
    const files = { 'mocks.mjs': MOCKS, 'visit.har': { log: { entries: ['x', 'y', 'z'].map(recorded) } } }
    const replicas = await fleet(t, redis, { words: ['mocks.mjs', 'visit.har'], files }).start(3)
    const [a, b, c] = replicas
    assert.match(a.output(), /Each replica runs its own copy of mocks\.mjs.*not variables/)

    await t.test('once an admin call returns, the others honour it', async () => {
      for (let round = 0; round < 30; round++) {
        const [writer, editor, remover] = [0, 1, 2].map((offset) => replicas[(round + offset) % 3])
        const id = await writer.add(stub('/changing', 'added'))
        assert.deepEqual(await swarm(replicas, '/changing', 3), { added: 3 })
        await editor.ok('PUT', `/__admin/mappings/${id}`, stub('/changing', 'edited'))
        assert.deepEqual(await swarm(replicas, '/changing', 3), { edited: 3 })
        await remover.ok('DELETE', `/__admin/mappings/${id}`)
        assert.deepEqual(await swarm(replicas, '/changing', 3), { 'status 404': 3 })
      }
    })

    await t.test('mappings added at once get the same order everywhere', async () => {
      await Promise.all(Array.from({ length: 30 }, (_, index) => replicas[index % 3].add(stub('/tie', String(index)))))
      const [first, ...rest] = await Promise.all(replicas.map((replica) => replica.json('/__admin/mappings')))
      assert.equal(first.meta.total, 30)
      assert.deepEqual(rest, [first, first])
    })

    await t.test('each scenario step is taken once, and no request falls between two states', async () => {
      await a.ok('POST', '/__admin/mappings/import', counter('/count', 150))
      const eachOnce = Object.fromEntries(Array.from({ length: 150 }, (_, step) => [step, 1]))
      assert.deepEqual(await swarm(replicas, '/count', 150), eachOnce)
      assert.match((await b.get('/count')).text, /is in state "at 150"/)
      assert.equal((await c.json('/__admin/scenarios')).scenarios[0].state, 'at 150')
      await b.ok('PUT', `/__admin/scenarios/${encodeURIComponent('/count')}/state`, { state: 'at 7' })
      assert.equal(await c.text('/count'), '7')
      await c.ok('PUT', '/__mockloom/scenario', { name: '/count', state: 'at 40' })
      assert.equal(await a.text('/count'), '40')
      await a.ok('POST', '/__admin/scenarios/reset')
      assert.equal(await b.text('/count'), '0')
    })

    await t.test('a scenario that goes round answers every request', async () => {
      const turn = (from, to) =>
        stub('/flip', from, { scenarioName: 'flip', requiredScenarioState: from, newScenarioState: to })
      await a.ok('POST', '/__admin/mappings/import', { mappings: [turn('Started', 'Over'), turn('Over', 'Started')] })
      assert.deepEqual(await swarm(replicas, '/flip', 300), { Started: 150, Over: 150 })
    })

    await t.test('times, once, sequence and the order of a HAR, before and after a reset', async () => {
      for (const resetter of [b, c]) {
        assert.deepEqual(await swarm(replicas, '/five', 60), { limited: 5, second: 2, rest: 53 })
        assert.deepEqual(await swarm(replicas, '/once', 3), { 'status 404': 3 })
        assert.deepEqual(await swarm(replicas, '/once?if=yes', 30), { first: 1, 'status 404': 29 })
        assert.deepEqual(await swarm(replicas, '/nock', 30), { nock: 3, 'status 404': 27 })
        assert.deepEqual(await swarm(replicas, '/steps', 30), { a: 1, b: 1, c: 28 })
        assert.deepEqual(await swarm(replicas, '/nested', 30), { a: 1, b: 1, c: 28 })
        assert.deepEqual(await swarm(replicas, '/recorded', 30), { x: 1, y: 1, z: 28 })
        const { rows } = await a.json('/__mockloom/view/handlers?filter=/five')
        assert.deepEqual(
          rows.map(({ hits }) => hits),
          [5, 2, 53],
        )
        await resetter.ok('POST', '/__mockloom/reset')
      }
    })
  })

  test('presets, settings and files are shared, and a new replica has them before it serves', async (t) => {
    const options = () => ({
      presets: { outage: [http.get('/cart', reply('down'))] },
      handlers: [http.get('/cart', reply('full'))],
    })
    const replicas = fleet(t, redis, { options })
    const [a, b] = await replicas.startHere(2)
    const picture = Buffer.from([0, 255, 128, 10])
    await a.ok('PUT', '/__mockloom/preset', { name: 'outage' })
    await a.ok('PUT', '/__admin/settings', { fixedDelay: 1 })
    await a.ok('PUT', '/__admin/files/img/dot.bin', picture)
    await a.ok(
      'POST',
      '/__admin/mappings',
      Buffer.from('{"request":{"url":"/id"},"response":{"jsonBody":{"n":9007199254740993}}}'),
    )
    await a.add({ request: { url: '/dot' }, response: { bodyFileName: 'img/dot.bin' } })

    for (const replica of [b, await replicas.joinHere()]) {
      assert.equal(await replica.text('/cart'), 'down')
      assert.equal(await replica.text('/id'), '{"n":9007199254740993}')
      assert.equal((await replica.json('/__admin/settings')).settings.fixedDelay, 1)
      assert.deepEqual((await replica.get('/dot')).bytes, picture)
      assert.deepEqual(await replica.json('/__admin/files'), ['img/dot.bin'])
    }
    assert.deepEqual(await b.json('/__mockloom/store'), { store: redis.url, prefix: replicas.prefix, replicas: 3 })
    await b.server.usePreset(null)
    await b.ok('DELETE', '/__admin/files/img/dot.bin')
    assert.equal(await a.text('/cart'), 'full')
    assert.deepEqual(await a.json('/__admin/files'), [])
    assert.throws(() => a.server.usePreset('typo'), /There is no preset/)
    assert.equal((await a.call('PUT', '/__admin/files/huge', Buffer.alloc(16 * 1024 * 1024 + 1))).status, 413)

    const stranger = await fleet(t, redis, { options }).joinHere()
    assert.equal((await stranger.get('/id')).status, 404)
    const keys = await command(redis, 'keys', `${replicas.prefix}:*`)
    assert.deepEqual(
      keys.filter((key) => !key.startsWith(`${replicas.prefix}:v1:`)),
      [`${replicas.prefix}:format`],
    )
  })

  test("a file's mapping can be hidden until a reset, and a persistent one outlasts it, with a folder each", async (t) => {
    const options = () => ({ paths: [project({ 'mappings/filed.json': stub('/filed', 'filed') })] })
    const replicas = fleet(t, redis, { options })
    const { paths } = options()
    const [a, b] = [await replicas.joinHere({ paths }), await replicas.joinHere()]
    await a.ok('DELETE', `/__admin/mappings/${(await a.json('/__admin/mappings')).mappings[0].id}`)
    const kept = await a.add(stub('/kept', 'kept', { persistent: true }))
    await a.add(stub('/passing', 'passing'))
    assert.equal(readdirSync(join(paths[0], 'mappings')).length, 2)
    const all = [a, b, await replicas.joinHere()]
    assert.deepEqual(await swarm(all, '/filed', 3), { 'status 404': 3 })

    await b.ok('POST', '/__admin/reset')
    assert.deepEqual(await swarm(all, '/filed', 3), { filed: 3 })
    assert.deepEqual(await swarm(all, '/kept', 3), { kept: 3 })
    assert.deepEqual(await swarm(all, '/passing', 3), { 'status 404': 3 })
    await b.ok('DELETE', `/__admin/mappings/${kept}`)
    await b.ok('POST', '/__admin/reset')
    assert.deepEqual(await swarm(all, '/kept', 3), { 'status 404': 3 })
    assert.equal((await a.call('PUT', '/__admin/files/..%2Foutside', Buffer.from('x'))).status, 403)
  })

  test('replicas with one folder take turns at a persistent file', async (t) => {
    const folder = project({ 'mappings/other.json': stub('/other', 'other') })
    const [a, b] = await fleet(t, redis, { options: () => ({ paths: [folder], watch: false }) }).startHere(2)
    const id = await a.add(stub('/kept', 'first', { persistent: true }))
    await b.ok('PUT', `/__admin/mappings/${id}`, stub('/kept', 'second', { persistent: true }))
    await a.ok('PUT', `/__admin/mappings/${id}`, stub('/kept', 'third', { persistent: true }))
    assert.deepEqual(await swarm([a, b], '/kept', 2), { third: 2 })
    await b.ok('DELETE', `/__admin/mappings/${id}`)
    assert.deepEqual(readdirSync(join(folder, 'mappings')), ['other.json'])
  })

  test("the admin API's change outlasts an edit of the file, as it would for a new replica", async (t) => {
    const id = '11111111-1111-4111-8111-111111111111'
    const folder = project({
      'mappings/both.json': { mappings: [stub('/edited', 'filed', { id }), stub('/other', 'old')] },
    })
    const replicas = fleet(t, redis, { options: () => ({ paths: [folder] }) })
    const a = await replicas.joinHere()
    await a.ok('PUT', `/__admin/mappings/${id}`, stub('/edited', 'shared'))
    const mappings = [stub('/edited', 'by hand', { id }), stub('/other', 'new')]
    writeFileSync(join(folder, 'mappings/both.json'), JSON.stringify({ mappings }))
    await eventually(async () => assert.equal(await a.text('/other'), 'new'))
    assert.deepEqual(await swarm([a, await replicas.joinHere()], '/edited', 2), { shared: 2 })
  })

  test('resetHandlers and restoreHandlers reach the shared counts, and use() and scopes stay local', async (t) => {
    const options = () => ({
      handlers: [
        http.get('/steps', sequence(reply('a'), reply('b'))),
        http.get('/once', reply('first'), { once: true }),
        jsonp('/padded', reply({}), { once: true }),
      ],
    })
    const [a, b] = await fleet(t, redis, { options }).startHere(2)
    assert.deepEqual([await a.text('/steps'), await b.text('/steps'), await b.text('/once')], ['a', 'b', 'first'])
    a.server.resetHandlers()
    assert.equal(await a.text('/steps'), 'a')
    assert.equal((await a.get('/once')).status, 404)
    assert.equal(a.server.requests().length, 2)
    a.server.restoreHandlers()
    assert.equal(await a.text('/once'), 'first')

    assert.equal((await a.get('/padded?callback=no+name')).status, 400)
    assert.equal((await a.get('/padded?callback=name')).status, 200)
    assert.equal((await b.get('/padded?callback=name')).status, 404)

    const scope = a.server.scope()
    assert.equal(await (await fetch(`${a.url}/once`, { headers: scope.headers })).text(), 'first')
    a.server.use(http.get('/own', reply('own'), { times: 2 }))
    assert.deepEqual(await swarm([a, b], '/own', 4), { own: 2, 'status 404': 2 })
  })

  test('a stateless mapping asks Redis nothing, and its journal goes in batches', async (t) => {
    const replica = await fleet(t, redis).joinHere()
    await replica.add(stub('/plain', 'plain'))
    const scriptsRun = async () =>
      Number(/cmdstat_evalsha:calls=(\d+)/.exec(await command(redis, 'info', 'commandstats'))[1])
    const [calls, began] = [await scriptsRun(), performance.now()]
    for (let round = 0; round < 20; round++) await swarm([replica], '/plain', 50)
    const made = (await scriptsRun()) - calls
    // Four beats a second, each with a renewal, and some with the hits and a few batches.
    assert.ok(made <= 10 + 4 * Math.ceil((performance.now() - began) / 250), `${made} calls`)
    assert.equal(await replica.count('/plain'), 1000)
  })

  test('a replica with other files says what it cannot follow', async (t) => {
    const replicas = fleet(t, redis)
    const [a, b] = [await replicas.joinHere({ presets: { empty: [] } }), await replicas.joinHere()]
    await a.server.usePreset('empty')
    assert.match(b.notices.join(), /cannot use the shared preset: There is no preset ['"]empty/)
  })
})
