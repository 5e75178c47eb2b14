import { writeFileSync } from 'node:fs'
import http from 'node:http'
import { join } from 'node:path'
import { Readable } from 'node:stream'
import { gzipSync } from 'node:zlib'
import axios from 'axios'
import got from 'got'
import nodeFetch from 'node-fetch'
import superagent from 'superagent'
import { errorOf, post, send } from '../clients.mjs'

const API = 'http://api.test'

async function answers(nock, declarations, request = () => send(`${API}/`)) {
  const results = []
  for (const declare of declarations) {
    declare(nock(API).intercept('/', 'GET'))
    results.push(await request())
  }
  return results
}

const BODIES = [undefined, 'text', { a: 1 }, [1], 7, true, null, '', Buffer.from('bytes')]

export const replies = {
  'fixed bodies': ({ nock }) =>
    answers(nock, [(get) => get.reply(), ...BODIES.map((body) => (get) => get.reply(201, body))]),
  'bodies from a function': ({ nock }) =>
    answers(
      nock,
      BODIES.map((body) => (get) => get.reply(201, () => body)),
    ),
  'whole replies from a function': ({ nock }) =>
    answers(
      nock,
      [[202], [202, { a: 1 }], [202, 'b', { 'X-A': 1 }], [202, null, ['X-A', '1']]].map(
        (result) => (get) => get.reply(async () => result),
      ),
    ),
  'callbacks [13, 14]': ({ nock }) =>
    answers(nock, [
      (get) => get.reply(201, (_uri, _body, done) => setImmediate(done, null, { a: 1 })),
      (get) => get.reply((_uri, _body, done) => done(null, [202, 'b', { a: 'c' }])),
    ]),
  'callbacks [15]': ({ nock }) =>
    answers(nock, [
      (get) => get.reply(201, (_request, done) => setImmediate(done, null, { a: 1 })),
      (get) => get.reply((_request, done) => done(null, [202, 'b', { a: 'c' }])),
    ]),
  'a reply function that fails [13]': ({ nock }) =>
    answers(nock, [
      (get) => get.reply(200, () => Promise.reject(new Error('mine'))),
      (get) => get.reply(200, (_uri, _body, done) => done(new Error('mine'))),
      (get) => get.reply(() => 'no array'),
      (get) => get.reply(() => ['200']),
      (get) => get.reply(() => [200, '', {}, 'more']),
    ]),
  'a reply function that rejects [15]': ({ nock }) =>
    answers(nock, [(get) => get.reply(200, () => Promise.reject(new Error('mine')))]),
  async 'what a reply function is given [13, 14]'({ nock }) {
    const given = []
    nock(`${API}/v1`)
      .persist()
      .post('/a')
      .query(true)
      .reply(function (uri, body) {
        const { path, method, headers } = this.req
        given.push([
          uri,
          body,
          path,
          method,
          headers.host,
          headers['content-type'],
          this.req.getHeader('Content-Type'),
          this.basePath,
        ])
        return [200]
      })
    const sent = [
      ['{"a":1}', 'application/json'],
      ['{"a":1}'],
      ['a=1', 'application/x-www-form-urlencoded'],
      [''],
      [Buffer.from([0xff])],
      ['{"a":1}', 'application/json; charset=utf-8'],
      ['{"a":1}', 'application/vnd.api+json'],
    ]
    for (const [body, type] of sent) await post(`${API}/v1/a?q=1`, body, type)
    return given
  },
  async 'what a reply function is given [15]'({ nock }) {
    nock(API)
      .post('/a')
      .query(true)
      .reply(200, async (request) => `${request.method} ${await request.text()}`, {
        'x-seen': async (request, body) => `${request.url} ${body}`,
      })
    return post(`${API}/a?q=1`, '{"a":1}', 'application/json')
  },
  'reply headers': ({ nock }) =>
    answers(nock, [
      (get) => get.reply(200, 'a', { 'X-A': 1, 'Set-Cookie': ['a=1', 'b=2'], 'X-List': ['a', 'b'] }),
      (get) => get.reply(200, 'a', new Map([['X-A', 'b']])),
      (get) => get.reply(200, 'a', ['X-A', '1', 'x-a', '2']),
      (get) => get.reply(200, { a: 1 }, { 'Content-Type': 'text/plain' }),
      (get) => get.reply(200, 'a', { 'X-A': () => 'made' }),
      (get) => get.reply(204),
      (get) => get.reply(301, '', { Location: '/b' }),
    ]),
  async 'header functions [13, 14]'({ nock }) {
    const describe = (request, _response, body) => `${request.path} ${Buffer.isBuffer(body)} ${body}`
    return answers(
      nock,
      ['text', { a: 1 }, Buffer.from('b'), () => 'made'].map((body) => (get) => get.reply(200, body, { a: describe })),
    )
  },
  async 'raw headers keep their case [13]'({ nock }) {
    nock(API).defaultReplyHeaders({ 'X-Default': 'd' }).get('/').reply(200, {}, ['X-One', '1', 'x-one', '2'])
    return (await send(`${API}/`)).rawHeaders
  },
  async 'the status message [14, 15]'({ nock }) {
    nock(API).get('/').reply(404)
    return (await send(`${API}/`)).statusMessage
  },
  async 'default headers, length and date'({ nock }) {
    const scope = nock(API)
      .defaultReplyHeaders({ 'X-A': 'default', 'X-B': () => 'b' })
      .replyContentLength()
      .replyDate(new Date(0))
    scope.get('/').reply(200, { a: 1 }, { 'x-a': 'own' }).get('/').reply(200, Buffer.from('abc')).get('/').reply(200)
    scope.get('/').reply(() => [200, 'made', { 'X-B': 'own' }])
    nock(API)
      .defaultReplyHeaders({ 'Content-Type': 'text/x' })
      .get('/')
      .reply(200, {})
      .get('/')
      .reply(200, () => ({}))
    const late = nock(API).get('/').reply(200)
    late.defaultReplyHeaders({ late: 'yes' })
    const results = []
    while (!nock.isDone()) results.push(await send(`${API}/`))
    return results
  },
  async 'streams and files'({ nock, folder }) {
    const file = join(folder, 'reply.txt')
    writeFileSync(file, 'from a file')
    const results = await answers(nock, [
      (get) => get.reply(200, Readable.from([Buffer.from('a'), Buffer.from('b')])),
      (get) => get.reply(200, () => Readable.from([Buffer.from('c')])),
      (get) => get.reply(() => [201, Readable.from([Buffer.from('d')])]),
    ])
    nock(API).get('/').twice().replyWithFile(200, file, { 'Content-Type': 'text/plain' })
    return [...results, await send(`${API}/`), await send(`${API}/`)]
  },
  async 'a stream that cannot be iterated [13, 14]'({ nock }) {
    const stream = Object.assign(Readable.from([Buffer.from('a'), Buffer.from('b')]), {
      [Symbol.asyncIterator]: undefined,
    })
    nock(API).get('/').reply(200, stream)
    return send(`${API}/`)
  },
  async 'a stream that fails [13]'({ nock }) {
    nock(API)
      .get('/')
      .reply(
        200,
        () =>
          new Readable({
            read() {
              this.destroy(new Error('mine'))
            },
          }),
      )
    return send(`${API}/`)
  },
  async 'unusual statuses and HEAD [13, 14]'({ nock }) {
    nock(API).get('/').reply(599, 'a').get('/').reply(304).head('/').reply(200, undefined, { 'Content-Length': 9 })
    return [await send(`${API}/`), await send(`${API}/`), await send(`${API}/`, { method: 'HEAD' })]
  },
  async 'superagent and node-fetch'({ nock }) {
    nock(API).post('/', { a: 1 }).reply(201, { b: 2 }).post('/', { a: 1 }).reply(200, { b: 3 })
    const { status, body } = await superagent.post(`${API}/`).type('form').send({ a: 1 })
    return [status, body, await (await nodeFetch(`${API}/`, { method: 'POST', body: '{"a":1}' })).json()]
  },
  async 'compressed bodies'({ nock }) {
    const packed = gzipSync('unpacked')
    const headers = { 'Content-Encoding': 'gzip' }
    const results = []
    for (const body of [packed, [packed.subarray(0, 5), packed.subarray(5)], [packed.toString('hex')]]) {
      nock(API).get('/').reply(200, body, headers)
      results.push((await got(`${API}/`, { retry: { limit: 0 } })).body)
    }
    return results
  },
  replyWithError: ({ nock }) =>
    answers(
      nock,
      ['broken', Object.assign(new Error('refused'), { code: 'ECONNREFUSED' })].map(
        (error) => (get) => get.replyWithError(error),
      ),
    ),
  'replyWithError and a plain object [13]': ({ nock }) =>
    answers(nock, [(get) => get.replyWithError({ message: 'odd', code: 'ODD' })]),
  async 'got and axios'({ nock }) {
    nock('https://api.test')
      .post('/a', { n: 1 })
      .twice()
      .reply(302, '', { Location: '/b' })
      .persist()
      .intercept('/b', 'GET')
      .reply(200, { ok: true })
    nock('https://api.test')
      .get('/down')
      .twice()
      .replyWithError(Object.assign(new Error('down'), { code: 'EDOWN' }))
    return [
      await got.post('https://api.test/a', { json: { n: 1 }, methodRewriting: true }).json(),
      (await axios.post('https://api.test/a', { n: 1 }, { proxy: false })).data,
      await got('https://api.test/down').catch(errorOf),
      await axios('https://api.test/down', { proxy: false }).catch(errorOf),
    ]
  },
  async 'fetch [14, 15]'({ nock }) {
    nock(API).post('/a', { n: 1 }).reply(303, '', { Location: '/b' }).get('/b').reply(200, { ok: true })
    nock(API).get('/gzip').reply(200, gzipSync('unpacked'), { 'Content-Encoding': 'gzip' }).get('/text').reply(200, 'a')
    const response = await fetch(`${API}/a`, { method: 'POST', body: '{"n":1}' })
    const text = await fetch(`${API}/text`)
    return [
      response.url,
      response.redirected,
      response.statusText,
      await response.json(),
      await (await fetch(`${API}/gzip`)).text(),
      [...text.headers],
    ]
  },
  async 'errors through fetch [14, 15]'({ nock }) {
    nock(API).get('/').replyWithError('broken')
    const describe = (error) => [error.name, errorOf(error), error.cause && errorOf(error.cause)]
    const results = [
      await fetch(`${API}/`).catch(describe),
      await fetch(`${API}/`).then(({ status }) => status, describe),
    ]
    nock.disableNetConnect()
    return [...results, await fetch('http://other.test/').then(({ status }) => status, describe)]
  },
  async 'a delay holds the answer back'({ nock }) {
    nock(API).get('/').delay(60).reply(200, 'late').get('/').delay(60).replyWithError('late')
    const timed = async () => {
      const started = performance.now()
      return [await send(`${API}/`), performance.now() - started >= 50]
    }
    return [await timed(), await timed()]
  },
  async 'delays of the head and of the body [13, 14]'({ nock }) {
    const results = []
    for (const delay of [
      (get) => get.delayConnection(60),
      (get) => get.delayBody(60),
      (get) => get.delay({ head: 30, body: 30 }),
    ]) {
      delay(nock(API).get('/')).reply(200, 'late')
      const started = performance.now()
      results.push([(await send(`${API}/`)).body, performance.now() - started >= 50])
    }
    return results
  },
  async 'a delay past the socket timeout times out at once [13]'({ nock }) {
    const results = []
    for (const start of [
      () => http.get(`${API}/`, { timeout: 100_000 }),
      () => http.get(`${API}/`).setTimeout(100_000),
    ]) {
      nock(API).get('/').delayConnection(200_000).reply(200)
      const request = start().on('timeout', () => request.destroy(new Error('timed out')))
      results.push(await new Promise((resolve) => request.on('error', ({ message }) => resolve(message))))
    }
    return results
  },
  async 'a client times out during a delay'({ nock }) {
    nock(API).get('/').delay(20_000).reply(200)
    const failure = await axios(`${API}/`, { timeout: 30, proxy: false }).catch(({ code }) => code)
    nock.abortPendingRequests()
    return failure
  },
}
