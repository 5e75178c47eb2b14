import assert from 'node:assert/strict'
import { once } from 'node:events'
import nodeHttp from 'node:http'
import { createRequire } from 'node:module'
import { text } from 'node:stream/consumers'
import { describe, test } from 'node:test'
import { gzipSync } from 'node:zlib'
import FakeTimers from '@sinonjs/fake-timers'
import { fault, http, HttpResponse, passthrough, reply } from 'mockloom'
import { setupServer } from 'mockloom/node'
import { captureConsole, listening, loopback } from '../../support/servers.mjs'

const API = 'https://api.test'
const post = (path, body, headers = { 'content-type': 'application/json' }) =>
  fetch(API + path, { method: 'POST', headers, body, duplex: 'half' })
const ask = async (path, headers) => (await fetch(API + path, { headers })).text()

describe('entries', () => {
  test('hold the request and the response, parsed, and can be read again and again', async (t) => {
    const add = http.post(
      `${API}/users/:id`,
      async ({ request }) => HttpResponse.json(await request.json(), { status: 201 }),
      { name: 'add' },
    )
    const server = listening(t, [add])
    const before = Date.now()
    await post('/users/7?dry=1', '{"a":[1]}')
    for (let round = 0; round < 2; round++) {
      const [entry] = server.requests()
      const { id, startedAt, duration, headers, response, ...rest } = entry
      assert.deepEqual(rest, {
        method: 'POST',
        url: `${API}/users/7?dry=1`,
        params: { id: '7' },
        body: { a: [1] },
        handler: add,
        outcome: 'mocked',
      })
      assert.deepEqual([headers['content-type'], response.status, response.body], ['application/json', 201, { a: [1] }])
      assert.ok(id && Math.abs(startedAt - before) < 60_000 && duration >= 0)
      assert.deepEqual([await entry.request.text(), await entry.request.text()], ['{"a":[1]}', '{"a":[1]}'])
      entry.body.a.push('changed')
    }
  })

  test('name each outcome, and keep what a real server sent, decoded', async (t) => {
    captureConsole(t, 'warn')
    const real = await loopback(t, (_, response) =>
      response
        .writeHead(200, { 'content-type': 'application/json', 'content-encoding': 'gzip' })
        .end(gzipSync('{"real":true}')),
    )
    const server = listening(t, [http.get('/through', passthrough), http.get('/broken', fault.reset)], {
      onUnhandledRequest: 'warn',
    })
    await (await fetch(`${real}/through`)).text()
    await text((await once(nodeHttp.get(`${real}/through`), 'response'))[0])
    await assert.rejects(fetch(`${API}/broken`))
    await (await fetch(`${real}/unknown`)).text()
    for (let count = 0; count < 4; count++) await server.waitForRequest()
    assert.deepEqual(
      server.requests().map(({ outcome, response }) => [outcome, response?.body]),
      [
        ['passthrough', { real: true }],
        ['passthrough', { real: true }],
        ['fault', undefined],
        ['unhandled', { real: true }],
      ],
    )
  })

  test('are filtered by handler, name, address or function', async (t) => {
    const one = http.get(`${API}/users/:id`, reply({}), { name: 'one' })
    const server = listening(t, [one, http.all('*', reply({}))])
    await ask('/users/1')
    await ask('/users?page=2')
    await post('/users/2', '{}')
    const paths = (filter) => server.requests(filter).map(({ url }) => url.slice(API.length))
    for (const filter of [one, 'one', 'GET /users/:id', `get ${API}/users/1`])
      assert.deepEqual(paths(filter), ['/users/1'])
    assert.deepEqual(paths('/users/:id'), ['/users/1', '/users/2'])
    assert.deepEqual([paths('GET /users?page=2'), paths('GET /users?page=3')], [['/users?page=2'], []])
    assert.deepEqual(
      paths(({ method }) => method === 'POST'),
      ['/users/2'],
    )
    assert.throws(() => paths('onee'), /No handler is named "onee". The names are \["one"\]/)
    server.resetHandlers()
    assert.deepEqual(paths(), [])
  })

  test('do not hold up a stream in either direction', async (t) => {
    const server = listening(t, [
      http.post(
        `${API}/echo`,
        ({ request }) => new HttpResponse(request.body, { headers: { 'content-type': 'text/plain' } }),
      ),
    ])
    const { readable, writable } = new TextEncoderStream()
    const writer = writable.getWriter()
    const reader = (await post('/echo', readable, {})).body.pipeThrough(new TextDecoderStream()).getReader()
    for (const word of ['ping', 'pong']) {
      writer.write(word)
      assert.equal((await reader.read()).value, word)
    }
    assert.equal(server.requests()[0].duration, undefined)
    await writer.close()
    const { body, response } = await server.waitForRequest('POST /echo')
    assert.deepEqual([body, response.body], ['pingpong', 'pingpong'])
  })
})

describe('bounds', () => {
  test('a long body is cut and flagged in the journal, and whole for everyone else', async (t) => {
    const echo = http.post(`${API}/echo`, async ({ request }) => HttpResponse.text(await request.text()))
    const server = listening(t, [echo], { journal: { maxBodyBytes: 10 } })
    const long = JSON.stringify('x'.repeat(50))
    for (const body of [long, new Response(long).body, '"exactly_"']) {
      assert.equal(await (await post('/echo', body)).text(), typeof body === 'string' ? body : long)
    }
    const cut = ['"xxxxxxxxx', true, '"xxxxxxxxx', true]
    assert.deepEqual(
      server.requests().map(({ body, truncated, response }) => [body, truncated, response.body, response.truncated]),
      [cut, cut, ['exactly_', undefined, '"exactly_"', undefined]],
    )
  })

  test('old entries are dropped and counted, and verify still knows all', async (t) => {
    captureConsole(t, 'error')
    const server = listening(t, [http.get(`${API}/n/:n`, reply('ok'), { times: 1200 })])
    await assert.rejects(ask('/missed'))
    for (let n = 0; n < 1200; n++) await fetch(`${API}/n/${n}`)
    const entries = server.requests()
    assert.deepEqual([entries.length, entries.dropped, entries[0].params.n], [1000, 201, '200'])
    assert.throws(server.verify, {
      message: /^\[mockloom\] 1 request had no handler\.\n\n… and 1 that the journal has dropped/,
    })
  })

  test('all bodies together stay within their limit', async (t) => {
    const server = listening(t, [http.post('*', reply('y'.repeat(100)))], { journal: { maxTotalBytes: 1000 } })
    for (let n = 0; n < 10; n++) await post('/', 'x'.repeat(200), {})
    assert.deepEqual([server.requests().length, server.requests().dropped], [3, 7])
    assert.throws(() => setupServer().listen({ journal: { maxEntries: -1 } }), /journal\.maxEntries is -1/)
  })
})

describe('waitForRequest', () => {
  test('gives each match once, oldest first, whether it came before or comes after', async (t) => {
    const server = listening(t, [http.get('/n/:n', reply('ok'))])
    await ask('/n/1')
    const waits = [1, 2, 3].map(() => server.waitForRequest('GET /n/:n', { timeout: Infinity }))
    await ask('/n/2')
    await ask('/n/3')
    assert.deepEqual(
      (await Promise.all(waits)).map(({ params }) => params.n),
      ['1', '2', '3'],
    )
  })

  test('times out in real time, and lists what did arrive', async (t) => {
    const server = listening(t, [http.get('/a', reply('ok')), http.get('/slow', () => new Promise(() => {}))])
    await assert.rejects(server.waitForRequest('GET /a', { timeout: 1 }), /No request arrived at all/)
    await ask('/a')
    await server.waitForRequest('GET /a')
    ask('/slow').catch(() => {})
    const clock = FakeTimers.install({ toFake: ['setTimeout', 'Date'] })
    t.after(() => clock.uninstall())
    await assert.rejects(server.waitForRequest('GET /a', { timeout: 20 }), {
      message:
        '[mockloom] Waited 20 ms for GET /a. These requests did arrive:\n\n' +
        `  • GET ${API}/a  (mocked, 200, already waited for)\n  • GET ${API}/slow  (mocked, still running)`,
    })
  })
})

describe('scopes', () => {
  test('have their own overrides, uses and journal, on top of their parent as it changes', async (t) => {
    const server = listening(t, [http.get('/who', reply('first'), { times: 1 }), http.get('/who', reply('root'))])
    const [a, b] = [server.scope(), server.scope()]
    a.use(http.get('/who', reply('a')))
    assert.deepEqual(
      [await ask('/who', a.headers), await ask('/who', b.headers), await ask('/who', b.headers), await ask('/who')],
      ['a', 'first', 'root', 'first'],
    )
    assert.deepEqual(
      [a, b, server].map((network) => network.requests().length),
      [1, 2, 1],
    )
    assert.throws(a.verify, /expected 1 request, received 0/)
    b.verify()
    server.use(http.get('/who', reply('later')))
    assert.deepEqual([await ask('/who', b.headers), await ask('/who', a.scope().headers)], ['later', 'a'])
  })

  test('a request for a closed scope fails, and reaches no real server', async (t) => {
    let reached = 0
    const real = await loopback(t, (_, response) => response.end(String(++reached)))
    const scope = listening(t, [], { onUnhandledRequest: 'bypass' }).scope()
    const inner = scope.scope()
    scope.close()
    for (const { headers } of [scope, inner]) {
      await assert.rejects(fetch(real, { headers }), (error) =>
        /scope that has closed/.test(`${error.message} ${error.cause?.message}`),
      )
    }
    assert.equal(reached, 0)
  })

  test('a boundary sees its own requests, and the server sees all', async (t) => {
    const server = listening(t, [http.get('*', reply('ok'))])
    const inside = server.boundary(async (path) => {
      await ask(path)
      return server.requests().map(({ url }) => url)
    })
    assert.deepEqual(await Promise.all([inside('/a'), inside('/b')]), [[`${API}/a`], [`${API}/b`]])
    assert.equal(server.requests().length, 2)
  })
})

test('the ESM and the CommonJS build share one hub, and each takes the handlers of the other', async (t) => {
  const require = createRequire(import.meta.url)
  const realFetch = fetch
  const older = listening(t, [
    require('mockloom').http.post('/old', async ({ request }) => HttpResponse.text(await request.text())),
  ])
  const newer = require('mockloom/node').setupServer(
    http.get('/new', reply('new'), { headers: { accept: require('mockloom').match.any } }),
  )
  newer.listen({ onUnhandledRequest: 'error' })
  assert.deepEqual([await (await post('/old', 'old')).text(), await ask('/new')], ['old', 'new'])
  assert.deepEqual([older.requests().length, newer.requests().length], [1, 1])
  newer.verify()
  older.close()
  assert.equal(await ask('/new'), 'new')
  newer.close()
  assert.equal(fetch, realFetch)
})

describe('what the journal could not keep', () => {
  test('text that is cut within a character is still text, and bytes are still bytes', async (t) => {
    const server = listening(t, [http.post(`${API}/a`, reply())], { journal: { maxBodyBytes: 5 } })
    await post('/a', 'éééé', {})
    await post('/a', 'abcdefg', { 'content-type': 'application/octet-stream' })
    assert.deepEqual(
      server.requests().map(({ body }) => body),
      ['éé', new TextEncoder().encode('abcde')],
    )
  })

  test('with no room at all, an entry that is waited for flags both its bodies', async (t) => {
    const server = listening(t, [http.post(`${API}/a`, reply('b'))], { journal: { maxEntries: 0 } })
    const [entry] = await Promise.all([server.waitForRequest('* /a'), post('/a', '1')])
    assert.deepEqual([entry.body, entry.truncated, entry.response.truncated], [undefined, true, true])
  })

  test('a request that was running at a reset does not satisfy a later wait', async (t) => {
    let answer
    const held = () => new Promise((resolve) => (answer = () => resolve(HttpResponse.text('late'))))
    const server = listening(t, [http.get(`${API}/old`, held), http.get(`${API}/new`, reply())])
    const old = ask('/old')
    await new Promise((resolve) => server.events.once('request:start', resolve))
    server.resetHandlers()
    const next = server.waitForRequest()
    answer()
    await old
    await ask('/new')
    assert.equal((await next).url, `${API}/new`)
  })

  test('a scope that was made before listen() has its limits', async (t) => {
    const server = setupServer(http.get(`${API}/a`, reply()))
    const scope = server.scope()
    server.listen({ journal: { maxEntries: 1 } })
    t.after(server.close)
    await Promise.all([ask('/a', scope.headers), ask('/a', scope.headers)])
    assert.deepEqual([scope.requests().length, scope.requests().dropped], [1, 1])
  })
})
