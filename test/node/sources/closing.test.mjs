// A request belongs to those who were listening when it was made, however late its client sends it or reads the answer.
import assert from 'node:assert/strict'
import { execFile } from 'node:child_process'
import { once } from 'node:events'
import nodeHttp from 'node:http'
import http2 from 'node:http2'
import net from 'node:net'
import { text } from 'node:stream/consumers'
import { test } from 'node:test'
import { setImmediate as turn } from 'node:timers/promises'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'
import { http, HttpResponse, passthrough, reply } from 'mockloom'
import { setupServer } from 'mockloom/node'
import * as undici from 'undici'
import { clients } from '../../support/contract/node-clients.mjs'
import { listening, loopback } from '../../support/servers.mjs'

const everything = http.all('*', reply('mock'))
const bodyOf = async (answer) => String((await answer).body)
const realOrigin = (t) => loopback(t, (_, answer) => answer.end('real'))

/** Each gives a way to GET from `origin` over one connection that is kept alive. */
const queues = {
  'node:http'(t, origin) {
    const agent = new nodeHttp.Agent({ keepAlive: true, maxSockets: 1 })
    t.after(() => agent.destroy())
    return async () => (await once(nodeHttp.get(origin, { agent }), 'response'))[0]
  },
  undici(t, origin) {
    const client = new undici.Client(origin)
    t.after(() => client.destroy())
    return async () => (await client.request({ method: 'GET', path: '/' })).body
  },
  "undici's Pool"(t, origin) {
    const pool = new undici.Pool(origin, { connections: 1 })
    t.after(() => pool.destroy())
    return async () => (await pool.request({ method: 'GET', path: '/' })).body
  },
}

test('a request in flight at close() still gets its answer', async () => {
  let answer
  const server = setupServer(http.get('http://api.test/late', () => new Promise((resolve) => (answer = resolve))))
  for (const client of Object.values(clients)) {
    answer = undefined
    server.listen({ onUnhandledRequest: 'block' })
    const pending = bodyOf(client('http://api.test/late'))
    while (!answer) await turn()
    server.close()
    answer(HttpResponse.text('late'))
    assert.equal(await pending, 'late')
  }
})

test('a request that is made just before close() does not get out', async (t) => {
  const origin = await realOrigin(t)
  const server = setupServer(http.get(`${origin}/`, reply('mock')))
  server.listen({ onUnhandledRequest: 'block' })
  const answers = [clients.fetch, clients['node:http'], clients.undici].map((client) => bodyOf(client(origin)))
  server.close()
  assert.deepEqual(await Promise.all(answers), ['mock', 'mock', 'mock'])
})

for (const [name, queueOf] of Object.entries(queues)) {
  test(`${name}: requests that are queued at close() are mocked, and the next is real`, async (t) => {
    const origin = await realOrigin(t)
    const { connect } = net
    for (const past of ['none', 'mocked', 'real']) {
      const get = queueOf(t, origin)
      if (past === 'real') await text(await get())
      const server = listening(t, [everything])
      if (past !== 'none') await text(await get())
      await turn()
      const answers = [get(), get(), get()].map((answer) => answer.then(text))
      server.close()
      assert.deepEqual([...(await Promise.all(answers)), await text(await get())], ['mock', 'mock', 'mock', 'real'])
      assert.equal(net.connect, connect)
    }
  })

  test(`${name}: queued requests keep their handlers when another server starts`, async (t) => {
    const get = queueOf(t, await realOrigin(t))
    const first = listening(t, [everything])
    const answers = [get(), get(), get()].map((answer) => answer.then(text))
    first.close()
    const second = listening(t, [])
    assert.deepEqual([await Promise.all(answers), second.requests().length], [['mock', 'mock', 'mock'], 0])
  })

  test(`${name}: a body that is read after close() is whole`, async (t) => {
    const chunks = Array(10).fill(new Uint8Array(10_000))
    const server = listening(t, [http.get('*', () => new Response(ReadableStream.from(chunks)))])
    const body = await queueOf(t, await realOrigin(t))()
    for (let turns = 0; turns < 50; turns++) await turn()
    server.close()
    for (let turns = 0; turns < 5; turns++) await turn()
    assert.equal((await text(body)).length, 100_000)
  })
}

for (const setting of ['npm fresh http', 'npm fresh balanced', 'node warm http', 'node warm h2']) {
  test(`the first pool of a process keeps its queue from the real server: ${setting}`, async () => {
    const program = fileURLToPath(new URL('pool-program.mjs', import.meta.url))
    const { stdout } = await promisify(execFile)(process.execPath, [program, ...setting.split(' ')])
    assert.equal(stdout, `${'mock '.repeat(6)}real\n`)
  })
}

test("a request that joins a pool's queue after close() is real", async (t) => {
  const get = queues["undici's Pool"](t, await realOrigin(t))
  const server = listening(t, [everything])
  await text(await get())
  const ask = () => get().then(text)
  const answers = [ask(), ask()]
  server.close()
  assert.deepEqual(await Promise.all([...answers, ask()]), ['mock', 'mock', 'real'])
})

test("a pool's own listeners hear only of what happened", async (t) => {
  listening(t, [everything])
  const heard = []
  const factory = (origin, options) => new undici.Client(origin, options).on('disconnect', () => heard.push('client'))
  const pool = new undici.Pool('http://api.test', { connections: 1, factory })
  t.after(() => pool.destroy())
  for (const event of ['connect', 'disconnect', 'connectionError']) pool.on(event, () => heard.push(event))
  await Promise.all([1, 2].map(async () => (await pool.request({ method: 'GET', path: '/' })).body.text()))
  assert.deepEqual(heard, ['connect'])
})

test('a pool that is destroyed with requests in its queue leaves no patch behind', async (t) => {
  const { connect } = net
  const server = listening(t, [everything])
  const pool = new undici.Pool('http://api.test', { connections: 1 })
  const ask = async () => (await pool.request({ method: 'GET', path: '/' })).body.text()
  await ask()
  const answers = Promise.allSettled([ask(), ask(), ask()])
  server.close()
  await Promise.all([pool.destroy(), answers])
  await turn()
  assert.equal(net.connect, connect)
})

test('a pooled socket that is busy at each close() serves one server after another', async (t) => {
  const get = queues.undici(t, await realOrigin(t))
  const answers = [await text(await get())]
  for (const handlers of [[everything], [everything], [], [everything]]) {
    const server = listening(t, handlers, { onUnhandledRequest: 'bypass' })
    server.events.on('request:start', () => server.close())
    answers.push(await text(await get()), await text(await get()))
  }
  assert.deepEqual(answers, ['real', 'mock', 'real', 'mock', 'real', 'real', 'real', 'mock', 'real'])
})

test("a request that waits for a proxy's tunnel at close() is mocked", async (t) => {
  const dispatcher = new undici.ProxyAgent(await realOrigin(t))
  t.after(() => dispatcher.destroy())
  const server = listening(t, [everything])
  const answer = undici.request('https://api.test', { dispatcher })
  server.close()
  assert.equal(await (await answer).body.text(), 'mock')
})

test('a passthrough of fetch that close() overtakes is decided once', async (t) => {
  let calls = 0
  const overtaken = () => {
    calls++
    setImmediate(() => server.close())
    return passthrough()
  }
  const server = listening(t, [http.get('*', overtaken)])
  assert.deepEqual([await (await fetch(await realOrigin(t))).text(), calls], ['real', 1])
})

test('a connection that was opened before close() and never used leads to the real server', async (t) => {
  const client = new undici.Client(await realOrigin(t))
  t.after(() => client.destroy())
  const server = listening(t, [everything])
  await assert.rejects(client.request({ method: 'GET', path: '/', signal: AbortSignal.abort() }))
  await turn()
  server.close()
  assert.equal(await (await client.request({ method: 'GET', path: '/' })).body.text(), 'real')
})

test('an HTTP/2 session that outlives close() is seen once by the next server', async (t) => {
  const real = http2.createServer((_, answer) => answer.end('real'))
  await once(real.listen(0, '127.0.0.1'), 'listening')
  const first = listening(t, [everything])
  const session = http2.connect(`http://127.0.0.1:${real.address().port}`)
  t.after(() => {
    session.destroy()
    real.close()
  })
  assert.equal(await text(session.request()), 'mock')
  first.close()
  const second = listening(t, [], { onUnhandledRequest: 'bypass' })
  assert.deepEqual([await text(session.request()), second.requests().length], ['real', 1])
})
