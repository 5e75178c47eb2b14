// What is not mocked is not harmed.
import assert from 'node:assert/strict'
import { execFile } from 'node:child_process'
import { hasSubscribers } from 'node:diagnostics_channel'
import { once } from 'node:events'
import nodeHttp from 'node:http'
import http2 from 'node:http2'
import https from 'node:https'
import net from 'node:net'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { test } from 'node:test'
import tls from 'node:tls'
import { promisify } from 'node:util'
import got from 'got'
import * as undici from 'undici'
import { tls as certificate } from '../../support/contract/certificate.mjs'
import { clients, describeError, http2Request, nodeRequest } from '../../support/contract/node-clients.mjs'
import { startRealServer } from '../../support/contract/real-server.mjs'
import { scratchFolder } from '../../support/packed.mjs'

const sessionPrototype = Object.getPrototypeOf(
  http2.connect('http://unused.test', { createConnection: () => new net.Socket() }).on('error', () => {}),
)

function patchable() {
  const holders = [
    net,
    tls,
    nodeHttp,
    https,
    http2,
    nodeHttp.ClientRequest.prototype,
    nodeHttp.Agent.prototype,
    net.Socket.prototype,
    sessionPrototype,
  ]
  return {
    members: holders.map((holder) => Object.getOwnPropertyDescriptors(holder)),
    globals: [fetch, Request, Response],
    subscribed: hasSubscribers('undici:client:beforeConnect'),
  }
}

const untouched = patchable()
const { bypass, http, HttpResponse, passthrough, reply } = await import('mockloom')
const { setupServer } = await import('mockloom/node')
const { captureConsole, listening } = await import('../../support/servers.mjs')
const afterImport = patchable()

const bodyOf = async (answer) => String((await answer).body)
const passingThrough = (t) => listening(t, [], { onUnhandledRequest: 'bypass' })

async function realServer(t, options) {
  const real = await startRealServer({ listener: (_, answer) => answer.end('real'), ...options })
  t.after(() => real.close())
  return real
}

test('importing patches nothing, and close() puts everything back', () => {
  assert.deepEqual(afterImport, untouched)
  const servers = [setupServer(), setupServer()]
  for (const server of servers) server.listen()
  servers[0].close()
  assert.notDeepEqual(patchable(), untouched)
  servers[1].close()
  assert.deepEqual(patchable(), untouched)
})

test('raw TCP, TLS and Unix sockets keep their bytes, events and errors', async (t) => {
  const greet = (socket) =>
    socket
      .on('error', () => {})
      .on('data', (line) => socket.end(`+${line}`))
      .write('READY\n')
  const path = join(scratchFolder(), 'raw.sock')
  const servers = [
    net.createServer(greet),
    tls.createServer({ ...certificate, ALPNProtocols: ['h2'] }, greet),
    net.createServer(greet),
  ]
  await Promise.all(
    servers.map((server, index) =>
      once(index === 2 ? server.listen(path) : server.listen(0, '127.0.0.1'), 'listening'),
    ),
  )
  t.after(() => servers.forEach((server) => server.close()))
  const [plainPort, securePort] = servers.map((server) => server.address().port)
  const talk = (socket) =>
    new Promise((resolve) => {
      const events = []
      for (const event of ['connect', 'secureConnect', 'end']) socket.on(event, () => events.push(event))
      socket
        .on('data', (bytes) => events.push(String(bytes)))
        .once('data', () => socket.write('GET / HTTP/1.1\r\n\r\n'))
      socket.on('error', ({ code }) => events.push(code)).on('close', () => resolve(events))
    })
  const talkToAll = () =>
    Promise.all(
      [
        net.connect(plainPort, '127.0.0.1'),
        net.createConnection(path),
        net.connect(`${path}.missing`),
        tls.connect(securePort, '127.0.0.1', { ca: certificate.cert, ALPNProtocols: ['h2'] }),
        tls.connect({ port: securePort, host: '127.0.0.1' }),
      ].map(talk),
    )
  const expected = await talkToAll()
  assert.deepEqual(expected[0], ['connect', 'READY\n', '+GET / HTTP/1.1\r\n\r\n', 'end'])
  const server = listening(t, [http.all('*', reply('mock'))])
  assert.deepEqual(await talkToAll(), expected)
  assert.equal(server.requests().length, 0)
})

test('HTTP over a Unix socket is mocked or passed through', async (t) => {
  const socketPath = join(scratchFolder(), 'http.sock')
  const real = nodeHttp.createServer((_, answer) => answer.end('real'))
  await once(real.listen(socketPath), 'listening')
  t.after(() => real.close())
  listening(t, [http.get('http://localhost/mocked', reply('mock'))], { onUnhandledRequest: 'bypass' })
  for (const [path, expected] of Object.entries({ mocked: 'mock', other: 'real' })) {
    const url = `http://localhost/${path}`
    assert.equal(await bodyOf(nodeRequest(url, { socketPath })), expected)
    assert.equal(
      await bodyOf(clients.undici(url, { dispatcher: new undici.Agent({ connect: { socketPath } }) })),
      expected,
    )
  }
})

test("a passthrough keeps the client's TLS options and their errors", async (t) => {
  const mutual = { ...certificate, ca: certificate.cert, requestCert: true, rejectUnauthorized: false }
  const listener = (message, answer) => answer.end(`client certificate: ${message.socket.authorized}`)
  const real = await realServer(t, { kind: 'h2', tls: { ...mutual, allowHTTP1: true }, listener })
  const senders = [
    (options) => nodeRequest(real.origin, { agent: false, ...options }),
    (options) => nodeRequest(real.origin, { agent: new https.Agent(options) }),
    (connect) => clients.undici(real.origin, { dispatcher: new undici.Agent({ connect }) }),
    (connect) => clients.undici(real.origin, { dispatcher: new undici.Agent({ connect, allowH2: true }) }),
    (options) =>
      new Promise((resolve, reject) => {
        const session = http2.connect(real.origin, options).on('error', reject)
        http2Request(session, '/')
          .then(resolve, () => {})
          .finally(() => session.close())
      }),
  ]
  const ca = certificate.cert
  const wrongName = (_, peer) => tls.checkServerIdentity('wrong.test', peer)
  const settings = [
    {},
    { ca },
    { rejectUnauthorized: false },
    { ca, ...certificate },
    { ca, checkServerIdentity: wrongName },
  ]
  const sendAll = () =>
    Promise.all(senders.map((send) => Promise.all(settings.map((one) => bodyOf(send(one)).catch(describeError)))))

  const expected = await sendAll()
  assert.deepEqual(
    expected[0].map((result) => result.code ?? result.slice(20)),
    ['DEPTH_ZERO_SELF_SIGNED_CERT', 'false', 'false', 'true', 'ERR_TLS_CERT_ALTNAME_INVALID'],
  )
  passingThrough(t)
  assert.deepEqual(await sendAll(), expected)

  const [response] = await once(https.get(real.origin, { ca }), 'response')
  assert.equal(response.resume().socket.getPeerCertificate().subject.CN, 'localhost')
})

test("a passthrough uses the client's agent, lookup and pool", async (t) => {
  const real = await realServer(t)
  passingThrough(t)
  let dialled = 0
  class CountingAgent extends nodeHttp.Agent {
    createConnection(...parameters) {
      dialled++
      return super.createConnection(...parameters)
    }
  }
  const agent = new CountingAgent({ keepAlive: true, maxSockets: 1 })
  const lookup = (_host, { all }, done) =>
    all ? done(null, [{ address: '127.0.0.1', family: 4 }]) : done(null, '127.0.0.1', 4)
  const send = () => bodyOf(nodeRequest(`http://localhost:${real.port}/`, { agent, lookup }))
  assert.deepEqual(await Promise.all([send(), send(), send()]), ['real', 'real', 'real'])
  assert.deepEqual([dialled, real.sockets.size], [1, 1])

  const pool = new undici.Client(real.origin)
  for (let count = 0; count < 3; count++) await (await pool.request({ method: 'GET', path: '/' })).body.text()
  await pool.close()
  assert.equal(real.sockets.size, 2)
})

test('a passthrough keeps raw headers, early hints and trailers, both ways', async (t) => {
  const real = await realServer(t, {
    async listener(message, answer) {
      const body = await text(message)
      answer.sendDate = false
      answer.writeEarlyHints({ link: '</a.css>; rel=preload' })
      answer.writeHead(299, 'Quite Fine', ['X-Case', 'one', 'x-case', 'two', 'Trailer', 'X-Sum'])
      answer.addTrailers({ 'X-Sum': '42' })
      answer.end(JSON.stringify([message.url, message.rawHeaders, message.rawTrailers, body]))
    },
  })
  const observe = async () => {
    const headers = { 'X-Many': ['one', 'two'], 'x-latin': 'café' }
    const request = nodeHttp.request(real.origin, { method: 'POST', path: '/a/../b?q="x"', headers, auth: 'a:b' })
    const hints = []
    request.on('information', ({ statusCode, headers: { link } }) => hints.push(statusCode, link))
    request.write('body')
    request.addTrailers({ 'X-Check': '7' })
    const [response] = await once(request.end(), 'response')
    return [
      hints,
      response.statusCode,
      response.statusMessage,
      response.rawHeaders,
      await text(response),
      response.rawTrailers,
    ]
  }
  const expected = await observe()
  passingThrough(t)
  assert.deepEqual(await observe(), expected)
})

test("a passthrough keeps a head that Node's server would refuse to write", async (t) => {
  const answers = [
    'HTTP/1.0 200 OK\r\n\r\nold',
    'HTTP/1.1 200 OK\r\nTransfer-Encoding: identity\r\n\r\nunframed',
    'HTTP/1.1 100 Continue\r\n\r\nHTTP/1.1 204 Unasked\r\nConnection: close\r\n\r\n',
    ...['Content-Disposition: inline; filename="\xc3\xa9\xe9"', 'Trailer: X-Sum', 'Set-Cookie: a=\x01'].map(
      (header) => `HTTP/1.1 200 OK\r\nConnection: close\r\nContent-Length: 1\r\n${header}\r\n\r\na`,
    ),
  ]
  const real = net.createServer((socket) =>
    socket.once('data', (head) => socket.end(answers[/\d/.exec(head)[0]], 'latin1')),
  )
  await once(real.listen(0, '127.0.0.1'), 'listening')
  t.after(() => real.close())
  const observe = async (_, index) => {
    const request = nodeHttp.get(`http://127.0.0.1:${real.address().port}/${index}`, { insecureHTTPParser: true })
    const interim = []
    const [response] = await once(
      request.on('information', ({ statusCode }) => interim.push(statusCode)),
      'response',
    )
    return [interim, response.httpVersion, response.statusMessage, response.rawHeaders, await text(response)]
  }
  const expected = await Promise.all(answers.map(observe))
  const server = listening(t, [], { onUnhandledRequest: 'bypass' })
  assert.deepEqual([await Promise.all(answers.map(observe)), server.requests().length], [expected, answers.length])
})

test('HTTP/2 passes through with its trailers and resets, and got falls back to HTTP/1', async (t) => {
  const real = await realServer(t, {
    kind: 'h2c',
    async listener(message, answer) {
      if (message.url === '/refuse')
        return message.stream.on('error', () => {}).close(http2.constants.NGHTTP2_ENHANCE_YOUR_CALM)
      answer.addTrailers({ 'grpc-status': '0' })
      answer.end(`${message.authority} ${message.headers.te} ${await text(message)}`)
    },
  })
  const old = await realServer(t, { kind: 'https', tls: certificate })
  const server = passingThrough(t)
  const session = http2.connect(real.origin)
  t.after(() => session.destroy())
  const { body, trailers } = await http2Request(session, '/', { body: 'ping', headers: { te: 'trailers' } })
  assert.deepEqual([String(body), trailers['grpc-status']], [`127.0.0.1:${real.port} trailers ping`, '0'])
  await assert.rejects(http2Request(session, '/refuse'), /NGHTTP2_ENHANCE_YOUR_CALM/)
  assert.equal(await got(old.origin, { http2: true, https: { certificateAuthority: certificate.cert } }).text(), 'real')
  assert.equal(server.requests().length, 3)
})

test('upgrades to other protocols, and tunnels to other ports, keep their bytes', async (t) => {
  const real = await realServer(t)
  const echo = (head) => (_, socket) => socket.on('data', (bytes) => socket.end(bytes)).write(`${head}\r\n\r\nhello `)
  real.server.on('upgrade', echo('HTTP/1.1 101 Switching Protocols\r\nConnection: upgrade\r\nUpgrade: echo'))
  real.server.on('connect', echo('HTTP/1.1 200 OK'))
  const server = listening(t, [], { onUnhandledRequest: 'bypass' })
  const talk = async (socket, head = '') => {
    socket.write('there')
    return `${head}${await text(socket)}`
  }
  const open = async (request, event) => talk(...(await once(request.end(), event)).slice(1))
  const late = nodeHttp.request(real.origin).setHeader('connection', 'upgrade').setHeader('upgrade', 'echo')
  const answers = await Promise.all([
    open(nodeHttp.request(real.origin, { headers: { connection: 'upgrade', upgrade: 'echo' } }), 'upgrade'),
    open(late, 'upgrade'),
    open(nodeHttp.request(real.origin, { method: 'CONNECT', path: 'database.test:5432' }), 'connect'),
    undici.upgrade(real.origin, { protocol: 'echo' }).then(({ socket }) => talk(socket)),
  ])
  assert.deepEqual([answers, server.requests().length], [Array(4).fill('hello there'), 3])
})

test('an upgrade to another protocol is mocked or blocked like any request', async (t) => {
  const real = await realServer(t)
  captureConsole(t, 'error')
  listening(t, [http.get(`${real.origin}/mocked`, () => HttpResponse.text('mock'))])
  const headers = { connection: 'upgrade', upgrade: 'h2c' }
  assert.equal(String((await nodeRequest(`${real.origin}/mocked`, { headers })).body), 'mock')
  await assert.rejects(nodeRequest(real.origin, { headers }), { code: 'MOCKLOOM_UNHANDLED' })
  await assert.rejects(undici.upgrade(real.origin, { protocol: 'echo' }), { code: 'MOCKLOOM_UNHANDLED' })
})

test('an upgrade that keeps its own socket does not take a scope to a real host', async (t) => {
  const scope = listening(t, [http.post('http://docker.test/attach', passthrough)]).scope()
  const lookup = t.mock.fn((_host, _options, done) => done(new Error('It was dialled.')))
  const headers = { connection: 'upgrade', upgrade: 'tcp', ...scope.headers }
  const [error] = await once(
    nodeHttp.request('http://docker.test/attach', { method: 'POST', headers, lookup }).end(),
    'error',
  )
  assert.match(error.message, /carries a test's scope to a real host/)
  assert.equal(lookup.mock.callCount(), 0)
})

test('each request is seen once, and a resolver may read, edit or bypass it', async (t) => {
  const listener = async (message, answer) => answer.end(`${message.headers['x-added']} ${await text(message)}`)
  const real = await realServer(t, { listener })
  const server = listening(t, [
    http.post(`${real.origin}/edited`, async ({ request }) => {
      request.headers.set('x-added', await request.clone().text())
      return passthrough()
    }),
    http.post(`${real.origin}/patched`, async ({ request }) =>
      HttpResponse.text(`<${await (await fetch(bypass(request))).text()}>`),
    ),
  ])
  const init = { method: 'POST', body: 'x', headers: { 'content-type': 'text/plain' } }
  for (const [name, client] of Object.entries(clients)) {
    server.resetHandlers()
    assert.equal(await bodyOf(client(`${real.origin}/edited`, init)), 'x x', name)
    assert.equal(await bodyOf(client(`${real.origin}/patched`, init)), '<undefined x>', name)
    await server.waitForRequest('POST /edited')
    assert.deepEqual(
      server.requests().map(({ outcome }) => outcome),
      ['passthrough', 'mocked', 'passthrough'],
      name,
    )
  }
})

test('a pending request keeps the process alive, and nothing does after close()', async () => {
  const program = `
    import { get } from 'node:http'
    import { connect } from 'node:http2'
    import { fault, http, reply } from 'mockloom'
    import { setupServer } from 'mockloom/node'
    const savedFetch = fetch
    const server = setupServer(
      http.get('*/hang', fault.hang),
      http.get('*/feed', () => new Response(new ReadableStream())),
      http.get('*/ok', reply('ok')),
    )
    server.listen({ onUnhandledRequest: 'block' })
    const timeout = () => ({ signal: AbortSignal.timeout(20) })
    const report = (error) => console.log(error.name)
    await fetch('http://api.test/hang', timeout()).catch(report)
    await fetch('http://api.test/feed', timeout()).then((response) => response.text()).catch(report)
    await new Promise((resolve) => get('http://api.test/hang', timeout()).on('error', resolve)).then(report)

    await (await savedFetch('http://api.test/ok')).text()
    void fetch('http://api.test/hang')
    void (await fetch('http://api.test/feed')).text()
    get('http://api.test/hang')
    connect('http://api.test').request({ ':path': '/hang' })
    while (server.requests().length < 8) await new Promise(setImmediate)
    server.close()`
  const { stdout } = await promisify(execFile)(process.execPath, ['--input-type=module', '-e', program], {
    cwd: new URL('.', import.meta.url),
  })
  assert.equal(stdout, 'TimeoutError\nTimeoutError\nAbortError\n')
})

test('an upgrade whose body never ends is seen, and keeps its own socket when it passes through', async (t) => {
  t.mock.method(console, 'error', () => {})
  const real = net.createServer((socket) =>
    socket.once('data', () => socket.end('HTTP/1.1 101 UPGRADED\r\nConnection: Upgrade\r\nUpgrade: tcp\r\n\r\n')),
  )
  await once(real.listen(0, '127.0.0.1'), 'listening')
  t.after(() => real.close())
  const server = listening(t, [
    http.post('/real', () => passthrough()),
    http.post('/mock', () => HttpResponse.text('no')),
  ])
  const attach = (path) => {
    const headers = { connection: 'Upgrade', upgrade: 'tcp', 'transfer-encoding': 'chunked' }
    const request = nodeHttp.request(`http://127.0.0.1:${real.address().port}${path}`, { method: 'POST', headers })
    request.flushHeaders()
    return request
  }
  const [, socket] = await once(attach('/real'), 'upgrade')
  assert.equal(socket.constructor, net.Socket)
  socket.destroy()
  assert.equal((await server.waitForRequest('POST /real')).response.status, 101)
  assert.equal(await text((await once(attach('/mock'), 'response'))[0]), 'no')
  await assert.rejects(once(attach('/other'), 'upgrade'), { code: 'MOCKLOOM_UNHANDLED' })
})
