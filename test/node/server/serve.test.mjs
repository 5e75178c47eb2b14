import assert from 'node:assert/strict'
import { once } from 'node:events'
import { readFileSync, symlinkSync, truncateSync } from 'node:fs'
import nodeHttp from 'node:http'
import { connect } from 'node:net'
import { text } from 'node:stream/consumers'
import { describe, test } from 'node:test'
import { gzipSync } from 'node:zlib'
import { http, HttpResponse, reply, sequence } from 'mockloom'
import { readMocks, serve } from 'mockloom/server'
import { eventually, project } from '../../support/command.mjs'
import { listening } from '../../support/servers.mjs'

async function serving(t, options) {
  const notices = []
  const server = await serve({ onNotice: (notice) => notices.push(notice), ...options })
  t.after(server.close)
  const send = (method, path, body) =>
    fetch(server.url + path, { method, body: JSON.stringify(body), headers: { 'content-type': 'application/json' } })
  return { server, notices, send, get: async (path) => (await fetch(server.url + path)).text() }
}

/** Unlike fetch, it sends the path and the Host header just as they are given. */
async function raw({ port }, path, headers = {}, method = 'GET') {
  const [response] = await once(
    nodeHttp.request({ host: '127.0.0.1', port, path, headers, method, agent: false }).end(),
    'response',
  )
  return { status: response.statusCode, headers: response.headers, body: await text(response) }
}

describe('handlers on a port', () => {
  test('answer by path whatever origin they name, and show in the journal', async (t) => {
    const { server, get } = await serving(t, {
      handlers: [http.get('https://api.test/users/:id', ({ params }) => HttpResponse.text(params.id))],
    })
    assert.match(server.url, /^http:\/\/127\.0\.0\.1:\d+$/)
    assert.equal(await get('/users/7'), '7')
    assert.deepEqual((await server.waitForRequest('GET /users/:id')).params, { id: '7' })
  })

  test('a miss is a 404 that explains itself, as plain text', async (t) => {
    const { server } = await serving(t, {
      handlers: [http.get('https://api.test/users', reply([]), { name: 'users' })],
    })
    const { status, headers, body } = await raw(server, '/user')
    assert.deepEqual(
      [status, headers['content-type'], headers['x-content-type-options']],
      [404, 'text/plain; charset=utf-8', 'nosniff'],
    )
    assert.match(body, /^No handler answers GET \/user\n[^]*users: GET[^]*expected {2}"users"\n\s+received {2}"user"/)
    assert.doesNotMatch(body, /origin/)
    assert.throws(server.verify, /1 request had no handler/)
  })

  test('a scope answers by header or cookie, and fails once it is closed or if it never existed', async (t) => {
    const { server } = await serving(t, { handlers: [http.get('/who', reply('root'))] })
    const scope = server.scope()
    scope.use(http.get('/who', reply('scope')))
    assert.equal((await raw(server, '/who', scope.headers)).body, 'scope')
    assert.equal(
      (await raw(server, '/who', { cookie: `mockloom-scope=${scope.headers['x-mockloom-scope']}` })).body,
      'scope',
    )
    assert.equal((await raw(server, '/who')).body, 'root')
    scope.close()
    for (const headers of [scope.headers, { 'x-mockloom-scope': 'made-up' }]) {
      const { status, body } = await raw(server, '/who', headers)
      assert.equal(status, 410)
      assert.match(body, /scope that has closed or never existed/)
    }
  })

  test('presets switch from code and over HTTP, and a reset lifts them', async (t) => {
    const { server, get, send } = await serving(t, {
      handlers: [http.get('/cart', reply('full'))],
      presets: { empty: [http.get('/cart', reply('empty'))], broken: [http.get('/cart', reply('broken'))] },
    })
    server.usePreset('empty')
    assert.equal(await get('/cart'), 'empty')
    assert.deepEqual(await (await send('PUT', '/__mockloom/preset', { name: 'broken' })).json(), {
      active: 'broken',
      presets: ['empty', 'broken'],
    })
    assert.equal(await get('/cart'), 'broken')
    assert.throws(() => server.usePreset('constructor'), /no preset "constructor". The presets are "empty", "broken"/)
    assert.equal((await send('PUT', '/__mockloom/preset', { name: 'nope' })).status, 400)
    assert.equal(await get('/cart'), 'broken')
    server.resetHandlers()
    assert.equal(await get('/cart'), 'full')
    server.usePreset('empty')
    await send('POST', '/__mockloom/reset')
    assert.deepEqual([server.requests().length, await get('/cart')], [0, 'full'])
  })

  test('a request that has been waited for has its answer, even if the server closes at once', async (t) => {
    const { server, get } = await serving(t, { handlers: [http.get('/last', reply('words'))] })
    const closed = server.waitForRequest('GET /last').then(server.close)
    assert.equal(await get('/last'), 'words')
    await closed
  })

  test('requests that arrive in one piece are answered in order, also to a client that has stopped sending', async (t) => {
    const { server } = await serving(t, {
      handlers: [http.get('/', sequence(reply('<1>'), reply('<2>'), reply('<3>')))],
    })
    const socket = connect(server.port, '127.0.0.1').end('GET / HTTP/1.1\r\nHost: a.test\r\n\r\n'.repeat(3))
    assert.deepEqual((await text(socket)).match(/<\d>/g), ['<1>', '<2>', '<3>'])
  })

  test('an option that would be ignored is refused', async () => {
    for (const [options, message] of [
      ['mocks.js', /serve\(\{ paths: \["mocks\.js"\] \}\)/],
      [{ path: 'mocks.js' }, /no option "path"\. Did you mean `paths`/],
      [{ paths: 'mocks.js' }, /`paths` is "mocks\.js"\. Give an array of strings/],
      [{ handlers: http.get('/', reply()) }, /`handlers` is .*Give an array/s],
      [{ openAdmin: 'false' }, /`openAdmin` is "false"\. Give true or false/],
      [{ permittedSystemKeys: ['*'] }, /In --permitted-system-keys, "\*" is not a valid/],
      [{ maxBodyBytes: '1mb' }, /Give a number/],
      [{ adminToken: 'a', adminApiBasicAuth: 'u:p' }, /both need the Authorization header/],
    ]) {
      await assert.rejects(serve(options), message)
    }
  })

  test('a busy port is named', async (t) => {
    const { server } = await serving(t, {})
    await assert.rejects(serve({ port: server.port }), {
      code: 'EADDRINUSE',
      message: new RegExp(`Port ${server.port} on 127.0.0.1 is in use`),
    })
  })

  test('bodies and headers past the limits are refused', async (t) => {
    const { server, send } = await serving(t, {
      handlers: [http.all('/', reply('ok'))],
      maxBodyBytes: 100,
      maxHeaderBytes: 2000,
    })
    assert.equal((await send('POST', '/', 'x'.repeat(50))).status, 200)
    assert.equal((await send('POST', '/', 'x'.repeat(200))).status, 413)
    assert.equal((await raw(server, '/', { long: 'x'.repeat(3000) })).status, 431)
  })

  test('bodies that nest too deeply are refused before any handler walks them', async (t) => {
    const { server } = await serving(t, { handlers: [http.post('/', reply('ok'))] })
    const post = async (type, body, headers) =>
      (await fetch(server.url, { method: 'POST', headers: { 'content-type': type, ...headers }, body })).status
    assert.equal(await post('application/json', gzipSync('['.repeat(20_000)), { 'content-encoding': 'gzip' }), 400)
    assert.equal(await post('application/json', '['.repeat(20_000) + ']'.repeat(20_000)), 400)
    assert.equal(await post('application/json', JSON.stringify(['['.repeat(20_000)])), 200)
    assert.equal(await post('application/xml', '<a>'.repeat(20_000) + '</a>'.repeat(20_000)), 400)
    assert.equal(await post('application/xml', `<a>${'<b/><c></c>'.repeat(20_000)}</a>`), 200)
  })
})

describe('CORS', () => {
  const handlers = [
    http.put('/open', reply('ok', { headers: { 'x-total': '1' } })),
    http.options('/own', reply(null, { status: 204, headers: { 'access-control-allow-origin': 'https://only.test' } })),
  ]
  const preflight = (origin) => ({
    origin,
    'access-control-request-method': 'PUT',
    'access-control-request-headers': 'x-a',
  })

  test('local pages are let in by default, and public ones when asked', async (t) => {
    const { server } = await serving(t, { handlers })
    const asked = await raw(server, '/open', preflight('http://localhost:5173'), 'OPTIONS')
    assert.deepEqual(
      [asked.status, asked.headers['access-control-allow-methods'], asked.headers['access-control-allow-headers']],
      [204, 'PUT', 'x-a'],
    )
    const { headers } = await raw(server, '/open', { origin: 'http://app.test' }, 'PUT')
    assert.equal(headers['access-control-allow-origin'], 'http://app.test')
    assert.match(headers['access-control-expose-headers'], /x-total/)
    for (const origin of ['https://site.example', 'http://localhost.site.example', 'null']) {
      assert.equal((await raw(server, '/open', { origin }, 'PUT')).headers['access-control-allow-origin'], undefined)
    }
    const { server: open } = await serving(t, { handlers, cors: true })
    assert.equal(
      (await raw(open, '/open', { origin: 'https://site.example' }, 'PUT')).headers['access-control-allow-origin'],
      'https://site.example',
    )
  })

  test('a handler for OPTIONS has the last word', async (t) => {
    const { server } = await serving(t, { handlers })
    assert.equal(
      (await raw(server, '/own', preflight('http://localhost:5173'), 'OPTIONS')).headers['access-control-allow-origin'],
      'https://only.test',
    )
  })
})

describe('the admin routes and the inspector', () => {
  const statuses = (server, headers) =>
    Promise.all(
      ['/__admin/mappings', '/__mockloom/', '/__mockloom/har'].map(
        async (path) => (await raw(server, path, headers)).status,
      ),
    )

  test('refuse a foreign Origin or Host, and a relayed request', async (t) => {
    const { server } = await serving(t, { cors: true, allowedHosts: ['mocks.test'] })
    assert.deepEqual(await statuses(server, { origin: server.url }), [200, 200, 200])
    assert.deepEqual(await statuses(server, { host: 'mocks.test:80' }), [200, 200, 200])
    for (const headers of [
      { origin: 'http://other.test' },
      { origin: 'http://localhost:1' },
      { origin: 'null' },
      { host: 'other.test' },
      { host: 'other.test', origin: 'http://other.test' },
      { 'x-forwarded-for': '203.0.113.9' },
    ]) {
      assert.deepEqual(await statuses(server, headers), [403, 403, 403], JSON.stringify(headers))
    }
  })

  test('open to other machines with --open-admin, or with the token', async (t) => {
    const relayed = { 'x-forwarded-for': '203.0.113.9' }
    assert.deepEqual(await statuses((await serving(t, { openAdmin: true })).server, relayed), [200, 200, 200])
    const { server } = await serving(t, { adminToken: 's3cret', handlers: [http.get('/', reply('open'))] })
    assert.deepEqual(await statuses(server, { ...relayed, authorization: 'Bearer s3cret' }), [200, 200, 200])
    assert.deepEqual(await statuses(server, { authorization: 'Bearer wrong' }), [401, 401, 401])
    assert.deepEqual(await statuses(server, {}), [401, 401, 401])
    assert.equal((await raw(server, '/')).body, 'open')
    const signIn = await raw(server, '/__mockloom/?token=s3cret')
    assert.equal(
      (await raw(server, signIn.headers.location, { cookie: signIn.headers['set-cookie'][0].split(';')[0] })).status,
      200,
    )
  })
})

describe('files', () => {
  test('a db.json is saved before the answer, reloaded when edited, and kept while it is broken', async (t) => {
    const { path, write } = project({ 'db.json': { posts: [{ id: 1 }] } })
    const { get, send, notices } = await serving(t, { paths: [path('db.json')] })
    assert.equal((await send('POST', '/posts', { title: 'new' })).status, 201)
    assert.deepEqual(JSON.parse(readFileSync(path('db.json'))), { posts: [{ id: 1 }, { title: 'new', id: 2 }] })

    const broken = '{\n  "posts": [\n    { "id": 1 } { "id": 9 }\n  ]\n}'
    write('db.json', broken)
    const refused = await send('POST', '/posts', { title: 'lost' })
    assert.ok(refused.status >= 500)
    assert.match(await refused.text(), /db\.json:3: a \\",\\" is missing/)
    await eventually(() => assert.match(notices.join('\n'), /db\.json:3: a "," is missing.*last good version/))
    assert.equal(readFileSync(path('db.json'), 'utf8'), broken)
    assert.equal(JSON.parse(await get('/posts')).length, 2)

    write('db.json', { posts: [{ id: 9 }] })
    await eventually(async () => assert.deepEqual(JSON.parse(await get('/posts')), [{ id: 9 }]))
    assert.equal((await send('DELETE', '/posts/9')).status, 200)
  })

  test('marks, UTF-16, CRLF and comments read as a clean file does, and comments are not lost', async (t) => {
    const clean = '{\n"notes": [{ "id": 1, "text": "größe // ok" }]\n}'
    const commented = `// mine\n${clean.replace('}]', '},]')}`
    const forms = {
      'mark.json': `\ufeff${clean}`,
      'le.json': Buffer.from(`\ufeff${clean}`, 'utf16le'),
      'be.json': Buffer.from(clean, 'utf16le').swap16(),
      'crlf.json': clean.replaceAll('\n', '\r\n'),
      'comments.json': commented,
    }
    const { path } = project(forms)
    for (const name of Object.keys(forms)) {
      const { get, send } = await serving(t, { paths: [path(name)], watch: false })
      assert.deepEqual(JSON.parse(await get('/notes')), [{ id: 1, text: 'größe // ok' }], name)
      await send('POST', '/notes', {})
    }
    assert.equal(readFileSync(path('comments.json.original'), 'utf8'), commented)
  })

  test('a number that saving would round is kept in a copy of the file', async (t) => {
    const original = '{"notes":[{"id":1,"tweet":1234567890123456789}]}'
    const { path } = project({ 'db.json': original })
    const { send, notices } = await serving(t, { paths: [path('db.json')] })
    await send('POST', '/notes', {})
    assert.equal(readFileSync(path('db.json.original'), 'utf8'), original)
    assert.match(notices[0], /large numbers rounded/)
  })

  test('what cannot be served is named, with the next step', async () => {
    const { path } = project({
      'latin.json': Buffer.from('{\n"a": ["größe"]}', 'latin1'),
      'deep.json': `{"a":${'['.repeat(5000)}`,
      'empty.json': '',
      'list.json': [],
      'plain/readme.txt': '',
      'huge.json': '',
      'huge.har': '',
    })
    // Too large to be read at all, and with no bytes on the disk.
    for (const name of ['huge.json', 'huge.har']) truncateSync(path(name), 2 ** 32)
    for (const [name, message] of [
      ['missing.json', /missing\.json: there is no such file/],
      ['latin.json', /latin\.json:2: it is not valid UTF-8.*Save it as UTF-8/],
      ['deep.json', /deeper than 1000 levels/],
      ['empty.json', /it is empty/],
      ['huge.json', /larger than 500 MiB/],
      ['huge.har', /larger than 500 MiB/],
      ['list.json', /holds no JSON object/],
      ['plain', /no "mappings" folder/],
    ]) {
      await assert.rejects(serve({ paths: [path(name)] }), message)
    }
  })

  test('readMocks gives handlers for any network, and leaves a db.json alone', async (t) => {
    const { path } = project({ 'db.json': '{"posts":[]}' })
    listening(t, await readMocks(path('db.json')))
    const created = await fetch('https://api.test/posts', {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: '{}',
    })
    assert.deepEqual([created.status, readFileSync(path('db.json'), 'utf8')], [201, '{"posts":[]}'])
  })

  test('static files stay within their folder', async (t) => {
    const { path } = project({
      'public/index.html': 'home',
      'public/a b.css': 'css',
      'public/.env': 'hidden',
      'secret.txt': 'secret',
    })
    symlinkSync(path('secret.txt'), path('public/link.txt'))
    const { server, get } = await serving(t, { static: [path('public')] })
    assert.deepEqual([await get('/'), await get('/a%20b.css')], ['home', 'css'])
    for (const target of ['/../secret.txt', '/%2e%2e/secret.txt', '/..%2fsecret.txt', '/link.txt', '/.env', '/%00']) {
      assert.equal((await raw(server, target)).status, 404, target)
    }
  })
})
