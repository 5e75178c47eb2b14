// What only a connection can show: pooling, 100 Continue, proxies, HTTP/2, and the context of each request.
import assert from 'node:assert/strict'
import { once } from 'node:events'
import nodeHttp, { get } from 'node:http'
import http2, { connect as connectHttp2 } from 'node:http2'
import https from 'node:https'
import net from 'node:net'
import { Readable } from 'node:stream'
import { buffer, text } from 'node:stream/consumers'
import { test } from 'node:test'
import { setImmediate as turn } from 'node:timers/promises'
import tls from 'node:tls'
import FakeTimers from '@sinonjs/fake-timers'
import KeepAliveAgent from 'agentkeepalive'
import axios from 'axios'
import NodeForm from 'form-data'
import got from 'got'
import { HttpProxyAgent } from 'http-proxy-agent'
import { HttpsProxyAgent } from 'https-proxy-agent'
import { http, HttpResponse, passthrough, reply } from 'mockloom'
import { setupServer } from 'mockloom/node'
import superagent from 'superagent'
import * as undici from 'undici'
import { tls as certificate } from '../../support/contract/certificate.mjs'
import { clients, http2Request, nodeRequest, savedFetch } from '../../support/contract/node-clients.mjs'
import { nodeRoutes, startRealServer } from '../../support/contract/real-server.mjs'
import { contractHandlers, everyByte, fingerprint } from '../../support/contract/routes.mjs'
import { captureConsole, listening } from '../../support/servers.mjs'

const routes = contractHandlers(http, ['http://api.test', 'https://api.test'], nodeRoutes)
const whereAmI = http.all('*/where', ({ request }) => HttpResponse.text(`${request.method} ${request.url}`))
const bodyOf = async (answer) => String((await answer).body)

async function realServer(t, options) {
  const real = await startRealServer({ listener: (_, answer) => answer.end('real'), ...options })
  t.after(() => real.close())
  return real
}

function sessionTo(t, origin, options) {
  const session = connectHttp2(origin, options)
  t.after(() => session.destroy())
  return session
}

test('every way of making a ClientRequest is caught', async (t) => {
  listening(t, [whereAmI])
  const never = () => assert.fail('A mocked request must not dial.')
  const requests = {
    'http://api.test/where': [
      get('http://api.test/where'),
      get({ host: 'api.test', path: '/where', agent: false }),
      get({ hostname: 'API.test', port: '80', path: '/where', headers: ['Host', 'elsewhere.test'] }),
      get('http://api.test/where', { createConnection: never }),
      get('http://api.test/where', { agent: { addRequest: never } }),
      new nodeHttp.ClientRequest('http://api.test/where').end(),
    ],
    'https://api.test:8443/where': [
      https.get('https://user:secret@api.test:8443/where'),
      https.get({ host: 'api.test:8443', path: '/where' }),
    ],
    'http://[::1]:8080/where': [get('http://[::1]:8080/where')],
    'http://api.test//other.test/where': [get({ host: 'api.test', path: '//other.test/where' })],
  }
  await Promise.all(
    Object.entries(requests).flatMap(([url, list]) =>
      list.map(async (request) => assert.equal(await text((await once(request, 'response'))[0]), `GET ${url}`)),
    ),
  )
})

test('a host that no URL can hold does not get out', async (t) => {
  listening(t, [whereAmI])
  const place = async (options) => text((await once(get({ ...options, path: '/where' }), 'response'))[0])
  assert.equal(await place({ host: '::1%lo', port: 8080 }), 'GET http://[::1]:8080/where')
  assert.equal(await place({ host: 'unix:', socketPath: 'absent.sock' }), 'GET http://localhost/where')
})

test("an agent's limit applies though it is set late", async (t) => {
  listening(t, [whereAmI])
  const agent = new nodeHttp.Agent()
  await nodeRequest('http://api.test/where', { agent })
  agent.maxSockets = 1
  const events = []
  const requests = [1, 2].map(() => get('http://api.test/where', { agent }).on('socket', () => events.push('socket')))
  await Promise.all(
    requests.map((sent) => once(sent, 'response').then(([answer]) => events.push('response') && text(answer))),
  )
  assert.deepEqual(events, ['socket', 'response', 'socket', 'response'])
})

test("a method that Node's server does not know is answered", async (t) => {
  listening(t, routes)
  for (const client of [clients['node:http'], clients.undici]) {
    const seen = JSON.parse(await bodyOf(client('http://api.test/echo', { method: 'LIST', body: 'all' })))
    assert.deepEqual([seen.method, seen.body], ['LIST', 'all'])
  }
})

test('a socket goes through the events of a real one, and looks like one', async (t) => {
  const real = await realServer(t, { kind: 'https', tls: certificate })
  const observe = async (url) => {
    const events = []
    const agent = new https.Agent({ ca: certificate.cert, family: 4 })
    const request = https.get(url, { agent })
    const [socket] = await once(request, 'socket')
    const facts = [socket.connecting, socket instanceof tls.TLSSocket, socket.encrypted, request.agent === agent]
    for (const event of ['lookup', 'connect', 'secureConnect']) socket.once(event, () => events.push(event))
    const [response] = await once(request, 'response')
    facts.push(socket.authorized, socket.remoteAddress, socket.remotePort, socket.servername, socket.getProtocol())
    await Promise.all([text(response), once(socket, 'close')])
    return { events, facts }
  }
  const url = `https://localhost:${real.port}/where`
  const expected = await observe(url)
  listening(t, [whereAmI])
  assert.deepEqual(await observe(url), expected)
})

test('an agent keeps its sockets alive, limits them, and destroys them', async (t) => {
  listening(t, routes)
  for (const agent of [new nodeHttp.Agent({ keepAlive: true, maxSockets: 1 }), new KeepAliveAgent({ maxSockets: 1 })]) {
    const parallel = await Promise.all([1, 2, 3].map(() => nodeRequest('http://api.test/text', { agent })))
    await turn()
    const later = await nodeRequest('http://api.test/text', { agent })
    assert.equal(new Set([...parallel, later].map(({ socket }) => socket)).size, 1)
    assert.equal(later.request.reusedSocket, true)

    const pending = get('http://api.test/pending/agent', { agent })
    await once(pending, 'socket')
    agent.destroy()
    assert.equal((await once(pending, 'error'))[0].code, 'ECONNRESET')
  }
})

test("an agent's timeout runs out as it does against a silent server", async (t) => {
  const real = await realServer(t, { listener() {} })
  const observe = async (url) => {
    const reported = get(url, { agent: new nodeHttp.Agent({ timeout: 10 }) }).on('error', () => {})
    await once(reported, 'timeout')
    const [{ code, timeout }] = await once(get(url, { agent: new KeepAliveAgent({ timeout: 10 }) }), 'error')
    const facts = [reported.destroyed, code, timeout]
    reported.destroy()
    return facts
  }
  const expected = await observe(real.origin)
  listening(t, routes)
  assert.deepEqual(await observe('http://api.test/pending/timeout'), expected)
})

test('handlers apply from listen() to close(), over connections that were pooled earlier', async (t) => {
  const plain = await realServer(t)
  const secure = await realServer(t, { kind: 'https', tls: certificate })
  const modern = await realServer(t, { kind: 'h2', tls: certificate })
  const agent = new nodeHttp.Agent({ keepAlive: true })
  const pool = new undici.Client(secure.origin, { connect: { ca: certificate.cert } })
  const modernPool = new undici.Client(modern.origin, { allowH2: true, connect: { ca: certificate.cert } })
  const session = sessionTo(t, modern.origin, { ca: certificate.cert })
  t.after(() => Promise.all([agent.destroy(), pool.destroy(), modernPool.destroy()]))
  const ask = async (path) => [
    await bodyOf(nodeRequest(plain.origin + path, { agent })),
    await (await savedFetch(plain.origin + path)).text(),
    await (await pool.request({ method: 'GET', path })).body.text(),
    await (await modernPool.request({ method: 'GET', path })).body.text(),
    await bodyOf(http2Request(session, path)),
  ]
  const all = (word) => Array(5).fill(word)

  assert.deepEqual(await ask('/who'), all('real'))
  for (let round = 0; round < 2; round++) {
    await turn()
    const server = setupServer(http.get('*/who', reply('mock')))
    server.listen({ onUnhandledRequest: 'bypass' })
    try {
      assert.deepEqual(
        [await ask('/who'), await ask('/other'), await ask('/who')],
        [all('mock'), all('real'), all('mock')],
      )
      assert.equal(server.requests().length, 15)
    } finally {
      server.close()
    }
    assert.deepEqual(await ask('/who'), all('real'))
  }
})

test('a boundary holds for each request, also on a shared connection', async (t) => {
  const server = listening(t, [])
  const agent = new nodeHttp.Agent({ keepAlive: true, maxSockets: 1 })
  const pool = new undici.Client('http://api.test')
  const limited = new undici.Pool('http://api.test', { connections: 1 })
  const session = sessionTo(t, 'http://api.test')
  t.after(() => Promise.all([pool.destroy(), limited.destroy()]))
  // Pools' queues are watched from the first connection on.
  server.use(whereAmI)
  await clients.undici('http://api.test/where')
  const run = server.boundary(async (name) => {
    server.use(http.get('http://api.test/mine', reply(name)))
    return Promise.all([
      bodyOf(nodeRequest('http://api.test/mine', { agent })),
      ...[pool, limited].map((one) => one.request({ method: 'GET', path: '/mine' }).then(({ body }) => body.text())),
      bodyOf(http2Request(session, '/mine')),
      ...Object.values(clients).map((client) => bodyOf(client('http://api.test/mine'))),
    ])
  })
  for (const names of ['abc', 'def']) {
    const answers = await Promise.all([...names].map(run))
    assert.deepEqual(
      answers.map((list) => [...new Set(list)].join()),
      [...names],
    )
  }
})

test('100 Continue comes once, mocked or passed through', async (t) => {
  const real = await realServer(t, { listener: (message, answer) => message.pipe(answer) })
  listening(t, routes, { onUnhandledRequest: 'bypass' })
  for (const url of ['http://api.test/mirror', real.origin]) {
    const request = nodeHttp.request(url, { method: 'PUT', headers: { expect: '100-continue', 'content-length': 5 } })
    let continues = 0
    request.on('continue', () => continues++ === 0 && request.end('bytes'))
    const [response] = await once(request, 'response')
    assert.deepEqual([await text(response), continues], ['bytes', 1])
  }
})

test('multipart uploads arrive byte for byte', async (t) => {
  listening(t, routes)
  const bytes = Buffer.from(everyByte(300_000))
  const expected = [['file', ['a.bin', 'application/octet-stream', fingerprint(bytes)]]]
  const form = new NodeForm()
  form.append('file', Readable.from([bytes.subarray(0, 999), bytes.subarray(999)]), 'a.bin')
  assert.deepEqual((await axios.post('http://api.test/form', form, { proxy: false })).data, expected)
  assert.deepEqual((await superagent.post('http://api.test/form').attach('file', bytes, 'a.bin')).body, expected)
})

test('an upload waits for a handler that does not read, and can finish once it is answered', async (t) => {
  let answer
  listening(t, [http.put('http://api.test/slow', () => new Promise((resolve) => (answer = resolve)))])
  const chunk = Buffer.alloc(64 * 1024)
  const request = nodeHttp.request('http://api.test/slow', { method: 'PUT' })
  let taken = 0
  const sendNext = () => request.write(chunk, () => ++taken < 200 && !request.writableEnded && sendNext())
  sendNext()
  for (let turns = 0; turns < 600; turns++) await turn()
  assert.ok(taken < 50, `${taken} chunks were taken`)
  request.end(Buffer.alloc(8 * 1024 * 1024))
  answer(HttpResponse.text('enough'))
  const [[response]] = await Promise.all([once(request, 'response'), once(request, 'finish')])
  assert.equal(await text(response), 'enough')
})

test('a download goes on when its client reads in the tick in which a chunk is written', async (t) => {
  const chunk = () => new Uint8Array(40_000)
  let feed
  listening(t, [
    http.get('http://api.test/feed', () => new Response(new ReadableStream({ start: (given) => void (feed = given) }))),
  ])
  // One of these leads fills the client's buffers exactly.
  for (let lead = 1; lead <= 8; lead++) {
    const [response] = await once(get('http://api.test/feed'), 'response')
    for (let sent = 0; sent < lead; sent++) {
      feed.enqueue(chunk())
      for (let turns = 0; turns < 3; turns++) await turn()
    }
    const first = response.read()
    feed.enqueue(chunk())
    feed.enqueue(chunk())
    feed.close()
    assert.equal(first.length + (await buffer(response)).length, (lead + 2) * 40_000)
  }
})

test('an upload that is aborted fails the read in the handler', async (t) => {
  let failed
  const failure = new Promise((resolve) => (failed = resolve))
  const request = { current: undefined }
  listening(t, [
    http.put('http://api.test/up', async (info) => {
      request.current.destroy()
      await info.request.text().catch((error) => failed([error.message, info.request.signal.aborted]))
      return new Response(null)
    }),
  ])
  request.current = nodeHttp.request('http://api.test/up', { method: 'PUT' }).on('error', () => {})
  request.current.write('part')
  assert.deepEqual(await failure, ['aborted', true])
})

test('a cookie stays with the client that got it', async (t) => {
  listening(t, [
    http.post('http://api.test/login', reply({}, { headers: { 'set-cookie': 'sid=1; Path=/' } })),
    http.get('http://api.test/me', ({ cookies }) => HttpResponse.json(cookies)),
  ])
  const member = superagent.agent()
  await member.post('http://api.test/login')
  assert.deepEqual(
    [(await member.get('http://api.test/me')).body, (await superagent.get('http://api.test/me')).body],
    [{ sid: '1' }, {}],
  )
})

test('every client is answered while timers are faked', async (t) => {
  listening(t, routes)
  const clock = FakeTimers.install({
    toFake: ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval', 'setImmediate', 'clearImmediate', 'Date'],
  })
  try {
    for (const name of ['node:http', 'fetch', 'node-fetch', 'axios', 'superagent', 'undici']) {
      assert.equal(await bodyOf(clients[name]('http://api.test/mirror', { method: 'POST', body: name })), name)
    }
  } finally {
    clock.uninstall()
  }
})

test('a wrong Content-Length does not hang the client, and a head that HTTP cannot carry is a 500', async (t) => {
  const errors = captureConsole(t, 'error')
  listening(t, [
    http.get('http://api.test/short', reply('abc', { headers: { 'content-length': '9' } })),
    http.get('http://api.test/control', reply('abc', { headers: { 'x-bad': 'a\u0001b' } })),
    http.get('http://api.test/interim', () => new HttpResponse(null, { status: 103 })),
  ])
  await assert.rejects(nodeRequest('http://api.test/short'), { code: 'ECONNRESET' })
  assert.equal((await nodeRequest('http://api.test/control')).status, 500)
  assert.equal((await nodeRequest('http://api.test/interim')).status, 500)
  assert.match(errors.join(), /cannot be sent over HTTP.*x-bad.*103 is an interim status/)
})

test('a file name that is not ASCII, and an announced trailer, go with a Content-Length', async (t) => {
  const disposition = Buffer.from('attachment; filename="résumé-日本.pdf"').toString('latin1')
  const headers = { 'content-length': '1', 'content-disposition': disposition, trailer: 'x-sum' }
  const real = await realServer(t, {
    listener: (message, answer) => answer.end(message.headers['content-disposition']),
  })
  listening(t, [
    http.get('http://api.test/file', () => HttpResponse.text('a', { headers })),
    http.put(real.origin, () => passthrough()),
  ])
  const [response] = await once(get('http://api.test/file'), 'response')
  assert.deepEqual([response.headers['content-disposition'], await text(response)], [disposition, 'a'])
  const upload = await undici.request(real.origin, {
    method: 'PUT',
    body: 'a',
    headers: { 'content-disposition': disposition },
  })
  assert.equal(await upload.body.text(), disposition)
})

test('HTTP/2: parallel streams, bodies, repeats, streaming and cancellation', async (t) => {
  listening(t, [whereAmI, ...routes])
  for (const origin of ['https://api.test', 'http://api.test']) {
    const session = sessionTo(t, origin)
    await once(session, 'connect')
    const secure = origin.startsWith('https')
    assert.deepEqual([session.encrypted, session.alpnProtocol], [secure, secure ? 'h2' : 'h2c'])
    const [where, mirrored, repeated, empty] = await Promise.all([
      http2Request(session, '/where'),
      http2Request(session, '/mirror', { body: everyByte(300_000) }),
      http2Request(session, '/headers'),
      http2Request(session, '/status/204'),
    ])
    assert.deepEqual(
      [String(where.body), fingerprint(mirrored.body), repeated.headers['set-cookie'].length, empty.status],
      [`GET ${origin}/where`, fingerprint(everyByte(300_000)), 2, 204],
    )
    const feed = session.request({ ':path': `/feed/h2${secure}` })
    assert.equal(String(await once(feed, 'data')), 'first')
    feed.close(http2.constants.NGHTTP2_CANCEL)
    assert.equal(await bodyOf(http2Request(session, `/await/h2${secure}-cancelled`)), 'true')

    const pending = session.request({ ':path': `/pending/h2${secure}` })
    await http2Request(session, `/await/h2${secure}-arrived`)
    pending.close(http2.constants.NGHTTP2_CANCEL)
    assert.equal(await bodyOf(http2Request(session, `/await/h2${secure}-aborted`)), 'true')
  }
})

test('HTTP/2: a stream closes though its upload is never read', async (t) => {
  listening(t, routes)
  const stream = sessionTo(t, 'https://api.test').request({ ':method': 'PUT', ':path': '/ignore' })
  stream.end(Buffer.alloc(4 * 1024 * 1024))
  const [body] = await Promise.all([once(stream, 'data'), once(stream, 'close')])
  assert.deepEqual([String(body), stream.rstCode], ['unread', 0])
})

test('HTTP/2 through got, undici, superagent and axios', async (t) => {
  listening(t, [whereAmI])
  const url = 'https://api.test/where'
  const answer = await got(url, { http2: true, retry: { limit: 0 } })
  assert.deepEqual([answer.body, answer.httpVersion], [`GET ${url}`, '2.0'])
  assert.equal(await bodyOf(clients.undici(url, { dispatcher: new undici.Agent({ allowH2: true }) })), `GET ${url}`)
  assert.equal((await superagent.get(url).http2()).text, `GET ${url}`)
  assert.equal((await axios.get(url, { httpVersion: 2, proxy: false })).data, `GET ${url}`)
})

/** Each way of using a proxy, as `(url, proxy, ca)`. */
const proxied = {
  async axios(url, proxy, ca) {
    const { hostname: host, port } = new URL(proxy)
    return (await axios.get(url, { proxy: { protocol: 'http', host, port }, httpsAgent: new https.Agent({ ca }) })).data
  },
  'a proxy agent': (url, proxy, ca) =>
    bodyOf(nodeRequest(url, { ca, agent: new (url.startsWith('https') ? HttpsProxyAgent : HttpProxyAgent)(proxy) })),
  "undici's ProxyAgent": (url, uri, ca) =>
    bodyOf(clients.undici(url, { dispatcher: new undici.ProxyAgent({ uri, requestTls: { ca } }) })),
  "undici's ProxyAgent with no tunnel": (url, uri, ca) =>
    bodyOf(clients.undici(url, { dispatcher: new undici.ProxyAgent({ uri, requestTls: { ca }, proxyTunnel: false }) })),
}

async function realProxy(t) {
  const seen = []
  const proxy = await realServer(t, {
    listener(message, answer) {
      seen.push(message.url)
      answer.end('real')
    },
  })
  proxy.server.on('connect', (message, socket) => {
    seen.push(message.url)
    const target = net.connect(message.url.split(':')[1], '127.0.0.1', () => socket.write('HTTP/1.1 200 OK\r\n\r\n'))
    target
      .on('error', () => {})
      .pipe(socket)
      .on('error', () => {})
      .on('close', () => target.destroy())
      .pipe(target)
  })
  return { origin: proxy.origin, seen }
}

for (const [name, send] of Object.entries(proxied)) {
  test(`${name}: a mocked target needs no proxy`, async (t) => {
    const server = listening(t, [whereAmI])
    const urls = ['http://api.test/where', 'https://api.test/where', 'https://api.test:8443/where']
    for (const url of urls) assert.equal(await send(url, 'http://proxy.test:3128'), `GET ${url}`)
    assert.deepEqual(
      server.requests().map(({ url }) => url),
      urls,
    )
  })

  test(`${name}: a passthrough goes by the real proxy`, async (t) => {
    const proxy = await realProxy(t)
    const targets = [await realServer(t), await realServer(t, { kind: 'https', tls: certificate })]
    for (const target of targets) target.origin = target.origin.replace('127.0.0.1', 'localhost')
    const sendAll = async () => {
      for (const { origin } of targets) assert.equal(await send(`${origin}/x`, proxy.origin, certificate.cert), 'real')
      return proxy.seen.splice(0)
    }
    const unwatched = await sendAll()
    const server = listening(t, [http.get('*', passthrough)])
    assert.deepEqual(await sendAll(), unwatched)
    assert.deepEqual(
      server.requests().map(({ url }) => url),
      targets.map(({ origin }) => `${origin}/x`),
    )
  })
}

test('a tunnel that is made by hand reaches the handlers', async (t) => {
  listening(t, [whereAmI])
  const tunnel = async () =>
    (
      await once(
        nodeHttp.request({ host: 'proxy.test', port: 3128, method: 'CONNECT', path: 'api.test:443' }).end(),
        'connect',
      )
    )[1]
  assert.equal(
    await bodyOf(nodeRequest('https://api.test/where', { socket: await tunnel(), agent: false })),
    'GET https://api.test/where',
  )
  const socket = tls.connect({ socket: await tunnel(), servername: 'api.test' })
  socket.write('GET /where HTTP/1.1\r\nHost: api.test\r\nConnection: close\r\n\r\n')
  assert.match(await text(socket), /^HTTP\/1.1 200 OK.*GET https:\/\/api.test\/where$/s)
})
