import assert from 'node:assert/strict'
import { describe, test } from 'node:test'
import { eventually } from '../../support/command.mjs'
import { startRedis } from '../../support/redis.mjs'
import { cable, command, counter, fleet, requireInHost, stub, swarm } from './fleet.mjs'

const { http, reply, sequence } = requireInHost('mockloom')

async function ownRedis(t) {
  const redis = await startRedis()
  t.after(redis.kill)
  return redis
}

const allConnected = (replicas) =>
  eventually(async () => {
    for (const replica of replicas) assert.equal((await replica.json('/__mockloom/store')).replicas, replicas.length)
  })

/** Asks each replica for the path, over and over, until `stop` gives every answer. A failed request has status 0. */
function load(replicas, path) {
  const answers = []
  let running = true
  const loops = [...replicas, ...replicas].map(async (replica) => {
    while (running) {
      const answer = await replica.get(path).catch(() => ({ status: 0, replica }))
      answers.push(answer)
      if (answer.status === 0) return
    }
  })
  return {
    async more(count) {
      const wanted = answers.length + count
      await eventually(() => assert.ok(answers.length >= wanted))
    },
    async stop() {
      running = false
      await Promise.all(loops)
      return answers
    },
  }
}

// They mostly wait for leases to run out, so they wait together.
describe('outages', { concurrency: 2 }, () => {
  test('a replica is killed under load, and its successor catches up', async (t) => {
    const redis = await ownRedis(t)
    const files = {
      'mocks.mjs': `import { http, reply, sequence } from 'mockloom'
        export const handlers = [http.get('/next', sequence(...Array.from({ length: 50000 }, (_, n) => () => new Response(String(n)))))]`,
    }
    const replicas = fleet(t, redis, { words: ['mocks.mjs'], files })
    const [a, b, victim] = await replicas.start(3)
    const traffic = load([a, b, victim], '/next')
    await traffic.more(200)
    victim.child.kill('SIGKILL')
    await traffic.more(200)
    const answers = await traffic.stop()
    const failed = answers.filter(({ status }) => status !== 200)
    assert.ok(failed.every(({ replica }) => replica === victim))
    const numbers = answers.filter(({ status }) => status === 200).map(({ text }) => Number(text))
    assert.equal(new Set(numbers).size, numbers.length)

    await a.add(stub('/later', 'later'))
    const successor = await replicas.join()
    assert.deepEqual(await swarm([a, b, successor], '/later', 3), { later: 3 })
    // Only a request that was inside the victim can have taken a step that nobody saw.
    const unseen = Number(await successor.text('/next')) - numbers.length
    assert.ok(unseen >= 0 && unseen <= failed.length, `${unseen} steps were not seen`)
  })

  test('Redis is killed under load, and comes back empty', async (t) => {
    const redis = await ownRedis(t)
    const replicas = fleet(t, redis)
    const [a, b] = await replicas.start(2)
    await a.add(stub('/plain', 'plain'))
    await a.ok('POST', '/__admin/mappings/import', counter('/count', 3))
    assert.equal(await b.text('/count'), '0')
    const traffic = load([a, b], '/plain')
    await traffic.more(100)
    await redis.kill()
    await traffic.more(100)

    for (const replica of [a, b]) {
      const stateful = await replica.get('/count')
      assert.equal(stateful.status, 503)
      assert.match(stateful.text, /ANY \/count depends on earlier requests\. Redis.* cannot be used \(.+\)/)
      for (const request of [
        ['POST', '/__admin/mappings', stub('/refused', '')],
        ['POST', '/__admin/reset'],
        ['GET', '/__admin/requests'],
        ['GET', '/__admin/scenarios'],
        ['PUT', '/__mockloom/preset', { name: null }],
        ['POST', '/__mockloom/reset'],
        ['GET', '/__mockloom/store'],
      ]) {
        const { status, text } = await replica.call(...request)
        assert.deepEqual([request[1], status, /Redis.* cannot be used/.test(text)], [request[1], 503, true])
      }
      assert.equal((await replica.json('/__admin/mappings')).meta.total, 4)
      assert.equal((await replica.get('/plain')).headers['x-mockloom-stale'], 'true')
      assert.match((await replica.json('/__mockloom/view/overview')).problems[0], /one replica only/)
    }

    await redis.start()
    await allConnected([a, b])
    assert.deepEqual(new Set((await traffic.stop()).map(({ text }) => text)), new Set(['plain']))
    const all = [a, b, await replicas.join()]
    assert.deepEqual(await swarm(all, '/count', 3), { 0: 1, 1: 1, 2: 1 })
    await b.add(stub('/after', 'after'))
    assert.deepEqual(await swarm(all, '/after', 3), { after: 3 })
    assert.equal((await a.get('/refused')).status, 404)
    assert.equal((await a.get('/plain')).headers['x-mockloom-stale'], undefined)
    assert.match(a.output(), /cannot be used[^]*has lost its data[^]*is back/)
  })

  test('a replica that was frozen answers nothing until it has caught up', async (t) => {
    const [a, sleeper] = await fleet(t, await ownRedis(t)).start(2)
    const id = await a.add(stub('/value', 'old'))
    assert.deepEqual(await swarm([sleeper], '/value', 5), { old: 5 })
    sleeper.child.kill('SIGSTOP')
    await a.ok('PUT', `/__admin/mappings/${id}`, stub('/value', 'new'))
    // More changes than Redis lists, so it has to read everything.
    for (let round = 0; round < 260; round++) await a.ok('POST', '/__admin/scenarios/reset')
    const answers = swarm([sleeper], '/value', 5)
    await a.get('/value')
    sleeper.child.kill('SIGCONT')
    assert.deepEqual(await answers, { new: 5 })
  })

  test('a replica that is cut off says so, keeps a bounded journal, and hands it in later', async (t) => {
    const redis = await ownRedis(t)
    const line = await cable(t, redis)
    const options = () => ({
      journal: { maxEntries: 30 },
      handlers: [http.get('/steps', sequence(reply('a'), reply('b')))],
    })
    const replicas = fleet(t, redis, { options })
    const [a, cutOff] = [await replicas.joinHere(), await replicas.joinHere({ store: line.url })]
    const id = await a.add(stub('/value', 'old'))
    line.cut()
    await cutOff.get('/before-the-clearing')
    await a.ok('DELETE', '/__admin/requests')
    await a.ok('PUT', `/__admin/mappings/${id}`, stub('/value', 'new'))
    const { text, headers } = await cutOff.get('/value')
    assert.deepEqual([text, headers['x-mockloom-stale']], ['old', 'true'])
    assert.equal((await cutOff.get('/steps')).status, 503)
    assert.equal(await a.text('/steps'), 'a')
    await eventually(() => assert.match(cutOff.notices.at(-1), /cannot be used/))
    await allConnected([a])
    await swarm([cutOff], '/value', 10)
    line.mend()
    await allConnected([a, cutOff])
    assert.deepEqual([await a.count('/before-the-clearing'), await a.count('/value')], [0, 11])
    assert.deepEqual([await cutOff.text('/value'), await cutOff.text('/steps')], ['new', 'b'])

    line.cut()
    await swarm([cutOff], '/value', 200)
    assert.equal(cutOff.server.requests().length, 30)
    line.mend()
    await allConnected([a, cutOff])
    const { total, dropped } = await a.json('/__mockloom/view/requests')
    assert.equal(total, 30)
    assert.ok(dropped >= 170)
  })

  test('Redis hangs, and later restarts from an older copy', async (t) => {
    const redis = await ownRedis(t)
    const [a, b] = await fleet(t, redis).startHere(2)
    await a.add(stub('/plain', 'plain'))
    await a.ok('POST', '/__admin/mappings/import', counter('/count', 9))
    redis.signal('SIGSTOP')
    const stateful = a.get('/count')
    assert.equal(await a.text('/plain'), 'plain')
    assert.match((await stateful).text, /no answer for/)
    redis.signal('SIGCONT')
    await allConnected([a, b])

    await a.ok('PUT', '/__mockloom/scenario', { name: '/count', state: 'at 5' })
    await command(redis, 'save')
    await a.add(stub('/unsaved', ''))
    await redis.kill()
    await redis.start()
    await allConnected([a, b])
    assert.deepEqual(await swarm([a, b], '/count', 2), { 5: 1, 6: 1 })
    assert.deepEqual(await swarm([a, b], '/unsaved', 2), { 'status 404': 2 })
  })

  test('the keys are deleted while the replicas stay connected', async (t) => {
    const redis = await ownRedis(t)
    const [a, b] = await fleet(t, redis).startHere(2)
    await a.add(stub('/before', 'before'))
    await command(redis, 'flushall')
    await b.add(stub('/after', 'after'))
    assert.deepEqual(
      [await swarm([a, b], '/before', 2), await swarm([a, b], '/after', 2)],
      [{ before: 2 }, { after: 2 }],
    )
  })
})
