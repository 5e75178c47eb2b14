import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { EventEmitter, once } from 'node:events'
import fs from 'node:fs'
import nodeHttp from 'node:http'
import https from 'node:https'
import { createRequire } from 'node:module'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { Readable } from 'node:stream'
import { text } from 'node:stream/consumers'
import { beforeEach, describe, test } from 'node:test'
import { gzipSync } from 'node:zlib'
import axios from 'axios'
import fc from 'fast-check'
import got from 'got'
import { http, match, reply } from 'mockloom'
import nock, { cleanAll } from 'mockloom/nock'
import nock15 from 'mockloom/nock15'
import { request as undiciRequest } from 'undici'
import { captureConsole, listening, loopback } from '../../support/servers.mjs'

const API = 'https://api.test'
const wasActiveOnImport = [nock.isActive(), nock15.isActive()]

const fetchText = async (url, init) => (await fetch(url, init)).text()

beforeEach(() => {
  nock15.restore()
  nock.back.setMode('lockdown')
  nock.enableNetConnect('127.0.0.1')
})

function temporaryFolder(t) {
  const folder = fs.mkdtempSync(join(tmpdir(), 'nock-'))
  t.after(() => fs.rmSync(folder, { recursive: true }))
  return folder
}

describe('the entry', () => {
  test('intercepts from the import on', () => assert.deepEqual(wasActiveOnImport, [true, true]))

  test('is one function for import and require', () => {
    const required = createRequire(import.meta.url)('mockloom/nock')
    assert.equal(required, nock)
    assert.equal(required.default, nock)
    assert.equal(required.cleanAll, cleanAll)
    assert.ok(nock(API) instanceof EventEmitter)
  })

  test('reads NOCK_BACK_MODE and NOCK_OFF, and a delay that was given up holds no timer', () => {
    const run = (env, code) =>
      execFileSync(process.execPath, ['-e', `const nock = require('mockloom/nock'); ${code}`], {
        cwd: new URL('.', import.meta.url),
        env: { ...process.env, ...env },
        encoding: 'utf8',
      })
    assert.equal(run({ NOCK_OFF: 'true' }, 'console.log(`${nock.isActive()}`)'), 'false\n')
    const abandoned = `nock('${API}').get('/').delay(1e9).reply(200)
      fetch('${API}', { signal: AbortSignal.timeout(5) }).catch(() => console.log(nock.back.currentMode))`
    assert.equal(run({ NOCK_BACK_MODE: 'lockdown' }, abandoned), 'lockdown\n')
  })
})

describe('clients', () => {
  const clients = {
    fetch: (url, body) => fetch(url, { method: 'POST', body }).then((response) => response.json()),
    got: (url, body) => got.post(url, { body }).json(),
    axios: (url, body) => axios.post(url, body, { proxy: false }).then(({ data }) => data),
    undici: (url, body) => undiciRequest(url, { method: 'POST', body }).then((response) => response.body.json()),
  }
  for (const [name, post] of Object.entries(clients)) {
    test(`${name} gets replies and errors`, async () => {
      const scope = nock(API)
        .post('/a', 'sent')
        .query({ n: 1 })
        .reply(function (uri, body) {
          return [200, { uri, body, host: this.req.headers.host }]
        })
      assert.deepEqual(await post(`${API}/a?n=1`, 'sent'), { uri: '/a?n=1', body: 'sent', host: 'api.test' })
      scope.done()
      await assert.rejects(post(`${API}/a?n=1`, 'sent'), { code: 'ERR_NOCK_NO_MATCH' })
      await assert.rejects(post('https://other.test/', 'sent'), { code: 'ENETUNREACH' })
    })
  }

  test('a wrong content-length cuts nothing off', async () => {
    nock('http://api.test')
      .get('/')
      .twice()
      .reply(200, 'whole', { 'Content-Length': 2, 'Transfer-Encoding': 'chunked' })
    const [response] = await once(nodeHttp.get('http://api.test/'), 'response')
    assert.deepEqual([response.headers['content-length'], await text(response)], ['2', 'whole'])
    assert.equal(await fetchText('http://api.test/'), 'whole')
  })

  test('a missing file fails its request with the cause', async (t) => {
    nock(API)
      .get('/')
      .twice()
      .replyWithFile(200, join(temporaryFolder(t), 'gone.txt'))
    const failure = await new Promise((resolve) => https.get(API, (response) => response.on('error', resolve).resume()))
    assert.match(failure.message, /ENOENT.*gone\.txt/)
    await assert.rejects(fetchText(API))
  })

  test('one stream answers each of its requests in full, and must give text or bytes', async () => {
    nock(API)
      .get('/')
      .thrice()
      .reply(200, Readable.from(['a', 'b', 'c']))
    assert.deepEqual(
      [...(await Promise.all([fetchText(API), fetchText(API)])), await fetchText(API)],
      ['abc', 'abc', 'abc'],
    )
    nock(API)
      .get('/')
      .reply(200, Readable.from([{ a: 1 }]))
    await assert.rejects(got(API, { retry: { limit: 0 } }), /stream gave \{ a: 1 \}/)
  })

  test('parallel requests never share a use', async () => {
    nock(API).post('/', { a: 1 }).times(3).reply(200)
    const results = await Promise.allSettled(Array.from({ length: 8 }, () => got.post(API, { json: { a: 1 } })))
    assert.equal(results.filter(({ status }) => status === 'fulfilled').length, 3)
  })

  test('nock 15 reads the body of a GET, and answers a miss with 501', async () => {
    nock15.activate()
    nock15(API)
      .get('/')
      .reply(200, (request) => text(nock15.getGetRequestBody(request)))
    assert.equal((await got(API, { body: 'abc', allowGetBody: true })).body, 'abc')
    const miss = await fetch(API)
    assert.deepEqual([miss.status, (await miss.json()).code], [501, 'ERR_NOCK_NO_MATCH'])
    nock15.cleanAll()
  })
})

describe('a miss', () => {
  test('names the nearest interceptor, its line and the difference', async () => {
    nock(API)
      .post('/orders', { item: { sku: 'A-1' } })
      .reply(201)
      .get('/users')
      .reply(200)
    await assert.rejects(fetch(`${API}/orders`, { method: 'POST', body: '{"item":{"sku":"A-2"}}' }), ({ message }) => {
      assert.match(message, /^Nock: No match for request \{/)
      assert.match(message, /POST https:\/\/api\.test\/orders {2}\(.*nock\.test\.mjs:\d+\)/)
      assert.match(message, /body\.item\.sku {2}expected {2}"A-1"\s+received {2}"A-2"/)
      return true
    })
  })

  test('says when the interceptor is used up, however many went before it', async () => {
    for (let round = 0; round < 40; round++) {
      nock(API).get('/a').reply(200, `${round}`)
      assert.equal(await fetchText(`${API}/a`), `${round}`)
    }
    await assert.rejects(fetch(`${API}/a`), /matches, but it is used up/)
  })

  test('does not call the functions of other interceptors', async (t) => {
    const seen = t.mock.fn(() => true)
    nock(API).post('/a', seen).query(seen).matchHeader('accept', seen).reply(200)
    await assert.rejects(
      fetch(`${API}/b`, { method: 'POST', body: 'b' }),
      /Nearest handler:\s+POST https:\/\/api\.test\/a/,
    )
    assert.equal(seen.mock.callCount(), 0)
  })

  test('at a mistyped origin keeps its message, and explains in the stack', async () => {
    nock(API).get('/a').reply(200)
    await assert.rejects(fetch('http://api.test/a'), {
      message: 'Nock: Disallowed net connect for "api.test:80/a"',
      stack: /origin {2}expected {2}https:\/\/api\.test/,
    })
  })
})

describe('matching', () => {
  test('takes match.* values in bodies and queries', async () => {
    nock(API).persist().post('/', { id: match.number }).query({ token: match.string }).reply(200, 'ok')
    assert.equal(await fetchText(`${API}/?token=x`, { method: 'POST', body: '{"id":7}' }), 'ok')
    await assert.rejects(fetch(`${API}/?token=x`, { method: 'POST', body: '{"id":"7"}' }), /body\.id/)
  })

  test('treats odd keys as data', async () => {
    nock(API)
      .get('/')
      .query({ a: { b: 1 } })
      .reply(200)
    const odd = '__proto__[x]=1&constructor.prototype.x=1&a[0]=1&a[__proto__][x]=1&a[length]=9&b[99999999999]=1'
    await assert.rejects(fetch(`${API}/?${odd}`), { code: 'ERR_NOCK_NO_MATCH' })
    assert.deepEqual([{}.x, [].x], [undefined, undefined])
  })

  test('answers with the first interceptor that fits, as a plain scan would', async () => {
    const paths = ['/', '/a', '/A', '/a/', '/a/b', '/ab', '/a?x=1']
    const matchers = [...paths, /^\/a$/, /^\/a/, /^\/a\//i, /b$/, /^\/a\?x=1$/, /^\/a|b/, (path) => path.length > 3]
    const fits = (matcher, path) => matcher === path || matcher.test?.(path) || (matcher.call && matcher(path))
    const declared = fc.array(fc.tuple(fc.constantFrom(API, /api/), fc.constantFrom(...matchers)), { minLength: 1 })
    const property = fc.asyncProperty(declared, fc.array(fc.constantFrom(...paths)), async (mocks, requests) => {
      nock.cleanAll()
      const left = mocks.map(([origin, matcher], index) => (nock(origin).get(matcher).reply(200, `${index}`), matcher))
      for (const path of requests) {
        const expected = left.findIndex((matcher) => matcher && fits(matcher, path))
        delete left[expected]
        assert.equal(await fetchText(API + path).catch(() => '-1'), `${expected}`)
      }
    })
    await fc.assert(property, { seed: 7, numRuns: 60 })
  })
})

describe('with the rest of mockloom', () => {
  test('nock and setupServer each answer their own URLs', async (t) => {
    const server = listening(t, [http.get(`${API}/msw`, reply('from msw'))])
    nock(API).get('/nock').twice().reply(200, 'from nock')
    const both = async () => [await fetchText(`${API}/nock`), (await got(`${API}/msw`)).body]
    assert.deepEqual(await both(), ['from nock', 'from msw'])
    nock.restore()
    nock.activate()
    assert.deepEqual(await both(), ['from nock', 'from msw'])
    server.verify()
    assert.deepEqual(
      nock.requests().map(({ url }) => url),
      [`${API}/nock`, `${API}/nock`],
    )
  })

  test('toHandlers hands the rules to a Network', async (t) => {
    const scope = nock(API).get('/a').twice().reply(200, 'lent').get('/maybe').optionally().reply(200)
    const server = listening(t, scope.toHandlers())
    assert.deepEqual(nock.activeMocks(), [])
    assert.equal(await fetchText(`${API}/a`), 'lent')
    assert.throws(server.verify, /expected 2 requests, received 1/)
    assert.equal(scope.isDone(), false)
    assert.equal((await got(`${API}/a`)).body, 'lent')
    server.verify()
    scope.done()
    server.resetHandlers()
    assert.equal(await fetchText(`${API}/a`), 'lent')
  })

  test('the journal shows what nock saw, until cleanAll', async () => {
    nock(API).post('/a').reply(201, { id: 1 })
    const waited = nock.waitForRequest('POST /a')
    await got.post(`${API}/a`, { json: { n: 1 } })
    const { body, response } = await waited
    assert.deepEqual([body, response.body, nock.toHar().log.entries.length], [{ n: 1 }, { id: 1 }, 1])
    nock.cleanAll()
    assert.equal(nock.requests().length, 0)
  })
})

describe('recording', () => {
  const BODIES = [
    '"quoted"',
    '0',
    'null',
    '{"id":12345678901234567890}',
    '\ufeffmarked',
    'abcd',
    Buffer.from([0xff, 0]),
  ]

  async function serverOfBodies(t) {
    const origin = await loopback(t, ({ url }, response) => {
      if (url === '/gzip') response.setHeader('Content-Encoding', 'gzip').end(gzipSync('unpacked'))
      else response.setHeader('Set-Cookie', ['a=1', 'b=2']).end(BODIES[parseInt(url.slice(1))])
    })
    return async () => {
      const seen = [await fetchText(`${origin}/gzip`), (await got(`${origin}/gzip`)).body]
      for (const index of BODIES.keys()) {
        const { rawBody, headers } = await got(`${origin}/${index}'?q=a%20b&flag`, { method: 'PURGE' })
        seen.push([Buffer.from(rawBody).toString('hex'), headers['set-cookie']])
      }
      return seen
    }
  }

  test('a fixture gives the same bytes back', async (t) => {
    const visit = await serverOfBodies(t)
    nock.back.fixtures = temporaryFolder(t)
    nock.back.setMode('record')
    const { nockDone } = await nock.back('deep/calls.json')
    const live = await visit()
    nockDone()
    const { context } = await nock.back('deep/calls.json')
    assert.deepEqual(await visit(), live)
    assert.ok(context.isLoaded)
    context.assertScopesFinished()
  })

  test('recorded code gives the same bytes back', async (t) => {
    const visit = await serverOfBodies(t)
    nock.recorder.clear()
    nock.recorder.rec(true)
    const live = await visit()
    nock.back.setMode('lockdown')
    new Function('nock', nock.recorder.play().join(''))(nock)
    assert.deepEqual(await visit(), live)
  })

  test('a failed update leaves the old fixture whole', async (t) => {
    const folder = (nock.back.fixtures = temporaryFolder(t))
    fs.writeFileSync(join(folder, 'a.json'), '[]')
    nock.back.setMode('update')
    assert.throws((await nock.back('a.json', { afterRecord() {} })).nockDone, /`afterRecord` returned nothing/)
    const { nockDone } = await nock.back('a.json', { afterRecord: () => 'new' })
    t.mock.method(fs, 'fsyncSync', () => assert.fail('disk full'))
    assert.throws(nockDone, /disk full/)
    assert.deepEqual([fs.readdirSync(folder), fs.readFileSync(join(folder, 'a.json'), 'utf8')], [['a.json'], '[]'])
  })

  test('nockDone warns of a call that it cannot record yet', async (t) => {
    const warnings = captureConsole(t, 'warn')
    const origin = await loopback(t, (_request, response) => response.write('start'))
    nock.back.fixtures = temporaryFolder(t)
    nock.back.setMode('record')
    const { nockDone } = await nock.back('a.json')
    const response = await fetch(`${origin}/slow`)
    nockDone()
    await response.body.cancel()
    assert.match(warnings.join(), /\/slow was still running at nockDone/)
  })

  test('a late nockDone saves its own calls, and leaves the next recording running', async (t) => {
    const origin = await loopback(t, (_request, response) => response.end())
    const folder = (nock.back.fixtures = temporaryFolder(t))
    nock.back.setMode('record')
    const first = await nock.back('first.json')
    await got(`${origin}/a`)
    const second = await nock.back('second.json')
    await got(`${origin}/b`)
    first.nockDone()
    await got(`${origin}/c`)
    second.nockDone()
    const pathsIn = (name) => nock.loadDefs(join(folder, name)).map(({ path }) => path)
    assert.deepEqual([pathsIn('first.json'), pathsIn('second.json')], [['/a'], ['/b', '/c']])
  })

  test('files load with a byte-order mark, in UTF-16 and with CRLF', async (t) => {
    const file = join(temporaryFolder(t), 'a.json')
    const json = JSON.stringify([{ scope: API, method: 'GET', path: '/', response: 'é' }], null, 2)
    for (const content of [`\ufeff${json}`, Buffer.from(`\ufeff${json}`, 'utf16le'), json.replaceAll('\n', '\r\n')]) {
      fs.writeFileSync(file, content)
      nock.load(file)
      assert.equal(await fetchText(API), 'é')
    }
  })

  test('a broken file gives its name, place and cause, and adds nothing', (t) => {
    const file = join(temporaryFolder(t), 'a.json')
    const good = JSON.stringify({ scope: API, method: 'GET', path: '/' })
    for (const [content, message] of [
      [`[\n${good}\n${good}]`, /a\.json:3: a "," is missing/],
      [good, /a\.json: a fixture is a list of calls/],
      [`[${good}, { "scope": "${API}", "path": "/" }]`, /a\.json, call 2: Method is required/],
      [`[${good}, { "method": "GET", "path": "/" }]`, /a\.json, call 2: .*Give an origin/],
    ]) {
      fs.writeFileSync(file, content)
      assert.throws(() => nock.load(file), message)
    }
    assert.deepEqual(nock.pendingMocks(), [])
  })
})

test('interceptors keep their order while hundreds of others are used up', async () => {
  const scope = nock('https://api.test')
  for (let n = 0; n < 300; n++) scope.get('/next').reply(200, String(n))
  for (let n = 0; n < 300; n++) assert.equal(await (await fetch('https://api.test/next')).text(), String(n))
  assert.ok(scope.isDone())
})
