import assert from 'node:assert/strict'
import { createHash } from 'node:crypto'
import { once } from 'node:events'
import http from 'node:http'
import { text } from 'node:stream/consumers'
import { after, beforeEach, test } from 'node:test'
import { gzipSync } from 'node:zlib'
import { delay, fault, http as mock, HttpResponse, passthrough, reply, ws } from 'mockloom'
import { serve } from 'mockloom/server'
import { WebSocket, WebSocketServer } from 'ws'
import { eventually } from '../../support/command.mjs'
import { loopback } from '../../support/servers.mjs'
import { finish, start } from './processes.mjs'

const SOME_ID = `${'a'.repeat(8)}-${'b'.repeat(32)}`

async function startApp(env, flag = '--import') {
  const { child, ended } = start([flag, 'mockloom/register', 'app.mjs'], env)
  const url = String(await once(child.stdout, 'data')).trim()
  const as =
    (headers) =>
    (...action) =>
      fetch(url, { method: 'POST', headers, body: JSON.stringify(action) }).then((response) => response.json())
  return { url, as, run: as({}), stop: () => (child.stdin.end(), ended) }
}

const digestOf = async (chunks) => {
  const hash = createHash('sha256')
  for await (const chunk of chunks) hash.update(chunk)
  return hash.digest('hex')
}

const mocks = await serve({ adminToken: 'secret', onUnhandledRequest: 'block' })
const ENV = { MOCKLOOM_URL: mocks.url, MOCKLOOM_ADMIN_TOKEN: 'secret' }
const app = await startApp(ENV)
beforeEach(() => mocks.resetHandlers())
after(() => Promise.all([app.stop(), mocks.close()]))

test('every client is answered, by the true URL, with cookies and repeated headers', async () => {
  const headers = [
    ['set-cookie', 'a=1'],
    ['set-cookie', 'b=2'],
  ]
  mocks.use(
    mock.all('https://other.test/who', reply('other')),
    mock.all('https://api.test/who', async ({ request, cookies }) => {
      const said = `${request.method} ${cookies.user} ${request.headers.get('x-tag')} ${await request.text()}`
      return new HttpResponse(said, { status: 201, statusText: 'Made', headers })
    }),
  )
  const init = { method: 'PUT', headers: { cookie: 'user=ada', 'x-tag': 'one' }, body: 'größe' }
  assert.deepEqual(await app.run('fetch', 'https://api.test/who', init), {
    status: 201,
    statusText: 'Made',
    url: 'https://api.test/who',
    cookies: ['a=1', 'b=2'],
    body: 'PUT ada one größe',
  })
  assert.deepEqual(
    await app.run('node', 'https://api.test/who', { method: 'POST', headers: { 'x-tag': ['1', '2'] } }, 'x'),
    {
      status: 201,
      cookies: ['a=1', 'b=2'],
      body: 'POST undefined 1, 2 x',
    },
  )
  assert.deepEqual(await app.run('http2', 'https://other.test/who'), { body: 'other' })
  assert.deepEqual(
    mocks.requests().map(({ url, outcome }) => `${outcome} ${url}`),
    ['mocked https://api.test/who', 'mocked https://api.test/who', 'mocked https://other.test/who'],
  )
})

test('redirects, compression and large whole bodies work as in one process', async () => {
  const large = 'é'.repeat(1_500_000)
  mocks.use(
    mock.get('https://api.test/old', () => HttpResponse.redirect('https://api.test/zipped')),
    mock.get(
      'https://api.test/zipped',
      () => new HttpResponse(gzipSync('plain'), { headers: { 'content-encoding': 'gzip' } }),
    ),
    mock.post('https://api.test/echo', async ({ request }) => HttpResponse.text(await request.text())),
  )
  const { url, body } = await app.run('fetch', 'https://api.test/old')
  assert.deepEqual([url, body], ['https://api.test/zipped', 'plain'])
  assert.ok((await app.run('fetch', 'https://api.test/echo', { method: 'POST', body: large })).body === large)
})

test('bodies stream in both directions at once', async () => {
  mocks.use(
    mock.post('https://api.test/echo', ({ request }) => new HttpResponse(request.body)),
    mock.post('https://api.test/digest', async ({ request }) => HttpResponse.text(await digestOf(request.body))),
  )
  assert.deepEqual(await app.run('converse', 'https://api.test/echo', ['one', 'two', 'three']), ['one', 'two', 'three'])
  const { answer, digest } = await app.run('upload', 'https://api.test/digest', 5)
  assert.equal(answer, digest)
})

test('an endless body is held back, holds up no other request, and is cancelled with its reader', async () => {
  let made = 0
  let cancelled = false
  const endless = new ReadableStream({
    pull: (controller) => controller.enqueue(new Uint8Array((made++, 65_536))),
    cancel: () => void (cancelled = true),
  })
  mocks.use(
    mock.get('https://api.test/endless', () => new HttpResponse(endless)),
    mock.get('https://api.test/next', reply('ok')),
  )
  assert.equal(await app.run('firstChunk', 'https://api.test/endless', 'https://api.test/next'), 65_536)
  await eventually(() => assert.ok(cancelled))
  assert.ok(made < 20, `${made} chunks were made`)
})

test("a client's abort reaches the resolver", async () => {
  let signal
  mocks.use(
    mock.get('https://api.test/slow', ({ request }) => {
      signal = request.signal
      return once(signal, 'abort').then(() => HttpResponse.text('late'))
    }),
    mock.get('https://api.test/cue', reply('now')),
  )
  assert.equal((await app.run('abortAfter', 'https://api.test/slow', 'https://api.test/cue')).error, 'AbortError')
  await eventually(() => assert.ok(signal.aborted))
})

test('each fault is raised by the client as in one process', async () => {
  const cases = [
    [fault.reset, 'ECONNRESET'],
    [fault.refused, 'ECONNREFUSED'],
    [fault.dns, 'ENOTFOUND'],
    [fault.garbage, 'HPE_INVALID_CONSTANT'],
    [() => fault.truncate(HttpResponse.text('0123456789'), 4), 'ECONNRESET'],
  ]
  for (const [resolver, code] of cases) {
    mocks.use(mock.get('https://api.test/', resolver))
    assert.equal((await app.run('node', 'https://api.test/')).code, code)
    assert.equal((await app.run('fetch', 'https://api.test/')).error, 'TypeError')
  }
  mocks.use(mock.get('https://api.test/', () => HttpResponse.error()))
  assert.equal((await app.run('fetch', 'https://api.test/')).message, 'Failed to fetch')
  let aborted
  mocks.use(
    mock.get('https://api.test/', ({ request }) => {
      aborted = once(request.signal, 'abort')
      return fault.hang()
    }),
    mock.get('https://api.test/cue', reply('now')),
  )
  assert.equal((await app.run('abortAfter', 'https://api.test/', 'https://api.test/cue')).error, 'AbortError')
  await aborted
})

test('what the mocks leave alone the process sends itself, whole, and the mocks journal it', async (t) => {
  const seen = []
  const real = await loopback(t, async (request, response) => {
    seen.push(request.headers)
    response.writeHead(202, { 'content-type': 'text/plain' }).end(await digestOf(request))
  })
  mocks.use(
    mock.post(`${real}/edited`, async ({ request }) => {
      await request.clone().text()
      request.headers.set('x-added', 'yes')
      request.headers.delete('x-dropped')
      return passthrough()
    }),
  )
  const { answer, digest } = await app.run('upload', `${real}/large`, 40)
  assert.equal(answer, digest)
  assert.deepEqual((await mocks.waitForRequest('POST /large', { timeout: Infinity })).response.body, digest)

  const init = { method: 'POST', headers: { 'x-dropped': '1' }, body: 'small' }
  for (const action of [
    ['fetch', `${real}/edited`, init],
    ['node', `${real}/edited`, init, 'small'],
  ]) {
    assert.equal((await app.run(...action)).body, await digestOf(['small']))
    assert.deepEqual([seen.at(-1)['x-added'], seen.at(-1)['x-dropped']], ['yes', undefined])
    const entry = await mocks.waitForRequest('POST /edited', { timeout: Infinity })
    assert.deepEqual([entry.outcome, entry.response.status], ['passthrough', 202])
  }
})

test('a blocked request fails in the app with its near misses', async (t) => {
  t.mock.method(console, 'error', () => {})
  mocks.use(mock.get('https://api.test/users', reply([])))
  const { code, message } = await app.run('fetch', 'https://api.test/user')
  assert.equal(code, 'MOCKLOOM_UNHANDLED')
  assert.match(message, /GET https:\/\/api\.test\/users/)
  assert.throws(mocks.verify, /1 request had no handler/)
})

test('a WebSocket is answered, and may be joined to the real server', async (t) => {
  const real = new WebSocketServer({ host: '127.0.0.1', port: 0 })
  t.after(() => real.close())
  await once(real, 'listening')
  real.on('connection', (socket) =>
    socket.on('message', (data) => (socket.send(`real ${data}`), socket.close(4002, 'done'))),
  )
  const realUrl = `ws://127.0.0.1:${real.address().port}/`
  mocks.use(
    ws.link('wss://chat.test').addEventListener('connection', ({ client }) => {
      client.addEventListener('message', ({ data }) =>
        data === 'bye' ? client.close(4001, 'asked') : client.send(data),
      )
    }),
    ws.link(realUrl).addEventListener('connection', ({ client, server }) => {
      client.send('mock')
      server.connect()
    }),
  )
  assert.deepEqual(await app.run('socket', 'wss://chat.test', ['hi', [1, 2], 'bye']), {
    heard: ['hi', [1, 2]],
    code: 4001,
    reason: 'asked',
    protocol: 'chat',
  })
  assert.deepEqual(await app.run('globalSocket', 'wss://chat.test'), ['chat', 7, 8])
  assert.deepEqual(await app.run('socket', realUrl, ['hi']), {
    heard: ['mock', 'real hi'],
    code: 4002,
    reason: 'done',
    protocol: 'chat',
  })
})

test('the scope of an incoming request follows it, by header or cookie, and no further', async (t) => {
  const seen = []
  const real = await loopback(t, (request, response) => response.end(void seen.push(JSON.stringify(request.headers))))
  mocks.use(mock.get('https://api.test/who', reply('root')))
  const scopes = Array.from({ length: 12 }, (_, index) => {
    const scope = mocks.scope()
    scope.use(
      mock.get('https://api.test/who', () => delay(12 - index).then(() => HttpResponse.text(`scope ${index}`))),
      ws.link('wss://chat.test').addEventListener('connection', ({ client }) => (client.send('hello'), client.close())),
    )
    return scope
  })
  const callers = scopes.map(({ headers }, index) =>
    app.as(index % 2 ? headers : { cookie: `a=1; mockloom-scope=${headers['x-mockloom-scope']}` }),
  )
  for (const action of ['fetch', 'node']) {
    const answers = await Promise.all([...callers, app.run].map((run) => run(action, 'https://api.test/who')))
    assert.deepEqual(
      answers.map(({ body }) => body),
      [...scopes.map((_, index) => `scope ${index}`), 'root'],
    )
  }
  assert.deepEqual(
    scopes.map((scope) => scope.requests().length),
    Array(12).fill(2),
  )
  assert.equal((await app.run('fetch', 'https://api.test/who')).body, 'root')
  assert.equal((await callers[3]('socket', 'wss://chat.test', [], 'https://api.test/who')).fetched, 'scope 3')

  const ownApi = { method: 'POST', body: JSON.stringify(['fetch', 'https://api.test/who']) }
  assert.equal(JSON.parse((await callers[4]('fetch', app.url, ownApi)).body).body, 'scope 4')
  assert.equal((await callers[5]('fetch', `${mocks.url}/who`)).body, 'scope 5')
  await callers[0]('fetch', real)
  await callers[1]('node', real)
  assert.equal(seen.length, 2)
  assert.doesNotMatch(seen.join(), /mockloom/)
})

test('a closed or forged scope fails the request, which is not sent', async (t) => {
  const hits = []
  const real = await loopback(t, (request, response) => response.end(void hits.push(request.url)))
  const scope = mocks.scope()
  scope.close()
  const failureOf = (value) => app.as({ 'x-mockloom-scope': value })('fetch', real)
  assert.match((await failureOf(scope.headers['x-mockloom-scope'])).message, /scope that has closed/)
  assert.equal((await failureOf(SOME_ID)).code, 'MOCKLOOM_SCOPE_CLOSED')
  const { port } = new URL(real)
  for (const value of [
    '',
    'nonsense',
    real,
    `v2.${port}.${SOME_ID}`,
    `v1.0${port}.${SOME_ID}`,
    `v1.70000.${SOME_ID}`,
    `v1.${port}.${SOME_ID}/x`,
    `v1.mocks.test:${port}.${SOME_ID}`,
  ]) {
    assert.equal((await failureOf(value)).code, 'MOCKLOOM_SCOPE_INVALID', value)
  }
  assert.deepEqual(hits, [])
})

test('a scope that names some other local service tells it nothing of the request, nor the token', async (t) => {
  const heard = []
  const other = new WebSocketServer({ host: '127.0.0.1', port: 0 })
  t.after(() => other.close())
  await once(other, 'listening')
  const closed = new Promise((resolve) =>
    other.on('connection', (socket, request) => {
      heard.push(request.url, ...request.rawHeaders)
      socket.on('message', (data) => heard.push(String(data))).on('close', resolve)
    }),
  )
  const failure = await app.as({ 'x-mockloom-scope': `v1.${other.address().port}.${SOME_ID}` })(
    'fetch',
    'https://api.test/chosen',
  )
  assert.match(failure.message, /neither mocked nor sent.*is not mockloom/)
  await closed
  assert.equal(heard[0], '/__mockloom/forward')
  assert.doesNotMatch(heard.join(), /chosen|secret|bbbb/)
})

test('mocks that go away fail requests, and are found again when they are back', async (t) => {
  const hits = []
  const real = await loopback(t, (request, response) => response.end(void hits.push(request.url)))
  const first = await serve({ handlers: [mock.get(`${real}/`, () => (first.close(), new Promise(() => {})))] })
  const other = await startApp({ MOCKLOOM_URL: `${first.url}/` }, '--require')
  t.after(other.stop)
  assert.match((await other.run('fetch', real)).message, /cannot be reached \(the connection closed\)/)
  await first.close()
  const { code, message } = await other.run('node', real)
  assert.equal(code, 'MOCKLOOM_UNREACHABLE')
  assert.match(message, /the mocks at http:\S+ cannot be reached \(connect ECONNREFUSED/)

  const guarded = await serve({ port: first.port, adminToken: 'other' })
  assert.match((await other.run('fetch', real)).message, /MOCKLOOM_ADMIN_TOKEN/)
  await guarded.close()
  const second = await serve({ port: first.port, handlers: [mock.get(`${real}/`, reply('back'))] })
  t.after(second.close)
  assert.equal((await other.run('fetch', real)).body, 'back')
  assert.deepEqual(hits, [])
  assert.match((await other.stop()).stderr, /^\[mockloom\] The requests of process \d+ go to the mocks at http:\S+\n$/)
})

test('with no MOCKLOOM_URL and no scope, only loopback is reached', async (t) => {
  const real = await loopback(t, (_request, response) => response.end('real'))
  const script = `for (const url of ['${real}', 'https://api.test/']) console.log(await fetch(url).then((r) => r.text(), (e) => e.message))`
  const { stdout } = await finish(['--import', 'mockloom/register', '--input-type=module', '-e', script], {
    MOCKLOOM_URL: '',
  })
  assert.match(stdout, /^real\n.*neither mocked nor sent.*MOCKLOOM_URL is not set/)
  const { code, stderr } = await finish(['--require', 'mockloom/register', '-e', ''], {
    MOCKLOOM_URL: 'localhost:3000',
  })
  assert.equal(code, 1)
  assert.match(stderr, /MOCKLOOM_URL is .localhost:3000.. Give the address/)
})

test('mocks in the process itself go first, two preloads count as one, and the process exits', async () => {
  mocks.use(mock.get('https://api.test/:any', reply('remote')))
  const script = `
    import { http, reply } from 'mockloom'
    import { setupServer } from 'mockloom/node'
    setupServer(http.get('https://api.test/mine', reply('local'))).listen({ onUnhandledRequest: 'error' })
    for (const path of ['mine', 'theirs']) console.log(await (await fetch('https://api.test/' + path)).text())`
  const flags = ['--import', 'mockloom/register', '--require', 'mockloom/register', '--input-type=module']
  const { stdout, stderr } = await finish([...flags, '-e', script], ENV)
  assert.equal(stdout, 'local\nremote\n')
  assert.equal(stderr.trim().split('\n').length, 1)
})

test('the route refuses pages, other versions and malformed frames', async () => {
  const url = `${mocks.url.replace('http', 'ws')}/__mockloom/forward`
  const headers = { authorization: 'Bearer secret', 'x-mockloom-forward': '1' }
  const statusOf = async (more) =>
    (await once(new WebSocket(url, { headers: { ...headers, ...more } }), 'error'))[0].message
  assert.match(await statusOf({ origin: 'https://site.test' }), /403/)
  assert.match(await statusOf({ authorization: 'Bearer wrong' }), /401/)
  assert.match(await statusOf({ 'x-mockloom-forward': '2' }), /400/)
  const [plain] = await once(http.get(`${mocks.url}/__mockloom/forward`, { headers, agent: false }), 'response')
  assert.match(await text(plain), /version 1 of its protocol/)
  for (const frame of ['text', Buffer.from([0, 0, 0, 9, 1])]) {
    const socket = new WebSocket(url, { headers })
    socket.on('open', () => socket.send(frame))
    assert.equal((await once(socket, 'close'))[0], 1002)
  }
})
