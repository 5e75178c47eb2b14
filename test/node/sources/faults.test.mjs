// Each client must raise for a fault what it raises against a server that is really broken in that way.
import assert from 'node:assert/strict'
import { once } from 'node:events'
import http2 from 'node:http2'
import net from 'node:net'
import { after, test } from 'node:test'
import got from 'got'
import { fault, http, HttpResponse, reply, sequence, throttle } from 'mockloom'
import { serve } from 'mockloom/server'
import * as undici from 'undici'
import { clients, describeError, http2Request, nodeRequest } from '../../support/contract/node-clients.mjs'
import { listening } from '../../support/servers.mjs'

const BODY = 'x'.repeat(100)
const breakages = {
  reset: (socket) => socket.resetAndDestroy(),
  garbage: (socket) => socket.end('\0this is not HTTP\r\n\r\n'),
  hang() {},
  truncate: (socket) => socket.end(`HTTP/1.1 200 OK\r\ncontent-length: 100\r\n\r\n${BODY.slice(0, 10)}`),
  truncateStream: (socket) => socket.end('HTTP/1.1 200 OK\r\ntransfer-encoding: chunked\r\n\r\n3\r\nxxx\r\n'),
  hangUp: (socket) => socket.end(),
}
const broken = net.createServer((socket) =>
  socket.on('error', () => {}).once('data', (head) => breakages[/\/(\w+)/.exec(head)[1]](socket)),
)
await once(broken.listen(0, '127.0.0.1'), 'listening')
after(() => broken.close())
const brokenOrigin = `http://127.0.0.1:${broken.address().port}`

// A port that a connection of ours holds: nothing listens there, and no other test can take it.
const holder = net.connect({ port: broken.address().port, host: '127.0.0.1', localAddress: '127.0.0.1' })
await once(holder, 'connect')
after(() => holder.destroy())
const realUrl = (kind) =>
  kind === 'refused' ? `http://127.0.0.1:${holder.localPort}/refused` : `${brokenOrigin}/${kind}`

const resolvers = {
  reset: fault.reset,
  refused: fault.refused,
  garbage: fault.garbage,
  hang: fault.hang,
  truncate: () => fault.truncate(HttpResponse.text(BODY), 10),
  truncateStream: () => fault.truncate(new Response(new Blob([BODY]).stream()), 3),
}
const handlers = Object.entries({ ...resolvers, dns: fault.dns }).map(([kind, resolve]) =>
  http.get(`*/${kind}`, resolve),
)

const errorOf = (client, url) =>
  client(url, url.endsWith('/hang') ? { timeout: 20 } : {}).then(() => 'no error', describeError)

async function errorsOf(client, kinds, urlOf) {
  const errors = {}
  for (const kind of kinds) errors[kind] = await errorOf(client, urlOf(kind))
  return errors
}

for (const [name, client] of Object.entries(clients)) {
  const kinds = Object.keys(resolvers)

  test(`${name} meets a mocked fault as it meets a real one`, async (t) => {
    const real = await errorsOf(client, kinds, realUrl)
    assert.ok(!Object.values(real).includes('no error'))
    const server = listening(t, handlers)
    assert.deepEqual(await errorsOf(client, kinds, (kind) => `https://api.test/${kind}`), real)
    assert.ok(server.requests().every(({ outcome }) => outcome === 'fault'))

    // No test may ask a real name server, so this one is held to the shape of a refusal.
    const renamed = JSON.stringify(real.refused)
      .replaceAll('ECONNREFUSED', 'ENOTFOUND')
      .replaceAll('"connect"', '"getaddrinfo"')
    assert.equal(JSON.stringify(await errorOf(client, 'https://api.test/dns')), renamed)
  })

  test(`${name} keeps the errors of a broken server that it passes through to`, async (t) => {
    const real = await errorsOf(client, [...kinds, 'hangUp'], realUrl)
    listening(t, [], { onUnhandledRequest: 'bypass' })
    assert.deepEqual(await errorsOf(client, [...kinds, 'hangUp'], realUrl), real)
  })

  test(`${name} meets the port's faults as real ones`, async (t) => {
    const onPort = kinds.filter((kind) => kind !== 'refused')
    const server = await serve({ handlers, port: 0 })
    t.after(() => server.close())
    assert.deepEqual(
      await errorsOf(client, onPort, (kind) => `${server.url}/${kind}`),
      await errorsOf(client, onPort, realUrl),
    )
  })
}

test('errors name the place as Node does', async (t) => {
  listening(t, handlers)
  await assert.rejects(nodeRequest('https://api.test/refused'), {
    message: 'connect ECONNREFUSED api.test:443',
    port: 443,
  })
  await assert.rejects(nodeRequest('http://api.test/dns'), {
    message: 'getaddrinfo ENOTFOUND api.test',
    hostname: 'api.test',
  })
  await assert.rejects(fetch('http://api.test/reset'), { name: 'TypeError', message: 'fetch failed' })
})

test('an HTTP/2 session fails with the code', async (t) => {
  listening(t, handlers)
  for (const [kind, code] of Object.entries({ reset: 'ECONNRESET', refused: 'ECONNREFUSED', dns: 'ENOTFOUND' })) {
    const session = http2.connect('https://api.test')
    const [[error]] = await Promise.all([once(session, 'error'), assert.rejects(http2Request(session, `/${kind}`))])
    assert.equal(error.code, code)
  }
  const session = http2.connect('https://api.test')
  t.after(() => session.destroy())
  await assert.rejects(http2Request(session, '/truncate'), { code: 'ERR_HTTP2_STREAM_ERROR' })
})

test("clients' retry logic runs", async (t) => {
  const flaky = (path) =>
    http.get(`https://api.test/${path}`, sequence(fault.reset, fault.refused, fault.dns, reply('at last')))
  const server = listening(t, ['got', 'undici', 'fetch'].map(flaky))
  assert.equal(await got('https://api.test/got', { retry: { limit: 3, backoffLimit: 1, noise: 0 } }).text(), 'at last')
  const dispatcher = new undici.RetryAgent(new undici.Agent(), { minTimeout: 1, timeoutFactor: 1 })
  t.after(() => dispatcher.close())
  assert.equal(await (await undici.request('https://api.test/undici', { dispatcher })).body.text(), 'at last')
  assert.equal(await (await undici.fetch('https://api.test/fetch', { dispatcher })).text(), 'at last')
  assert.equal(server.requests().length, 12)
})

test('a truncated body delivers its first bytes, even to a reader that comes late', async (t) => {
  const server = listening(t, [
    ...handlers,
    http.get('https://api.test/none', () => fault.truncate(HttpResponse.text(BODY), 0)),
    http.get('https://api.test/all', () => fault.truncate(HttpResponse.text('abc'), 50)),
  ])
  for (const [path, length] of Object.entries({ truncate: 10, truncateStream: 3, none: 0, all: 3 })) {
    const response = await fetch(`https://api.test/${path}`)
    await server.waitForRequest(`GET /${path}`)
    let received = 0
    await assert.rejects(async () => {
      for await (const chunk of response.body) received += chunk.length
    }, /terminated/)
    assert.equal(received, length, path)
    await assert.rejects(nodeRequest(`https://api.test/${path}`), { code: 'ECONNRESET' })
  }
})

test('throttle spreads a body over time, for every source', async (t) => {
  listening(t, [http.get('https://api.test/slow', () => throttle(HttpResponse.text(BODY), { bytesPerSecond: 500 }))])
  await Promise.all(
    [clients.fetch, clients.axios].map(async (client) => {
      const started = performance.now()
      const { body, headers } = await client('https://api.test/slow')
      assert.deepEqual([String(body), headers['content-length']], [BODY, '100'])
      assert.ok(performance.now() - started >= 180)
    }),
  )
})

test('wrong arguments say what to write', () => {
  assert.throws(() => fault.truncate(new Response('a'), -1), /whole number from 0 up/)
  assert.throws(() => fault.truncate('text', 1), /needs a Response with a body/)
  assert.throws(() => throttle(new Response('a'), 2000), /bytesPerSecond: 2000/)
  assert.throws(() => throttle(fault.reset(), { bytesPerSecond: 1 }), /got a fault/)
})
