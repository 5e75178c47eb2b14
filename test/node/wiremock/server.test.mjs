import assert from 'node:assert/strict'
import { once } from 'node:events'
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, symlinkSync } from 'node:fs'
import https from 'node:https'
import { test } from 'node:test'
import { readMocks, serve } from 'mockloom/server'
import { eventually, project, runCommand } from '../../support/command.mjs'
import { tls } from '../../support/contract/certificate.mjs'
import { listening, loopback } from '../../support/servers.mjs'

const ID = '11111111-1111-4111-8111-111111111111'
const stub = (url, body, more) => ({ request: { url }, response: { body }, ...more })

async function serving(t, folder, options) {
  const notices = []
  const onNotice = (notice) => notices.push(notice)
  const server = await serve({ paths: folder ? [folder] : [], port: 0, watch: false, onNotice, ...options })
  t.after(server.close)
  const call = (method, path, body, headers) =>
    fetch(server.url + path, { method, headers, body: typeof body === 'object' ? JSON.stringify(body) : body })
  return {
    server,
    notices,
    call,
    text: async (path, headers) => (await call('GET', path, undefined, headers)).text(),
    admin: (method, path, body) => call(method, `/__admin${path}`, body),
  }
}

test('encodings and comments read as a clean file does, and body files go out byte for byte', async (t) => {
  const json = (name) =>
    `// note\r\n{"request":{"url":"/${name}"},\r\n"response":{"jsonBody":["é",12345678901234567890,1.0,/* , */]}}`
  const small = Buffer.from('\ufeffa\r\nb')
  const large = Buffer.alloc(5 * 1024 * 1024, 'ab\xff', 'latin1')
  const { folder } = project({
    'mappings/mark.json': `\ufeff${json('mark')}`,
    'mappings/little.json': Buffer.from(`\ufeff${json('little')}`, 'utf16le'),
    'mappings/big.JSON': Buffer.from(json('big'), 'utf16le').swap16(),
    'mappings/files.json': ['small', 'large'].map((name) => ({
      request: { url: `/f/${name}` },
      response: { bodyFileName: name },
    })),
    '__files/small': small,
    '__files/large': large,
  })
  for (const globalResponseTemplating of [false, true]) {
    const { text, call, notices } = await serving(t, folder, { globalResponseTemplating })
    for (const name of ['mark', 'little', 'big']) assert.equal(await text(`/${name}`), '["é",12345678901234567890,1.0]')
    for (const [name, bytes] of Object.entries({ small, large }))
      assert.ok(bytes.equals(Buffer.from(await (await call('GET', `/f/${name}`)).arrayBuffer())), name)
    assert.deepEqual(notices, [])
  }
})

test('saved mappings come back in their order, and only persistent ones take their files with them', async (t) => {
  const { folder, path } = project({
    'mappings/hand.json': stub('/hand', 'by hand'),
    'mappings/list.json': { mappings: [stub('/l', 'l', { id: ID })] },
  })
  const first = await serving(t, folder)
  await first.admin('POST', '/mappings', stub('/tie', 'older', { name: '../z', persistent: true }))
  await first.admin('POST', '/mappings', stub('/tie', 'newer', { name: 'a' }))
  assert.equal(readdirSync(path('mappings')).length, 3)
  await first.admin('POST', '/mappings/save')
  assert.equal(readFileSync(path('mappings/hand.json'), 'utf8'), JSON.stringify(stub('/hand', 'by hand')))
  assert.equal((await first.admin('PUT', `/mappings/${ID}`, stub('/l', 'x', { persistent: true }))).status, 409)

  const second = await serving(t, folder)
  assert.equal(await second.text('/tie'), 'newer')
  const ids = async ({ admin }) => (await (await admin('GET', '/mappings')).json()).mappings.map(({ id }) => id)
  assert.deepEqual(await ids(second), await ids(first))
  await second.admin('DELETE', '/mappings')
  assert.deepEqual(readdirSync(path('mappings')), ['hand.json', 'list.json'])
  assert.match(await second.text('/hand'), /no stub mappings/)
  await second.admin('POST', '/reset')
  assert.equal(await second.text('/hand'), 'by hand')
})

test('a broken file keeps its last good version, is reported with its line, and is never overwritten', async (t) => {
  const saved = (body) => stub('/a', body, { id: ID, persistent: true })
  const { folder, path, write } = project({ 'mappings/a.json': saved('good') })
  const { admin, text, notices } = await serving(t, folder, { watch: true })
  await admin('POST', '/mappings', stub('/live', 'kept'))
  const broken = [
    ['{\n"request": {"url": "/a"}\n"response": {}}', /a\.json:3: a "," is missing.*last good version/],
    ['{\n\n\n"response": {"stats": 200}}', /a\.json:4: at \/response\/stats.*Did you mean "status".*last good version/],
  ]
  for (const [content, message] of broken) {
    write('mappings/a.json', content)
    // The edit is safe even before the server has noticed it.
    assert.equal((await admin('PUT', `/mappings/${ID}`, saved('over'))).status, 409)
    await eventually(() => assert.match(notices.join('\n'), message))
    assert.equal((await admin('DELETE', `/mappings/${ID}`)).status, 409)
    await admin('POST', '/mappings/save')
    assert.deepEqual([await text('/a'), readFileSync(path('mappings/a.json'), 'utf8')], ['good', content])
  }
  await admin('POST', '/mappings', stub('/memory', 'kept too'))
  write('mappings/a.json', saved('mended'))
  await eventually(async () => assert.equal(await text('/a'), 'mended'))
  rmSync(path('mappings/a.json'))
  await eventually(async () => assert.match(await text('/a'), /not matched/))
  assert.deepEqual([await text('/live'), await text('/memory')], ['kept', 'kept too'])
})

test('what cannot run is named at load time, and the rest is served', async (t) => {
  const { folder } = project({
    'mappings/a.json': {
      mappings: [stub('/ok', 'ok', { id: ID }), { request: { url: '/java' }, response: { transformers: ['shout'] } }],
    },
    'mappings/copy.json': stub('/copy', 'copy', { id: ID }),
    'mappings/file.json': {
      request: { url: '/file' },
      response: { bodyFileName: 'jwt.txt', transformers: ['response-template'] },
    },
    'mappings/gone.json': { request: { url: '/gone' }, response: { bodyFileName: 'gone.txt' } },
    '__files/jwt.txt': "{{jwt maxAge='1 days'}}",
  })
  const { call, notices } = await serving(t, folder)
  for (const message of [
    /transformer "shout"/,
    /helper "jwt"/,
    /"gone.txt" is not in __files/,
    /copy\.json: the id .* is also in/,
  ])
    assert.match(notices.join('\n'), message)
  const statuses = ['/ok', '/copy', '/java', '/file', '/gone'].map(async (path) => (await call('GET', path)).status)
  assert.deepEqual(await Promise.all(statuses), [200, 200, 501, 500, 500])
  await assert.rejects(readMocks(folder), /a\.json:1: .*"shout" belongs to a Java extension/)
})

test('the mappings folder itself, or one file, is served with the body files beside it', async (t) => {
  const withFile = { request: { url: '/a' }, response: { bodyFileName: 'a.txt' } }
  const { path, write } = project({
    'root/mappings/deep/a.json': withFile,
    'root/mappings/b.json': stub('/b', 'b'),
    'root/__files/a.txt': 'from the root',
    'loose/one.json': { mappings: [withFile] },
    'loose/other.json': stub('/b', 'b'),
    'loose/__files/a.txt': 'beside it',
    'root/mappings/half.json': { request: { url: '/half' } },
    'wrong.json': { request: { ulr: '/' }, response: {} },
  })
  for (const [name, body, status] of [
    ['root/mappings', 'from the root', 200],
    ['root/mappings/deep/a.json', 'from the root', 404],
    ['loose/one.json', 'beside it', 404],
  ]) {
    const { text, call, notices } = await serving(t, path(name))
    assert.deepEqual([await text('/a'), (await call('GET', '/b')).status, notices], [body, status, []], name)
  }
  assert.equal((await (await serving(t, path('root/mappings/half.json'))).call('GET', '/half')).status, 200)
  assert.equal((await readMocks(path('loose/other.json'))).length, 1)
  await assert.rejects(serve({ paths: [path('wrong.json')] }), /wrong\.json:1: at \/request\/ulr/)

  await (await serving(t, path('root/mappings'))).admin('POST', '/mappings', stub('/c', 'c', { persistent: true }))
  assert.equal(readdirSync(path('root/mappings')).length, 4)

  const { admin, text } = await serving(t, path('loose/other.json'), { watch: true })
  write('loose/other.json', stub('/b', 'edited', { id: ID }))
  await eventually(async () => assert.equal(await text('/b'), 'edited'))
  await admin('PUT', `/mappings/${ID}`, stub('/b', 'saved', { persistent: true }))
  assert.equal(JSON.parse(readFileSync(path('loose/other.json'))).response.body, 'saved')
  assert.equal((await admin('POST', '/mappings/save')).status, 409)
})

test('reloading follows links within the root, outlasts a folder that cannot be listed, and withdraws a mended warning', async (t) => {
  const { path, write } = project({
    'root/shared/a.json': stub('/a', 'first'),
    'root/mappings/file.json': { request: { url: '/file' }, response: { bodyFileName: 'late.txt' } },
  })
  symlinkSync(path('root/shared'), path('root/mappings/linked'), 'junction')
  const { text } = await serving(t, path('root'), { watch: true })
  const problems = async () => JSON.parse(await text('/__mockloom/view/overview')).problems
  assert.match((await problems()).join(), /late\.txt/)
  write('root/__files/late.txt', 'here')
  await eventually(async () => assert.deepEqual(await problems(), []))
  write('root/shared/a.json', stub('/a', 'second'))
  await eventually(async () => assert.equal(await text('/a'), 'second'))

  renameSync(path('root/mappings'), path('root/away'))
  symlinkSync(path('root/mappings'), path('root/mappings'), 'junction')
  await eventually(async () => assert.match(await text('/a'), /no stub mappings/))
  rmSync(path('root/mappings'))
  renameSync(path('root/away'), path('root/mappings'))
  await eventually(async () => assert.equal(await text('/a'), 'second'))
})

test('reloading goes on when the whole root is taken away and put back, as by a checkout', async (t) => {
  const { path, write } = project({ 'root/mappings/a.json': stub('/a', 'old'), 'root/db.json': { b: { is: 'old' } } })
  const { text, notices } = await serving(t, undefined, { paths: [path('root'), path('root/db.json')], watch: true })
  renameSync(path('root'), path('away'))
  await eventually(async () => assert.match(await text('/a'), /not matched/))
  await eventually(() => assert.match(notices.join(), /db\.json: there is no such file/))
  write('root/mappings/a.json', stub('/a', 'new'))
  write('root/db.json', { b: { is: 'new' } })
  await eventually(async () => assert.equal(await text('/a'), 'new'))
  await eventually(async () => assert.deepEqual(JSON.parse(await text('/b')), { is: 'new' }))
})

test('a mistake in a part that is built at the first request is still named at load time', async (t) => {
  const mistakes = {
    header: { response: { headers: { 'a b': 'c' } } },
    base64: { response: { base64Body: '%%%' } },
    proxy: { response: { proxyBaseUrl: 'nowhere' } },
    range: { request: { urlPathPattern: '/a/[9-0]+' } },
    parameters: { request: { urlPath: '/a', pathParameters: { id: { equalTo: '1' } } } },
  }
  const { folder } = project(
    Object.fromEntries(Object.entries(mistakes).map(([name, mapping]) => [`mappings/${name}.json`, mapping])),
  )
  const { notices } = await serving(t, folder)
  assert.deepEqual(
    notices.map((notice) => /(\w+)\.json:1: .* It is not served\.$/.exec(notice)?.[1]),
    Object.keys(mistakes).sort(),
  )
})

test('the inspector gives the line of each mapping in a list', async (t) => {
  const list = (name) =>
    `[\r\n${[1, 2].map((number) => JSON.stringify(stub(`/${name}${number}`, ''))).join(',\r\n\r\n')}]`
  const { text } = await serving(t, project({ 'mappings/a.json': list('a'), 'mappings/b.json': list('b') }).folder)
  const { rows } = JSON.parse(await text('/__mockloom/view/handlers'))
  assert.deepEqual(
    rows.map(({ site }) => site.slice(-8)),
    ['b.json:4', 'b.json:2', 'a.json:4', 'a.json:2'],
  )
})

test('readMocks gives a folder to a test process', async (t) => {
  const response = { bodyFileName: 'a.txt' }
  const { folder } = project({
    'mappings/a.json': [stub('/a', 'older'), { response }],
    '__files/a.txt': '{{request.host}}',
  })
  listening(t, await readMocks(folder, { globalResponseTemplating: true }))
  assert.equal(await (await fetch('https://shop.test/a')).text(), 'shop.test')
})

test('no name and no link leads out of the root', async (t) => {
  const { path } = project({
    'outside/secret.txt': 'private',
    'outside/stub.json': stub('/linked', 'private'),
    'root/beside.txt': 'private',
    'root/__files/inner.txt': 'public',
    'root/mappings/a.json': {
      request: { urlPath: '/get' },
      response: { bodyFileName: '{{request.query.f}}', transformers: ['response-template'] },
    },
  })
  symlinkSync(path('outside'), path('root/__files/out'), 'junction')
  symlinkSync(path('outside'), path('root/mappings/out'), 'junction')
  symlinkSync(path('outside/secret.txt'), path('root/__files/link.txt'))
  symlinkSync(path('root/__files'), path('root/__files/loop'), 'junction')
  const { admin, call, text, notices } = await serving(t, path('root'))
  assert.match(notices.join('\n'), /mappings.out: it is a link that leads outside/)
  assert.equal((await call('GET', '/linked')).status, 404)
  assert.deepEqual([await text('/get?f=loop/inner.txt'), await text('/inner.txt')], ['public', 'public'])
  for (const name of [
    '../beside.txt',
    '../../outside/secret.txt',
    'out/secret.txt',
    'out/new/file.txt',
    'link.txt',
    'a\0',
  ]) {
    const escaped = encodeURIComponent(name)
    const answers = [await call('GET', `/get?f=${escaped}`), await call('GET', `/${escaped}`)]
    for (const method of ['GET', 'PUT', 'DELETE']) answers.push(await admin(method, `/files/${escaped}`))
    assert.deepEqual(
      answers.map(({ status }) => status),
      [403, 404, 403, 403, 403],
      name,
    )
  }
  assert.deepEqual(await (await admin('GET', '/files')).json(), ['inner.txt'])
  assert.deepEqual(
    [readFileSync(path('outside/secret.txt'), 'utf8'), existsSync(path('outside/new'))],
    ['private', false],
  )
})

test('recordMappings saves each exchange once, and echoed text is never run on playback', async (t) => {
  let calls = 0
  const upstream = await loopback(t, ({ headers }, response) => {
    calls++
    response.writeHead(200, { 'content-type': 'text/plain', 'x-echo': headers['x-say'] }).end(headers['x-say'])
  })
  const { folder, path } = project()
  mkdirSync(path('mappings'))
  const say = { 'x-say': '{{hostname}} {{{a}}}' }
  const settings = { globalResponseTemplating: true }
  const recording = await serving(t, folder, {
    ...settings,
    proxyAll: upstream,
    recordMappings: true,
    matchHeaders: ['x-say'],
  })
  assert.deepEqual(await Promise.all([recording.text('/a?b=1', say), recording.text('/a?b=1', say)]), [
    say['x-say'],
    say['x-say'],
  ])
  assert.deepEqual([readdirSync(path('mappings')).length, readdirSync(path('__files')).length], [1, 1])

  await recording.text('/a?b=1', say)
  assert.deepEqual(
    recording.server.requests().map(({ outcome }) => outcome),
    Array(3).fill('passthrough'),
  )
  await recording.admin('POST', '/recordings/start', { targetBaseUrl: upstream })
  await recording.text('/inline', say)
  await recording.admin('POST', '/recordings/stop')

  const { call } = await serving(t, folder, settings)
  for (const url of ['/a?b=1', '/inline']) {
    const response = await call('GET', url, undefined, say)
    assert.deepEqual([await response.text(), response.headers.get('x-echo')], [say['x-say'], say['x-say']])
  }
  assert.equal((await call('GET', '/a?b=1')).status, 404)
  assert.equal(calls, 4)
})

test('a recording outlasts the limits of the journal', async (t) => {
  const upstream = await loopback(t, ({ url }, response) => response.end(url.repeat(100)))
  const { admin, text, notices } = await serving(t, undefined, { journal: { maxEntries: 1, maxBodyBytes: 10 } })
  await admin('POST', '/recordings/start', {
    targetBaseUrl: upstream,
    extractBodyCriteria: { textSizeThreshold: '0.25 kb' },
  })
  for (const url of ['/a', '/bb']) await text(url)
  assert.deepEqual(await (await admin('POST', '/recordings/snapshot')).json(), { mappings: [] })
  const { mappings } = await (await admin('POST', '/recordings/stop')).json()
  assert.deepEqual(
    mappings.map(({ response }) => 'bodyFileName' in response),
    [true, false],
  )
  assert.deepEqual([await text('/a'), await text('/bb')], ['/a'.repeat(100), '/bb'.repeat(100)])
  await admin('POST', '/requests/count', {})
  assert.match(notices.join('\n'), /\/bb was not recorded[^]*journal has dropped/)
})

test('it proxies only to allowed targets', async (t) => {
  let calls = 0
  const upstream = await loopback(t, ({ headers }, response) => response.end(`${++calls} ${headers.host}`))
  const named = upstream.replace('127.0.0.1', 'localhost')
  for (const options of [
    { proxyAll: upstream, allowProxyTargets: ['*.test'] },
    { proxyAll: named, denyProxyTargets: ['127.0.0.0-127.0.0.9', '::1'] },
    { proxyAll: named, denyProxyTargets: ['local*'] },
  ]) {
    assert.match(await (await serving(t, undefined, options)).text('/'), /is denied/)
  }
  const { text, server } = await serving(t, undefined, {
    proxyAll: named,
    allowProxyTargets: ['127.0.0.1'],
    preserveHostHeader: true,
  })
  assert.equal(await text('/'), `1 127.0.0.1:${server.port}`)

  const silent = await serving(t, undefined, { proxyAll: await loopback(t, () => {}), proxyTimeout: 20 })
  assert.match(await silent.text('/'), /Network failure[^]*timed out/)
  await silent.admin('POST', '/mappings', { response: { proxyBaseUrl: silent.server.url } })
  assert.equal((await silent.call('GET', '/loop')).status, 508)
})

test("an upstream's certificate is checked unless its host is trusted, and the admin API can demand HTTPS", async (t) => {
  const upstream = https.createServer(tls, (_request, response) =>
    response.setHeader('connection', 'close').end('secure'),
  )
  await once(upstream.listen(0, '127.0.0.1'), 'listening')
  t.after(() => upstream.close())
  const proxyAll = `https://127.0.0.1:${upstream.address().port}`
  const wary = await serving(t, undefined, { proxyAll, trustProxyTarget: ['other.test'], adminApiRequireHttps: true })
  assert.match(await wary.text('/'), /self.signed/)
  assert.equal((await wary.admin('GET', '/mappings')).status, 403)
  for (const trust of [{ trustAllProxyTargets: true }, { trustProxyTarget: ['127.0.0.1'] }])
    assert.equal(await (await serving(t, undefined, { proxyAll, ...trust })).text('/'), 'secure')
})

test('admin credentials, a journal that is off, permitted variables and shutdown', async (t) => {
  process.env.WIREMOCK_GREETING = 'hello'
  const { server, call, text } = await serving(t, undefined, { adminApiBasicAuth: 'u:p', journal: { maxEntries: 0 } })
  const admin = (path, body, credentials = 'u:p') =>
    call('POST', `/__admin${path}`, body, { authorization: `Basic ${btoa(credentials)}` })
  assert.equal((await admin('/reset', '', 'u:q')).status, 401)
  const body = "{{systemValue key='WIREMOCK_GREETING'}} {{systemValue key='PATH'}}"
  await admin('/mappings', { response: { body, transformers: ['response-template'] } })
  assert.equal(await text('/'), 'hello [ERROR: Access to PATH is denied]')
  assert.deepEqual(await (await admin('/requests/count', {})).json(), { count: -1, requestJournalDisabled: true })
  assert.equal((await admin('/mappings', '['.repeat(5000))).status, 400)
  await admin('/settings', { extended: { a: 1 } })
  const authorization = `Basic ${btoa('u:p')}`
  await call('PATCH', '/__admin/settings/extended', { extended: { b: 2 } }, { authorization })
  assert.deepEqual(JSON.parse(await text('/__admin/settings', { authorization })).settings.extended, { a: 1, b: 2 })
  assert.equal((await admin('/shutdown')).status, 200)
  await eventually(() => assert.rejects(fetch(server.url)))
})

test('a flag that needs Java is refused by name', () => {
  const { status, stderr } = runCommand(['serve', '.', '--extensions', 'a.B'], project({ 'mappings/.keep': '' }).folder)
  assert.deepEqual([status !== 0, /--extensions loads Java classes/.test(stderr)], [true, true])
})
