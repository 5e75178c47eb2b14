import assert from 'node:assert/strict'
import { once } from 'node:events'
import nodeHttp from 'node:http'
import http2 from 'node:http2'
import net from 'node:net'
import { text } from 'node:stream/consumers'
import { test } from 'node:test'
import { fault, http, HttpResponse, passthrough } from 'mockloom'
import { serve } from 'mockloom/server'
import { tls } from '../../support/contract/certificate.mjs'
import { http2Request, nodeRequest } from '../../support/contract/node-clients.mjs'
import { nodeRoutes } from '../../support/contract/real-server.mjs'
import { contractHandlers, everyByte, fingerprint } from '../../support/contract/routes.mjs'
import { captureConsole } from '../../support/servers.mjs'

const handlers = [
  http.get('/where', ({ request }) => HttpResponse.text(request.url)),
  http.get('/reset', fault.reset),
  http.get('/onward', passthrough),
  ...contractHandlers(http, [''], nodeRoutes),
]

async function served(t, options) {
  const server = await serve({ handlers, port: 0, ...options })
  t.after(() => server.close())
  return server
}

function sessionTo(t, { url }) {
  const session = http2.connect(url, { ca: tls.cert }).on('error', () => {})
  t.after(() => session.destroy())
  return session
}

function sendRaw({ port }, head) {
  const socket = net.connect(port, '127.0.0.1')
  socket.write(`${head}\r\nConnection: close\r\n\r\n`)
  return text(socket)
}

test('a certificate gives HTTPS and HTTP/2 on one port', async (t) => {
  const server = await served(t, { tls })
  assert.equal(String((await nodeRequest(`${server.url}/where`, { ca: tls.cert })).body), `${server.url}/where`)
  await assert.rejects(nodeRequest(`${server.url}/reset`, { ca: tls.cert }), { code: 'ECONNRESET' })

  const session = sessionTo(t, server)
  await assert.rejects(http2Request(session, '/reset'), { code: 'ERR_HTTP2_STREAM_ERROR' })
  assert.equal(String((await http2Request(session, '/where')).body), `${server.url}/where`)
  const { body } = await http2Request(session, '/mirror', {
    body: everyByte(300_000),
    headers: { expect: '100-continue' },
  })
  assert.equal(fingerprint(body), fingerprint(everyByte(300_000)))
})

test('the URL comes from the Host header, which must name a host', async (t) => {
  const server = await served(t)
  assert.match(await sendRaw(server, 'GET /where HTTP/1.1\r\nHost: shop.test:8080'), /http:\/\/shop.test:8080\/where$/)
  assert.match(await sendRaw(server, 'GET /where HTTP/1.0'), /http:\/\/localhost\/where$/)
  for (const host of ['a/b', 'a@b', 'a b', '[', 'a:port']) {
    assert.match(await sendRaw(server, `GET /where HTTP/1.1\r\nHost: ${host}`), /^HTTP\/1.1 400/, host)
  }
})

test('an offer to upgrade to h2c is an ordinary request', async (t) => {
  const { url } = await served(t)
  const headers = { connection: 'Upgrade, HTTP2-Settings', upgrade: 'h2c', 'http2-settings': '' }
  assert.equal(String((await nodeRequest(`${url}/mirror`, { method: 'POST', headers, body: 'kept' })).body), 'kept')
})

test('a passthrough is a 502 that says why', async (t) => {
  const { status, body } = await nodeRequest(`${(await served(t)).url}/onward`)
  assert.equal(status, 502)
  assert.match(String(body), /none behind it/)
})

test('a body or a head over its limit is refused', async (t) => {
  const logged = captureConsole(t, 'error')
  const limits = { maxBodyBytes: 1000, maxHeaderBytes: 2000 }
  const { url } = await served(t, limits)
  const post = (length) => nodeRequest(`${url}/echo`, { method: 'POST', body: Buffer.alloc(length) })
  assert.deepEqual([(await post(1000)).status, (await post(1001)).status], [200, 413])
  assert.equal((await nodeRequest(`${url}/echo`, { headers: { 'x-long': 'x'.repeat(3000) } })).status, 431)

  const endless = nodeHttp.request(`${url}/echo`, { method: 'POST' })
  endless.write(Buffer.alloc(5000))
  const waiting = nodeHttp.request(`${url}/echo`, {
    method: 'POST',
    headers: { expect: '100-continue', 'content-length': 5000 },
  })
  waiting.on('continue', () => assert.fail('The body must not be asked for.'))
  for (const [response] of await Promise.all([once(endless, 'response'), once(waiting, 'response')])) {
    assert.deepEqual([response.statusCode, /limit of 1000 bytes/.test(await text(response))], [413, true])
  }

  const session = sessionTo(t, await served(t, { ...limits, tls }))
  assert.equal((await http2Request(session, '/echo', { body: Buffer.alloc(5000) })).status, 413)
  assert.equal((await http2Request(session, '/echo', { headers: { 'x-long': 'x'.repeat(3000) } })).status, 431)
  assert.deepEqual(logged, [])
})

test('close() drops connections that are still open', async () => {
  const server = await serve({ handlers, port: 0 })
  const pending = assert.rejects(nodeRequest(`${server.url}/pending/port`), { code: 'ECONNRESET' })
  await nodeRequest(`${server.url}/await/port-arrived`)
  await server.close()
  await pending
})
