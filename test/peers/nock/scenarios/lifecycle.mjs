import { setTimeout as sleep } from 'node:timers/promises'
import { post, send, thrownBy } from '../clients.mjs'

const API = 'http://api.test'

const brief = ({ status, body, error, code }) => (error ? (code ?? error) : status === 501 ? 501 : `${status} ${body}`)

async function ask(...urls) {
  const results = []
  for (const url of urls) results.push(brief(await send(url.startsWith('/') ? API + url : url)))
  return results
}

export const lifecycle = {
  async 'counts and order'({ nock }) {
    nock(API).get('/').reply(200, 'a').get('/').twice().reply(200, 'b').get(/./).thrice().reply(200, 'c')
    nock(API).get('/').times(0).reply(200, 'd').get('/').once().reply(200, 'e')
    return ask(...Array(9).fill('/'))
  },
  async 'the names of pending mocks'({ nock }) {
    const scopes = [
      nock(API)
        .get('/a')
        .reply(200)
        .get('/a')
        .reply(200)
        .post('/a?x=1')
        .reply(200)
        .get('/b')
        .query({ x: 1 })
        .reply(200),
      nock('https://api.test:8443/v1/').get('/a').times(2).reply(200).get(/b/i).reply(200),
      nock(/other/).get('/a').reply(200).get(/b/).reply(200),
      nock('https://api.test')
        .get((path) => path)
        .reply(200),
      nock('http://[::1]:81').get('/').reply(200),
    ]
    nock(API).get('/no-reply')
    return [
      scopes.map((scope) => scope.pendingMocks()),
      nock.pendingMocks(),
      nock.activeMocks(),
      thrownBy(() => scopes[0].done()),
    ]
  },
  async 'done, optional and persistent mocks'({ nock }) {
    const states = []
    const plain = nock(API).get('/twice').twice().reply(200).get('/maybe').optionally().reply(200)
    const lasting = nock(API).persist().get('/always').times(2).reply(200)
    const note = () =>
      states.push(
        [plain.isDone(), lasting.isDone(), nock.isDone(), nock.pendingMocks(), nock.activeMocks()].join(' | '),
      )
    note()
    for (const path of ['/twice', '/always', '/twice', '/always', '/always', '/maybe']) {
      states.push(await ask(path))
      note()
    }
    lasting.persist(false)
    note()
    states.push(await ask('/always', '/always'))
    note()
    return states
  },
  async 'persist at the end of a chain'({ nock }) {
    nock(API).get('/').reply(200, 'a').persist()
    return ask('/', '/', '/')
  },
  async 'an interceptor changed after its reply'({ nock }) {
    const interceptor = nock(API).get('/')
    interceptor.reply(200, 'a')
    interceptor.times(2).query({ a: 1 })
    return ask('/', '/?a=1', '/?a=1', '/?a=1')
  },
  async 'an interceptor that replies twice'({ nock }) {
    const interceptor = nock(API).get('/')
    interceptor.reply(200, 'a')
    const first = await ask('/')
    interceptor.reply(201, 'b')
    return [first, nock.pendingMocks(), await ask('/', '/')]
  },
  async 'the pending mocks of several scopes'({ nock }) {
    nock(API).get('/a').reply(200)
    nock('http://other.test').get('/b').reply(200)
    nock(API).get('/a').reply(200).get('/c').times(Infinity).reply(200)
    return [nock.pendingMocks(), await ask('/c', '/c'), nock.pendingMocks()]
  },
  async 'a reply function that declares the next mock [13, 14]'({ nock }) {
    nock(API)
      .get('/')
      .reply(() => (nock.cleanAll(), nock(API).get('/').reply(200, 'second'), [200, 'first']))
    return ask('/', '/', '/')
  },
  async 'allowUnmocked beside a strict scope'({ nock, real }) {
    nock(real, { allowUnmocked: true }).get('/a').reply(200, 'a')
    nock(real).get('/b').reply(200, 'b')
    return ask(...['/c', '/a', '/c', '/b', '/c'].map((path) => real + path))
  },
  async cleanAll({ nock }) {
    const scope = nock(API).persist().get('/').reply(200)
    nock.cleanAll()
    const after = [scope.isDone(), scope.pendingMocks(), nock.isDone(), nock.activeMocks(), await ask('/')]
    scope.get('/b').reply(200, 'b')
    return [after, await ask('/b', '/'), nock.pendingMocks()]
  },
  async removeInterceptor({ nock }) {
    const scope = nock(API)
    const [first, second] = [scope.get('/a'), scope.get('/a')]
    first.reply(200, 'first')
    second.reply(200, 'second')
    scope.get('/b').reply(200)
    nock('https://api.test').post('/c').reply(200)
    const removed = [
      first,
      { hostname: 'api.test', path: '/b' },
      { hostname: 'api.test', path: '/b' },
      { host: 'api.test', path: '/c', method: 'POST', proto: 'https' },
    ].map((target) => nock.removeInterceptor(target))
    return [removed, scope.pendingMocks(), await ask('/a', '/b'), scope.isDone()]
  },
  async 'no match [13, 15]'({ nock }) {
    nock(API).get('/a').reply(200)
    const results = [
      await send(`${API}/b?x=1`),
      await post(`${API}/a`, '{"a":1}', 'application/json'),
      await send(`${API}/a`),
      await send(`${API}/a`),
    ]
    return results.map((result) =>
      result.status === 501
        ? [
            result.headers,
            JSON.parse(result.body).code,
            Object.keys(JSON.parse(result.body)),
            JSON.parse(result.body).message?.split('\n\n')[0],
          ]
        : result,
    )
  },
  async 'net connect'({ nock, real }) {
    const results = [await ask(`${real}/`)]
    nock.disableNetConnect()
    results.push(await send(`${real}/a?b=1`), await send('https://other.test/'))
    const hosts = []
    for (const matcher of ['127.0.0.1', 'other', /^127.*:\d+$/, (host) => hosts.push(host), () => false, undefined]) {
      nock.enableNetConnect(matcher)
      results.push(await ask(`${real}/`))
    }
    return [results, [...new Set(hosts)]]
  },
  async allowUnmocked({ nock, real }) {
    nock(real, { allowUnmocked: true }).get('/a').reply(200, 'mock').post('/b', 'yes').reply(200, 'mock')
    const results = [
      await ask(`${real}/b`, `${real}/a`, `${real}/a`),
      brief(await post(`${real}/b`, 'no')),
      brief(await post(`${real}/b`, 'yes')),
      await ask(`${real}/a`),
    ]
    nock.disableNetConnect()
    results.push(await ask(`${real}/a`))
    nock(real, { allowUnmocked: true }).get('/a').reply(200, 'mock')
    return [results, await ask(`${real}/c`)]
  },
  async 'passthrough [15]'({ nock, real }) {
    nock.disableNetConnect()
    const scope = nock(real).post('/a', 'x').passthrough()
    return [
      scope.pendingMocks(),
      brief(await post(`${real}/a`, 'x')),
      scope.isDone(),
      brief(await post(`${real}/a`, 'x')),
    ]
  },
  async 'restore and activate'({ nock, real }) {
    nock(real).get('/').reply(200, 'mock')
    nock.restore()
    const off = [nock.isActive(), await ask(`${real}/`), nock.pendingMocks()]
    nock.activate()
    return [off, nock.isActive(), await ask(`${real}/`)]
  },
  async NOCK_OFF({ nock, real }) {
    process.env.NOCK_OFF = 'true'
    try {
      const scope = nock(real).get('/').reply(200, 'mock')
      nock.disableNetConnect()
      return [await ask(`${real}/`), scope.isDone()]
    } finally {
      delete process.env.NOCK_OFF
    }
  },
  async 'scope events'({ nock, major }) {
    const events = []
    const scope = nock(API).post('/a').reply(200, 'b')
    const describe = (request, interceptor) => [
      major < 15 ? request.path : request.url,
      request.method,
      interceptor.uri,
      interceptor.statusCode,
    ]
    scope.on('request', (request, interceptor, body) =>
      events.push(['request', ...describe(request, interceptor), body, scope.isDone()]),
    )
    const replied = new Promise((resolve) =>
      scope.once('replied', (...given) => resolve(events.push(['replied', ...describe(...given), scope.isDone()]))),
    )
    await Promise.all([post(`${API}/a`, 'sent'), replied])
    return events
  },
  async 'the no match event [13, 14]'({ nock, real }) {
    const events = []
    nock.emitter.on('no match', (request, options, body) =>
      events.push([request.path, options?.method, options?.path, options?.hostname, body]),
    )
    nock(API).get('/a').reply(200)
    await post(`${API}/b`, 'sent')
    await send(`${real}/c`)
    nock.disableNetConnect()
    await send('http://other.test/d')
    return events
  },
  async 'the no match event [15]'({ nock, real }) {
    const events = []
    nock.emitter.on('no match', (request, results) =>
      events.push([request.url, results?.map(({ interceptor, reasons }) => [interceptor.path, reasons])]),
    )
    nock(API)
      .get('/b')
      .reply(200)
      .post('/a')
      .reply(200)
      .post('/b', 'other')
      .reply(200)
      .post('/b')
      .query({ a: 1 })
      .reply(200)
      .post('/b')
      .matchHeader('x-a', '1')
      .reply(200)
    nock(API, { reqheaders: { 'x-b': '2' } })
      .post('/b')
      .reply(200)
    await post(`${API}/b`, 'sent')
    await send(`${real}/c`)
    return events
  },
  async 'clone [14, 15]'({ nock }) {
    const scope = nock(API, { reqheaders: { a: '1' } })
      .persist()
      .get('/a')
      .reply(200)
    const copy = scope.clone().get('/b').reply(200)
    const ask = async (headers) => (await send(`${API}/b`, { headers })).status === 200
    return [scope.pendingMocks(), copy.pendingMocks(), await ask({}), await ask({ a: '1' }), await ask({ a: '1' })]
  },
  async abortPendingRequests({ nock }) {
    const scope = nock(API).get('/').delay(100).reply(200, 'late')
    let reply
    void send(`${API}/`).then((answer) => (reply = answer))
    await new Promise((resolve) => scope.on('request', () => setTimeout(resolve, 20)))
    nock.abortPendingRequests()
    await sleep(150)
    return reply?.body === 'late'
  },
  'the fields that suites read'({ nock }) {
    const scope = nock('https://api.test/v1').post('/a?x=1', { n: 1 }).times(2).reply(201, { b: 2 }, { 'X-A': 'b' })
    const names = `method uri path basePath queries counter body statusCode optional interceptionCounter _key
      _requestBody rawHeaders headers`.split(/\s+/)
    return [
      scope.basePath,
      scope.basePathname,
      scope.port,
      Object.keys(scope.keyedInterceptors),
      Object.fromEntries(names.map((name) => [name, scope.interceptors[0][name]])),
    ]
  },
  async 'the counter can be assigned'({ nock }) {
    nock(API).get('/').reply(200).interceptors[0].counter = 2
    return [(await send(API)).status, nock.isDone(), (await send(API)).status, nock.isDone()]
  },
}
