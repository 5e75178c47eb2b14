import assert from 'node:assert/strict'
import { describe, test } from 'node:test'
import { gzipSync } from 'node:zlib'
import { fault, http, HttpResponse, reply, sequence } from 'mockloom'
import { fromHar } from 'mockloom/har'
import { captureConsole, listening, loopback } from '../../support/servers.mjs'

const API = 'https://api.test'

const entry = (path, response = {}, request = {}) => ({
  request: { method: 'GET', url: path.includes(':') ? path : API + path, ...request },
  response: typeof response === 'string' ? { status: 200, content: { text: response } } : { status: 200, ...response },
})
const posted = (text, mimeType = 'application/json') => ({ method: 'POST', postData: { mimeType, text } })
const harOf = (...entries) => ({ log: { entries } })
const ask = (path, init) =>
  fetch(API + path, init).then(
    (response) => response.text(),
    () => 'no answer',
  )

describe('fromHar', () => {
  test('repeats answer in the order in which they started, and the last stays', async (t) => {
    const at = (second, text) => ({ ...entry('/job', text), startedDateTime: `2026-01-01T00:00:0${second}Z` })
    const server = listening(t, fromHar(harOf(at(2, 'running'), at(1, 'queued'), at(3, 'done'))))
    assert.deepEqual(
      [await ask('/job'), await ask('/job'), await ask('/job'), await ask('/job')],
      ['queued', 'running', 'done', 'done'],
    )
    server.resetHandlers()
    assert.equal(await ask('/job'), 'queued')
  })

  test('queries and bodies tell requests apart, whatever the order of their keys', async (t) => {
    captureConsole(t, 'error')
    const har = harOf(
      entry('/a?x=1&y=2', 'query'),
      entry('/a', 'plain'),
      entry('/a', 'upload', posted('--x--', 'multipart/form-data; boundary=x')),
      entry('/a', 'json', posted('{"a":1,"b":2}')),
      entry('/f', 'form', {
        method: 'POST',
        postData: { mimeType: 'application/x-www-form-urlencoded', params: [{ name: 'a', value: '1 2' }] },
      }),
    )
    const server = listening(t, fromHar(har))
    const post = (path, body) => ask(path, { method: 'POST', body })
    assert.deepEqual(
      [
        await ask('/a?y=2&x=1'),
        await ask('/a'),
        await post('/a', '{ "b": 2, "a": 1 }'),
        await post('/a', new FormData()),
      ],
      ['query', 'plain', 'json', 'upload'],
    )
    assert.equal(await post('/f', new URLSearchParams({ a: '1 2' })), 'form')
    assert.equal(await post('/f', new URLSearchParams({ a: '3' })), 'no answer')
    assert.throws(server.verify, /\(HAR log\.entries\[4\]\)\s+body\.a {2}expected {2}"1 2"/)

    server.resetHandlers(...fromHar(har, { ignoreQuery: ['at'], ignoreBody: true }))
    assert.deepEqual(
      [await ask('/a?at=5'), await post('/f', 'any'), await ask('/a?x=2')],
      ['plain', 'form', 'no answer'],
    )
  })

  test("a browser's habits are undone", async (t) => {
    const errors = captureConsole(t, 'error')
    const pairs = (headers) => Object.entries(headers).map(([name, value]) => ({ name, value }))
    const headers = pairs({
      ':status': '200',
      'content-encoding': 'br',
      'content-length': '3',
      'set-cookie': 'a=1\nb=2',
      'content-type': 'text/plain; charset=ISO-8859-1',
      'x-name': '✓',
    })
    const handlers = fromHar(
      harOf(
        entry('/text', { status: 0, _error: 'net::ERR_ABORTED' }),
        entry('/text', { headers, content: { text: 'café' } }),
        entry('/cached', { status: 304, content: { text: 'aGk=', encoding: 'base64' } }),
        entry('/down', { status: 0, _error: 'net::ERR_CONNECTION_REFUSED' }),
        entry('/lost', { content: { size: 9 } }),
        entry('data:,x'),
        entry('wss://api.test/', { status: 101 }),
      ),
    )
    assert.equal(handlers.length, 4)
    listening(t, handlers)
    const response = await fetch(`${API}/text`)
    assert.deepEqual(
      [await response.text(), response.headers.get('content-type'), response.headers.getSetCookie()],
      ['café', 'text/plain; charset=utf-8', ['a=1', 'b=2']],
    )
    assert.equal(await ask('/cached'), 'hi')
    await assert.rejects(fetch(`${API}/down`), ({ cause }) => cause.code === 'ECONNREFUSED')
    assert.equal((await fetch(`${API}/lost`)).status, 500)
    assert.match(errors.join(), /lacks the response body of log\.entries\[4\]/)
  })

  test('a broken HAR is refused with the place and the cause', () => {
    for (const [har, message] of [
      ['session.har', /takes a parsed HAR.*readMocks/],
      [{}, /log\.entries is missing/],
      [harOf(entry('/'), {}), /log\.entries\[1\]\.request is missing/],
      [harOf(entry('/', {}, { url: '/a' })), /request\.url is "\/a", where an absolute URL belongs/],
      [harOf(entry('/', { status: '200' })), /response\.status is "200"/],
      [harOf(entry('/', { content: { text: '%', encoding: 'base64' } })), /content\.text is "%", where base64/],
      [harOf(entry('/', { content: { _file: 'a.json' } })), /in a file of its own.*'embed'/],
    ]) {
      assert.throws(() => fromHar(har), message)
    }
  })
})

describe('toHar', () => {
  test('writes decoded bodies that replay', async (t) => {
    const origin = await loopback(t, (_request, response) =>
      response.setHeader('Content-Encoding', 'gzip').end(gzipSync('real')),
    )
    const server = listening(
      t,
      [
        http.get(
          `${API}/packed`,
          () => new HttpResponse(gzipSync('mock'), { headers: { 'content-encoding': 'gzip' } }),
        ),
        http.put(`${API}/bytes`, () => new HttpResponse(new Uint8Array([0xff, 0]))),
        http.get(`${API}/flaky`, sequence(fault.reset, reply({ ok: true }))),
      ],
      { onUnhandledRequest: 'bypass' },
    )
    const visit = async () => [
      await ask('/packed'),
      await (await fetch(`${API}/bytes`, { method: 'PUT', body: new Uint8Array([0xfe]) })).arrayBuffer(),
      await ask('/flaky'),
      await ask('/flaky'),
      await (await fetch(origin)).text(),
    ]
    const live = await visit()
    const har = JSON.parse(JSON.stringify(server.toHar()))
    assert.deepEqual(
      har.log.entries.map(({ response }) => response.content.text),
      ['mock', '/wA=', '', '{"ok":true}', 'real'],
    )
    server.resetHandlers(...fromHar(har))
    assert.deepEqual(await visit(), live)
    assert.equal(server.requests().at(-1).outcome, 'mocked')
  })

  test('masks credentials, and a masked file still replays', async (t) => {
    const headers = { 'set-cookie': 'sid=hush; Path=/', location: '/next#access_token=hush' }
    const server = listening(t, [
      http.post(`${API}/login`, reply({ accessToken: 'hush"hush', key: 'kept' }, { headers })),
    ])
    const login = (body) =>
      ask('/login?api_key=hush&page=2', {
        method: 'POST',
        body,
        headers: { authorization: 'Bearer hush', cookie: 'a=hush' },
      })
    const upload = new FormData()
    upload.set('password', 'hush')
    const bodies = [
      '{"user":{"name":"u","password":"hush"}}',
      new URLSearchParams({ 'user[password]': 'hush' }),
      upload,
    ]
    for (const body of bodies) await login(body)

    const har = server.toHar()
    assert.doesNotMatch(JSON.stringify(har), /hush/)
    assert.deepEqual(har.log.entries[0].response.cookies, [{ name: 'sid', value: 'REDACTED' }])
    assert.doesNotMatch(JSON.stringify(server.toHar({ mask: false })), /REDACTED/)
    server.resetHandlers(...fromHar(har))
    for (const body of bodies) assert.equal(await login(body), '{"accessToken":"REDACTED","key":"kept"}')
  })

  test('without timings two runs give the same file, and what the journal lost is marked', async (t) => {
    const server = listening(t, [http.get(`${API}/:name`, reply('0123456789'))], {
      journal: { maxEntries: 2, maxBodyBytes: 4 },
    })
    const run = async () => {
      server.resetHandlers()
      for (const path of ['/a', '/b', '/c']) await ask(path)
      return server.toHar({ timings: false, filter: 'GET /c' })
    }
    const { log } = await run()
    assert.deepEqual(await run(), { log })
    assert.deepEqual([log.version, log.entries.length, log.entries[0].response.content._truncated], ['1.2', 1, true])
    assert.match(log.comment, /dropped: 1/)
  })
})

test('fromHar names a misspelt option', () => {
  assert.throws(() => fromHar({ log: { entries: [] } }, { ignoreQueries: true }), /Did you mean `ignoreQuery`/)
})
