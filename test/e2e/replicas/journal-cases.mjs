import assert from 'node:assert/strict'
import { after, before, describe, test } from 'node:test'
import { eventually } from '../../support/command.mjs'
import { startRedis } from '../../support/redis.mjs'
import { command, counter, fleet, requireInHost, stub, swarm } from './fleet.mjs'

const { fault, http } = requireInHost('mockloom')

describe('the shared journal', () => {
  let redis
  before(async () => (redis = await startRedis()))
  after(() => redis.kill())

  test('a read sees at once what the others have answered, and a clearing brings nothing back', async (t) => {
    const replicas = await fleet(t, redis).start(3)
    await replicas[0].add(stub('/seen', 'seen'))
    for (let round = 0; round < 15; round++) {
      const [reader, clearer] = [replicas[round % 3], replicas[(round + 1) % 3]]
      await swarm(replicas, '/seen', 9)
      assert.equal(await reader.count('/seen'), 9)
      await swarm(replicas, '/seen', 6)
      await clearer.ok('DELETE', round % 2 ? '/__admin/requests' : '/__mockloom/requests')
    }
    assert.equal(await replicas[0].count('/seen'), 0)
  })

  test('every view shows what a server without a store would show', async (t) => {
    const options = () => ({ handlers: [http.get('/broken', fault.reset)], journal: { maxBodyBytes: 64 } })
    const replicas = fleet(t, redis, { options })
    const [a, b] = await replicas.startHere(2)
    const alone = await replicas.joinHere({ store: undefined, storePrefix: undefined })
    const id = '11111111-1111-4111-8111-111111111111'
    const viewsOf = async (answerer, reader) => {
      await answerer.add(stub('/echo?q=1', 'żółw\n', { id, name: 'echo', metadata: { team: 'a' } }))
      await answerer.add({ ...counter('/count', 2).mappings[1], id: id.replace('1', '2') })
      await answerer.call('POST', '/echo?q=1', Buffer.from([0, 200, 10]))
      await answerer.call('POST', '/echo?q=1', 'long'.repeat(50))
      await answerer.get('/count')
      await assert.rejects(answerer.get('/broken'))
      await answerer.ok('DELETE', `/__admin/mappings/${id}`)
      const list = await reader.json('/__mockloom/view/requests')
      const details = await Promise.all(list.rows.map((row) => reader.json(`/__mockloom/view/request?id=${row.id}`)))
      const views = [list, details, await reader.json('/__admin/requests'), await reader.json('/__mockloom/har')]
      const varying = /^(id|uuid|startedAt|duration|startedDateTime|timings?|time|loggedDate.*|port)$/
      const text = JSON.stringify(views, (key, value) => (varying.test(key) ? undefined : value))
      return JSON.parse(text.replaceAll(new URL(answerer.url).host, 'HOST'))
    }
    const shown = await viewsOf(a, b)
    assert.deepEqual(shown, await viewsOf(alone, alone))
    assert.equal(shown[0].total, 4)
    assert.match(shown[1][1].nearMisses[0].remark, /is in state "Started"/)

    const { requests } = await b.json('/__admin/requests')
    await b.ok('DELETE', `/__admin/requests/${requests[0].id}`)
    await b.ok('POST', '/__admin/requests/remove', { url: '/echo?q=1' })
    assert.deepEqual(
      (await a.json('/__admin/requests')).requests.map(({ request }) => request.url),
      ['/count'],
    )
  })

  test('a running request is listed, and completed later', async (t) => {
    let finish
    const options = () => ({ handlers: [http.get('/slow', () => new Promise((resolve) => (finish = resolve)))] })
    const [a, b] = await fleet(t, redis, { options }).startHere(2)
    const results = async () => (await b.json('/__mockloom/view/requests')).rows.map(({ result }) => result)
    const answer = a.get('/slow')
    await eventually(() => assert.ok(finish))
    assert.deepEqual(await results(), [''])
    finish(new Response('done'))
    await answer
    assert.deepEqual(await results(), ['200'])
  })

  test('it keeps its bounds in Redis, and counts what it drops', async (t) => {
    const replicas = fleet(t, redis, { options: () => ({ journal: { maxEntries: 20, maxTotalBytes: 5000 } }) })
    const [a, b] = await replicas.startHere(2)
    await a.add(stub('/small', 's'))
    await a.add(stub('/large', 'l'.repeat(1000)))
    const bounds = async () => {
      const { total, dropped } = await b.json('/__mockloom/view/requests')
      return [total, dropped, await command(redis, 'hlen', `${replicas.prefix}:v1:entries`)]
    }
    await swarm([a, b], '/small', 300)
    assert.deepEqual(await bounds(), [20, 280, 20])
    await swarm([a, b], '/large', 10)
    assert.deepEqual(await bounds(), [5, 305, 5])
  })

  test('a replica that closes sends its last requests, and is not waited for', async (t) => {
    const [a, b] = await fleet(t, redis).startHere(2)
    await a.get('/last')
    await a.server.close()
    assert.equal((await b.json('/__mockloom/store')).replicas, 1)
    assert.equal(await b.count('/last'), 1)
  })
})
