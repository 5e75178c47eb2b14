import assert from 'node:assert/strict'
import { once } from 'node:events'
import { readdirSync, readFileSync } from 'node:fs'
import http2 from 'node:http2'
import { text } from 'node:stream/consumers'
import { test } from 'node:test'
import selfsigned from 'selfsigned'
import { eventually, project, runCommand, startServe } from '../../support/command.mjs'

const get = async (url) => (await fetch(url)).text()
const post = (url, body) =>
  fetch(url, { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify(body) })

const MODULE = `import { http, reply, type Handler } from 'mockloom'
import { greeting } from './parts/greeting.mjs'
import facts from './parts/facts.json'
export const handlers: Handler[] = [http.get('https://api.test/hello', reply(greeting + facts.mark))]
export const presets = { rude: [http.get('/hello', reply('go away'))] }
`

test('--help, --version and mistakes', () => {
  assert.match(runCommand(['--help']).stdout, /serve PATH\.\.\./)
  assert.match(
    runCommand(['serve', '--help']).stdout,
    /--admin-token TOKEN[^]*--read-only[^]*--global-response-templating/,
  )
  assert.equal(
    runCommand(['--version']).stdout.trim(),
    JSON.parse(readFileSync(new URL('../../../package.json', import.meta.url))).version,
  )
  for (const [words, status, message] of [
    [['serv'], 2, /no command "serv"\. Did you mean serve\?/],
    [['.'], 2, /Did you mean "mockloom serve \."\?/],
    [['init'], 2, /Name the folder of your static files/],
    [['serve', '--prot', '1'], 2, /no flag --prot\. Did you mean --port\?/],
    [['serve', '--port', 'abc'], 2, /--port is "abc"\. Give a whole number/],
    [['serve', '--port'], 2, /--port needs a value/],
    [['serve', '--port', '70000'], 1, /70000 is no port/],
    [['serve', '--https-port', '1'], 2, /needs both --cert/],
    [
      ['serve', 'nothing.json'],
      1,
      /^\[mockloom\] nothing\.json: there is no such file or folder\. Check the path\.\n$/,
    ],
  ]) {
    const result = runCommand(words, project().folder)
    assert.match(result.stderr, message)
    assert.equal(result.status, status, words.join(' '))
  }
})

test('serves a module, a WireMock folder, a db.json and a HAR together, and reloads each', async (t) => {
  const mapping = (body) => ({ request: { method: 'GET', url: '/stub' }, response: { body } })
  const har = (body) => ({
    log: {
      entries: [
        {
          request: { method: 'GET', url: 'https://old.test/recorded' },
          response: { status: 200, headers: [], content: { text: body } },
        },
      ],
    },
  })
  const { folder, write } = project({
    'mocks.ts': MODULE,
    'parts/greeting.mjs': "export const greeting = 'hello'",
    'parts/facts.json': { mark: '!' },
    'stubs/mappings/one.json': mapping('stubbed'),
    'db.json': { posts: [{ id: 1 }] },
    'visit.har': har('recorded'),
  })
  const { url, output, child, exited } = await startServe(
    t,
    ['mocks.ts', 'stubs', 'db.json', 'visit.har', '--verbose'],
    folder,
  )
  const answers = () => Promise.all(['/hello', '/stub', '/recorded'].map((path) => get(url + path)))
  assert.match(
    output(),
    /mocks\.ts +1 handler\n +stubs +1 WireMock mapping.*\n +db\.json +\/posts\n +visit\.har +1 handler[^]*Presets +rude/,
  )
  assert.deepEqual(await answers(), ['hello!', 'stubbed', 'recorded'])
  assert.deepEqual(JSON.parse(await get(`${url}/posts/1`)), { id: 1 })

  await fetch(`${url}/helo`, { headers: { 'x-a': 'b' } })
  await eventually(() => assert.match(output(), /404 {2}GET \/helo .* unhandled\n[^]*\(mocks\.ts:4\)/))

  write('parts/greeting.mjs', "export const greeting = 'hi'")
  write('stubs/mappings/one.json', mapping('changed'))
  write('visit.har', har('again'))
  await eventually(async () => assert.deepEqual(await answers(), ['hi!', 'changed', 'again']))
  write('parts/facts.json', { mark: '?' })
  await eventually(async () => assert.equal(await get(`${url}/hello`), 'hi?'))

  write('parts/greeting.mjs', "\nexport const greeting = 'hi")
  await eventually(() =>
    assert.match(output(), /greeting\.mjs:2: it failed to load: .*Unterminated string.*last good version/),
  )
  assert.equal(await get(`${url}/hello`), 'hi?')
  write('parts/greeting.mjs', "export const greeting = 'mended'")
  await eventually(async () => assert.equal(await get(`${url}/hello`), 'mended?'))

  const busy = runCommand(['serve', 'db.json', '--port', new URL(url).port], folder)
  assert.deepEqual([busy.status, /Port \d+ on 127\.0\.0\.1 is in use/.test(busy.stderr)], [1, true])
  child.kill('SIGTERM')
  assert.deepEqual(await exited, [0, null])
})

test('modules in CommonJS, with top-level await, and with a made-up database', async (t) => {
  const { folder } = project({
    'a.cjs':
      "const { http, reply } = require('mockloom'); setInterval(() => {}, 1000); module.exports = { handlers: [http.get('/a', reply('a'))] }",
    'b.mjs':
      "import { http, reply } from 'mockloom'; export default [http.get('/b', reply(await Promise.resolve('b')))]",
    'c.js': 'module.exports = () => ({ c: { made: true } })',
    'none.js': 'export const other = 1',
    'throws.ts': "const a: number = 1\nthrow new Error('no ' + a)",
  })
  const { url, child, exited } = await startServe(t, ['a.cjs', 'b.mjs', 'c.js'], folder)
  assert.deepEqual(
    [await get(`${url}/a`), await get(`${url}/b`), JSON.parse(await get(`${url}/c`))],
    ['a', 'b', { made: true }],
  )
  child.kill('SIGINT')
  assert.deepEqual(await exited, [0, null])
  assert.match(runCommand(['serve', 'none.js'], folder).stderr, /none\.js: it exports no list named `handlers`/)
  assert.match(runCommand(['serve', 'throws.ts'], folder).stderr, /throws\.ts:2: it failed to load: no 1\./)
})

test("JSON Server's flags", async (t) => {
  const { folder, path } = project({
    'db.json': { posts: [{ _id: 1, text: 'x'.repeat(2000) }], comments: [{ _id: 5, post_id: 1 }] },
    'routes.json': { '/api/*': '/$1' },
    'json-server.json': { id: '_id', foreignKeySuffix: '_id', readOnly: true },
    'public/index.html': 'home',
    'mark.cjs': "module.exports = (req, res, next) => { res.header('X-Hello', 'World'); next() }",
    'gate.cjs': `module.exports = (req, res, next) => {
      if (req.path === '/login') return req.body.pin === 1 ? res.json({ ok: true }) : res.sendStatus(401)
      if (req.path === '/search') Object.assign(req, { method: 'GET', url: '/comments', query: req.body })
      next()
    }`,
  })
  const { url, child } = await startServe(
    t,
    ['--watch', 'db.json', '-r', 'routes.json', '-m', 'mark.cjs', 'gate.cjs', '-S', 'copies'],
    folder,
  )
  const response = await fetch(`${url}/api/posts/1?_embed=comments`)
  assert.deepEqual([response.headers.get('x-hello'), response.headers.get('content-encoding')], ['World', 'gzip'])
  assert.deepEqual((await response.json()).comments, [{ _id: 5, post_id: 1 }])
  assert.equal(await get(url), 'home')
  assert.equal((await post(`${url}/posts`, {})).status, 403)
  assert.deepEqual(
    [(await post(`${url}/login`, { pin: 1 })).status, (await post(`${url}/login`, { pin: 2 })).status],
    [200, 401],
  )
  assert.deepEqual(await (await post(`${url}/search`, { post_id: 2 })).json(), [])
  const missing = await fetch(`${url}/nothing`)
  assert.deepEqual([missing.status, await missing.json()], [404, {}])
  child.stdin.write('s\n')
  const copy = await eventually(() =>
    JSON.parse(readFileSync(path(`copies/${readdirSync(path('copies')).find((name) => name.endsWith('.json'))}`))),
  )
  assert.deepEqual(Object.keys(copy), ['posts', 'comments'])
})

test('HTTPS and HTTP/2 from a given certificate, beside plain HTTP', async (t) => {
  const extensions = [{ name: 'subjectAltName', altNames: [{ type: 7, ip: '127.0.0.1' }] }]
  const pair = await selfsigned.generate([{ name: 'commonName', value: 'localhost' }], {
    keyType: 'ec',
    algorithm: 'sha256',
    extensions,
  })
  const { folder } = project({ 'db.json': { profile: { name: 'a' } }, 'cert.pem': pair.cert, 'key.pem': pair.private })
  const { url, output } = await startServe(
    t,
    ['db.json', '--cert', 'cert.pem', '--key', 'key.pem', '--https-port', '0'],
    folder,
  )
  assert.deepEqual(JSON.parse(await get(`${url}/profile`)), { name: 'a' })
  const session = http2.connect(/ and (https:\S+)/.exec(output())[1], { ca: pair.cert })
  t.after(() => session.destroy())
  assert.deepEqual(JSON.parse(await text(session.request({ ':path': '/profile' }))), { name: 'a' })
  assert.equal((await once(session.request({ ':path': '/__mockloom/preset' }), 'response'))[0][':status'], 200)
  assert.match(
    runCommand(['serve', 'db.json', '--cert', 'db.json', '--key', 'key.pem'], folder).stderr,
    /key or certificate cannot be used/,
  )
})

test('no acknowledged write is lost, however often the server is killed in the middle of concurrent writes', async (t) => {
  const { folder, path } = project({ 'db.json': { notes: [] }, 'stubs/mappings/.keep': '' })
  const notes = new Set()
  const stubs = new Set()
  for (let round = 0; round < 20; round++) {
    const { url, child, exited } = await startServe(t, ['db.json', 'stubs'], folder)
    let untilKill = 4 + ((round * 7) % 23)
    const writer = async (lane) => {
      for (let count = 0; ; count++) {
        const key = `${round}-${lane}-${count}`
        const sent =
          lane % 3 === 0
            ? post(`${url}/__admin/mappings`, {
                persistent: true,
                request: { url: `/${key}` },
                response: { body: 'x'.repeat(2000) },
              })
            : post(`${url}/notes`, { key, filler: 'x'.repeat(2000) })
        const response = await sent.catch(() => undefined)
        if (!response) return
        assert.equal(response.status, 201)
        ;(lane % 3 === 0 ? stubs : notes).add(key)
        if (--untilKill === 0) child.kill('SIGKILL')
      }
    }
    await Promise.all([exited, ...Array.from({ length: 9 }, (_, lane) => writer(lane))])

    const savedNotes = new Set(JSON.parse(readFileSync(path('db.json'))).notes.map(({ key }) => key))
    const files = readdirSync(path('stubs/mappings')).filter((name) => name.endsWith('.json'))
    const savedStubs = new Set(
      files.map((name) => JSON.parse(readFileSync(path(`stubs/mappings/${name}`))).request.url.slice(1)),
    )
    assert.deepEqual(
      [...notes].filter((key) => !savedNotes.has(key)),
      [],
    )
    assert.deepEqual(
      [...stubs].filter((key) => !savedStubs.has(key)),
      [],
    )
  }
  assert.ok(notes.size > 20 && stubs.size > 10, `${notes.size} notes and ${stubs.size} mappings were acknowledged`)
})
