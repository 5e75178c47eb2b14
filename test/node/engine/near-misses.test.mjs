import assert from 'node:assert/strict'
import { test } from 'node:test'
import axios from 'axios'
import { http, match, reply } from 'mockloom'
import { captureConsole, listening, loopback } from '../../support/servers.mjs'

const SHOP = 'https://shop.test'
const withoutSites = (text) => text.replace(/ {2}\(\S+:\d+\)/g, '')

/** What `verify()` says of the nearest handlers after this request has missed. */
async function explain(t, handlers, ...requests) {
  captureConsole(t, 'error')
  const server = listening(t, handlers)
  for (const [url, init] of requests) await fetch(url, init).catch(() => {})
  try {
    server.verify()
  } catch ({ message }) {
    return withoutSites(message.slice(message.indexOf('Nearest')).replace(/^ {4}/gm, ''))
  } finally {
    server.close()
  }
  assert.fail('verify() did not throw')
}

test('the warning, the error and verify() all show just the parts that differ, and where the handler is', async (t) => {
  const logged = captureConsole(t, 'error')
  const conditions = {
    name: 'addItem',
    query: { dry: 'no' },
    headers: { authorization: /^Bearer / },
    body: { item: { sku: 'A1', count: match.number } },
  }
  const line = Number(/:(\d+):\d+\)?$/.exec(new Error().stack.split('\n')[1])[1]) + 1
  const handler = http.post(`${SHOP}/carts/:id/items`, reply({}), conditions)
  const server = listening(t, [http.get(`${SHOP}/products`, reply([])), handler])
  const failure = await axios
    .post(
      `${SHOP}/cart/7/items?dry=yes`,
      { item: { sku: 'A1', count: '2' } },
      { headers: { authorization: 'Basic c2VjcmV0' }, proxy: false },
    )
    .catch((error) => error)

  const block = `addItem: POST ${SHOP}/carts/:id/items  (test/node/engine/near-misses.test.mjs:${line})
  path segment 1        expected  "carts"
                        received  "cart"
  query dry             expected  "no"
                        received  "yes"
  header authorization  expected  /^Bearer /
                        received  "Basic ••••••"
  body.item.count       expected  typeOf("number")
                        received  "2"`
  const indented = (by) => block.replace(/^/gm, ' '.repeat(by))
  assert.match(
    logged[0],
    /^\[MSW\] Error: intercepted a request without a matching request handler:\n\n {2}• POST https:\/\/shop\.test\/cart\/7/,
  )
  for (const text of [logged[0], failure.message]) assert.ok(text.endsWith(`Nearest handler:\n\n${indented(2)}`), text)
  assert.throws(server.verify, {
    message: `[mockloom] 1 request had no handler.\n\n• POST ${SHOP}/cart/7/items?dry=yes\n\n  Nearest handler:\n\n${indented(4)}`,
  })
})

test('a warning explains a request that goes out', async (t) => {
  const warned = captureConsole(t, 'warn')
  const real = await loopback(t, (_, response) => response.end('real'))
  listening(t, [http.get(`${real}/users`, reply([]))], { onUnhandledRequest: 'warn' })
  assert.equal(await (await fetch(`${real}/user`)).text(), 'real')
  assert.match(warned[0], /^\[MSW\] Warning: intercepted[^]*expected {2}"users"/)
})

test('method, origin, a longer path and an expression', async (t) => {
  const lines = async (handler, url, init) =>
    (await explain(t, [handler], [url, init]))
      .split('\n')
      .slice(3)
      .map((text) => text.trim().replace(/ +/g, ' '))
  const users = http.get(`${SHOP}/users/:id`, reply({}))
  assert.deepEqual(await lines(users, `${SHOP}/users/1`, { method: 'PUT' }), ['method expected GET', 'received PUT'])
  assert.deepEqual(await lines(users, 'http://shop.test/users/1'), [
    `origin expected ${SHOP}`,
    'received http://shop.test',
  ])
  assert.deepEqual(await lines(users, `${SHOP}/api/users/1`), ['path expected /users/:id', 'received /api/users/1'])
  assert.deepEqual(await lines(http.get(/\/users\/\d+$/, reply({})), `${SHOP}/users/me`), [
    'URL expected /\\/users\\/\\d+$/',
    `received ${SHOP}/users/me`,
  ])
})

test('a handler that matched but was used up, returned nothing or was refused by its predicate', async (t) => {
  const jobs = [`${SHOP}/jobs`]
  assert.match(
    await explain(t, [http.get('/jobs', reply([]), { once: true })], jobs, jobs),
    /GET \/jobs\n {2}matches, but it is used up: it answers once$/,
  )
  assert.match(await explain(t, [http.get('/jobs', reply([]), { times: 2 })], jobs, jobs, jobs), /it answers 2 times$/)
  assert.match(await explain(t, [http.get('/jobs', () => {})], jobs), /matches, but its resolver returned nothing$/)
  let calls = 0
  assert.match(await explain(t, [http.get(() => ++calls < 0, reply([]))], jobs), /its predicate returned false$/)
  assert.equal(calls, 1)
})

test('the nearest of 10,000 handlers comes first, and each is looked at no more than once', async (t) => {
  let looks = 0
  const query = { page: () => ++looks }
  const handlers = Array.from({ length: 10_000 }, (_, n) =>
    http.get(`${SHOP}/area-${n % 100}/thing-${n}/:id`, reply({}), { query }),
  )
  const text = await explain(t, handlers, [`${SHOP}/area-21/things-7321/5`])
  assert.match(text, /^Nearest handlers?:\n\nGET https:\/\/shop\.test\/area-21\/thing-7321\/:id\n {2}path segment 2/)
  assert.ok(text.match(/^GET /gm).length <= 3 && looks <= 2 * handlers.length)
})

test('credentials are masked on both sides, and control characters stay text', async (t) => {
  const headers = {
    authorization: 'Bearer wanted-secret',
    cookie: 'sid=wanted-secret',
    'x-api-key': 'wanted-secret',
    'x-plain': 'a',
  }
  const sent = {
    authorization: 'Bearer sent-secret',
    cookie: 'sid=sent-secret; theme=sent-secret',
    'x-api-key': 'sent-secret',
    'x-plain': 'b',
  }
  const text = await explain(
    t,
    [http.get('/a', reply({}), { headers, query: { q: 'x' } })],
    [`${SHOP}/a?q=%1b[2J%0a%c2%9b`, { headers: sent }],
  )
  assert.doesNotMatch(text, /secret|[^\P{Cc}\n]/u)
  assert.match(text, /"Bearer ••••••" \(another value\)[^]*"sid=••••••; theme=••••••"[^]*received {2}"b"/)
  const whole = await explain(
    t,
    [http.get('/a', reply({}), { headers: () => false })],
    [`${SHOP}/a`, { headers: sent }],
  )
  assert.doesNotMatch(whole, /secret/)
})

test('a miss whose body never ends is still reported', async (t) => {
  const body = new ReadableStream({ start: (controller) => controller.enqueue(new Uint8Array(1)) })
  const text = await explain(
    t,
    [http.post('/uploads', reply({}), { body: 'x' })],
    [`${SHOP}/upload`, { method: 'POST', body, duplex: 'half' }],
  )
  assert.match(text, /expected {2}"uploads"\n +received {2}"upload"$/)
})

test('verify() counts repeats and unused times', async (t) => {
  captureConsole(t, 'error')
  const server = listening(t, [
    http.get('/a', reply({}), { times: 2, name: 'a' }),
    http.get('/b', reply({}), { once: true }),
  ])
  for (const path of ['/a', '/c', '/c']) await fetch(SHOP + path).catch(() => {})
  assert.throws(server.verify, (error) => {
    const message = withoutSites(error.message)
    assert.match(
      message,
      /^\[mockloom\] 2 requests had no handler, and 1 handler had uses left\.\n\n• GET https:\/\/shop\.test\/c {2}\(2 times\)/,
    )
    return message.endsWith('• a: GET /a\n  expected 2 requests, received 1')
  })
})

test('verify() explains each different body that missed at one URL', async (t) => {
  const order = (sku) => [`${SHOP}/orders`, { method: 'POST', body: JSON.stringify({ sku }) }]
  const text = await explain(t, [http.post('/orders', reply({}), { body: { sku: 'a' } })], order('b'), order('c'))
  assert.match(text, /received {2}"b"[^]*received {2}"c"/)
})

test('a segment that differs only in case is no difference', async (t) => {
  const report = await explain(t, [http.get(`${SHOP}/Users/:id/posts`, reply())], [`${SHOP}/users/1/post`])
  assert.deepEqual(report.match(/path segment \d/g), ['path segment 3'])
})

test('two long texts are shown where they part', async (t) => {
  const start = 'x'.repeat(300)
  const handler = http.post(`${SHOP}/a`, reply(), { body: `${start}one` })
  const report = await explain(t, [handler], [`${SHOP}/a`, { method: 'POST', body: `${start}two` }])
  assert.match(report, /expected {2}…"x{30}one"\n +received {2}…"x{30}two"$/)
})

test('verify() says when a handler came too late', async (t) => {
  captureConsole(t, 'error')
  const server = listening(t, [])
  await assert.rejects(fetch(`${SHOP}/a`))
  server.use(http.get(`${SHOP}/a`, reply()))
  assert.throws(server.verify, /GET https:\/\/shop.test\/a {2}\(.*\n +it was added after this request came$/)
})

test('verify() says which handler took the request that an unused one was for', async (t) => {
  const server = listening(t, [
    http.post(`${SHOP}/users`, reply(), { times: 1, body: { name: 'Ada' } }),
    http.all(`${SHOP}/*`, reply(), { name: 'fallback' }),
  ])
  await fetch(`${SHOP}/users`, { method: 'POST', body: '{"name":"Bob"}' })
  await fetch(`${SHOP}/other`)
  assert.throws(server.verify, ({ message }) => {
    assert.deepEqual(withoutSites(message).split('\n').slice(2), [
      `• POST ${SHOP}/users`,
      '  expected 1 request, received 0',
      `  POST ${SHOP}/users went to fallback: ALL ${SHOP}/*`,
      '    body.name  expected  "Ada"',
      '               received  "Bob"',
    ])
    return true
  })
})
