import http from 'node:http'
import { join } from 'node:path'
import { parse } from 'node:url'
import { gzipSync } from 'node:zlib'
import { hits, post, send, thrownBy } from '../clients.mjs'

const API = 'http://api.test'
const FORM = 'application/x-www-form-urlencoded'
const JSON_TYPE = 'application/json'

/** For each way to declare a mock, which of the requests it answers. */
async function table(nock, declarations, requests) {
  const rows = []
  for (const declare of declarations) rows.push(await hits(nock, () => declare().reply(200), requests))
  return rows
}

const at = (...paths) => paths.map((path) => API + path)

export const matching = {
  origins: ({ nock }) =>
    table(
      nock,
      [API, 'http://API.test:80/', 'https://api.test', 'http://api.test:8080', new URL(API), /api\.test/]
        .concat([/^https:\/\/api\.test:443$/, /^http:\/\/api\.test$/, /:8080/, 'http://user:pw@api.test'])
        .map((origin) => () => nock(origin).get('/')),
      ['http://api.test/', 'https://api.test/', 'http://api.test:8080/', 'http://www.api.test/'],
    ),
  'a legacy URL object [13, 14]': ({ nock }) =>
    table(nock, [() => nock(parse(`${API}/v1`)).get('/a')], at('/v1/a', '/a')),
  paths: ({ nock }) =>
    table(
      nock,
      [
        () => nock(API).get('/a'),
        () => nock(API).get('/a/'),
        () => nock(API).get('/a?x=1'),
        () => nock(API).get(/^\/a$/),
        () => nock(API).get(/a/),
        () => nock(API).get(/x=1$/),
        () => nock(API).get(/^\/a$/).query(true),
        () => nock(API).get((path) => path === '/a'),
        () => nock(API).get((path) => path === '/a?x=1'),
        () =>
          nock(API)
            .get((path) => path === '/a')
            .query({ x: 1 }),
        () => nock(`${API}/v1`).get('/a'),
        () => nock(`${API}/v1/`).get('/a'),
        () => nock(`${API}/v1`).get(''),
        () => nock(`${API}/v1`).get(/^\/a$/),
        () => nock(`${API}/v1`).get((path) => path === '/v1/a'),
        () => nock(/api/).get('/a?x=1'),
        () => nock(API).get('/b%20c'),
        () => nock(API).get('*'),
        () => nock(API).get('/a#top'),
      ],
      at('/', '/a', '/A', '/a/', '/a?x=1', '/a?x=2', '/v1/a', '/v1', '/b c'),
    ),
  queries: ({ nock }) =>
    table(
      nock,
      [true, {}, { a: 1 }, { a: '1', b: true }, { a: /^\d$/ }, { a: [1, 2] }, { a: [1] }, { a: { b: 1 } }]
        .concat([{ 'a[b]': 1 }, { 'a[]': [1, 2] }, { a: null }, { a: undefined }, { a: '' }, { a: 'x y' }, 'a=1'])
        .concat([new URLSearchParams('a=1&a=2'), (query) => query.a === '1', (query) => query['a[b]'], { a: [/1/, 2] }])
        .concat([{ a: 1, b: undefined }, { 'a.b': 1 }])
        .map((query) => () => nock(API).get('/').query(query)),
      at('/', '/?a=1', '/?b=true&a=1', '/?a=1&a=2', '/?a=2&a=1', '/?a[]=1&a[]=2', '/?a[0]=1&a[1]=2').concat(
        at('/?a[b]=1', '/?a.b=1', '/?a=', '/?a', '/?a=x+y', '/?a=x%20y', '/?a[]=1', '/?a[0]=1'),
      ),
    ),
  'encoded queries': ({ nock }) =>
    table(
      nock,
      [{ a: 'x%20y' }, { a: 'x+y' }, { 'a%5Bb%5D': '1' }, 'a%5Bb%5D=1', { a: ['x%20y', 'z'] }].map(
        (query) => () => nock(API, { encodedQueryParams: true }).get('/').query(query),
      ),
      at('/?a=x%20y', '/?a=x+y', '/?a=x%2520y', '/?a[b]=1', '/?a=x%20y&a=z'),
    ),
  bodies: ({ nock }) =>
    table(
      nock,
      [
        undefined,
        '',
        'a=1',
        '{"a":1}',
        { a: 1 },
        { a: '1' },
        { a: /1/ },
        /a.*1/,
        {},
        [1],
        { a: { b: 1 } },
        { 'a.b': 1 },
      ]
        .concat([Buffer.from('a=1'), Buffer.from([0xff]), 'ff', (body) => body.a === 1, (body) => body.a === '1'])
        .concat([
          (body) => body === 'a=1',
          'x\ny',
          'xy',
          { a: 1, b: undefined },
          null,
          { a: [1, 2] },
          { a: new Date(0) },
        ])
        .map((body) => () => nock(API).post('/', body)),
      [[''], ['a=1'], ['{"a":1}'], ['{"a":1}', JSON_TYPE], ['{ "a": 1 }', JSON_TYPE], ['{"a":1,"b":2}']]
        .concat([['{}'], ['[1]'], ['{"a":{"b":1}}'], [Buffer.from([0xff])], ['x\r\ny']])
        .concat([['x\r\ny', 'multipart/form-data'], ['{"a":"1970-01-01T00:00:00.000Z"}']])
        // Forms come last, since nock 13 turns the expected values into text for good.
        .concat([
          ['a=1', FORM],
          ['a[b]=1', FORM],
          ['a=1&a=2', FORM],
        ])
        .map((sent) => () => post(`${API}/`, ...sent)),
    ),
  'a compressed request body [15]': ({ nock }) =>
    table(
      nock,
      [() => nock(API).post('/', { a: 1 })],
      [
        () =>
          post(`${API}/`, gzipSync('{"a":1}'), '', {
            headers: { 'content-encoding': 'gzip', 'content-type': JSON_TYPE },
          }),
      ],
    ),
  'request headers': ({ nock }) =>
    table(
      nock,
      [
        ...['1', 1, /^\d$/, (value) => value === '1', () => true, /.*/].flatMap((value) => [
          () => nock(API, { reqheaders: { 'X-A': value } }).get('/'),
          () => nock(API).get('/').matchHeader('X-A', value),
          () => nock(API).matchHeader('X-A', value).get('/'),
        ]),
        () => nock(API).get('/', undefined, { reqheaders: { 'x-a': '1' } }),
        () => nock(API, { badheaders: ['X-A'] }).get('/'),
        () => nock(API).get('/', undefined, { badheaders: ['x-a'] }),
        () => nock(API, { reqheaders: { host: 'api.test' } }).get('/'),
        () => nock(API, { reqheaders: { host: 'other.test' } }).get('/'),
        () => nock(API).get('/').basicAuth({ user: 'u', pass: 'é' }),
        () => nock(API).get('/').basicAuth({ user: 'u' }),
        () => {
          const interceptor = nock(API).get('/')
          interceptor.scope.matchHeader('x-a', '1')
          return interceptor
        },
      ],
      [{}, { headers: { 'x-a': '1' } }, { headers: { 'X-A': 'no' } }, { auth: 'u:é' }, { auth: 'u:' }].map(
        (options) => () => send(`${API}/`, options),
      ),
    ),
  filters: ({ nock }) =>
    table(
      nock,
      [
        () => nock(API).filteringPath(/\d+/g, 'N').post('/N?t=N'),
        () =>
          nock(API)
            .filteringPath(() => '/x')
            .post('/x'),
        () =>
          nock(API)
            .filteringPath(() => '/x?a=1')
            .post('/x')
            .query({ a: 1 }),
        () =>
          nock(API)
            .filteringPath(() => '/x')
            .post(/^\/x$/),
        () => nock(API).filteringRequestBody(/\d/, 'N').post('/1?t=2', 'bN'),
        () =>
          nock(API)
            .filteringRequestBody((_body, recorded) => recorded)
            .post('/1?t=2', 'other'),
        () => nock(API, { filteringScope: (scope) => scope === 'http://eu.api.test:80' }).post('/1?t=2'),
        () => nock(API, { filteringScope: () => true }).post(/1/),
        () => nock(API, { conditionally: () => false }).post('/1?t=2'),
        () => nock(API, { conditionally: () => true }).post('/1?t=2'),
        () => {
          const interceptor = nock(API).post('/x')
          interceptor.reply(200).filteringPath(() => '/x')
          return nock(API).get('/unused')
        },
      ],
      [`${API}/1?t=2`, `${API}/a`, 'http://eu.api.test/1?t=2'].map((url) => () => post(url, 'b3')),
    ),
  async 'requests given as options [13]'({ nock, folder }) {
    const ask = (options) => () =>
      new Promise((resolve) => {
        http
          .get({ path: '/', ...options }, (response) => resolve({ status: response.resume().statusCode }))
          .on('error', resolve)
      })
    nock.disableNetConnect()
    return table(
      nock,
      [
        () => nock('http://localhost').get('/'),
        () => nock(API).get('/'),
        () => nock(API).get('/{a}|^'),
        () => nock(API).get('//a'),
      ],
      [
        {},
        { socketPath: join(folder, 'none.sock') },
        { host: 'API.test' },
        { hostname: 'api.test', port: '80' },
        { host: 'api.test', headers: { host: 'other.test' } },
        { host: 'api.test', path: '/{a}|^' },
        { host: 'api.test', path: '//a' },
      ].map(ask),
    )
  },
  'quotes and brackets in a query [13]': ({ nock }) =>
    table(
      nock,
      ["/a?q='x'", /q='x'$/, (path) => path.endsWith("q='x'"), /\{b\}/].map((path) => () => nock(API).get(path)),
      ["/a?q='x'", '/{b}'].map((path) => () => send(API, { path })),
    ),
  async verbs({ nock }) {
    const scope = nock(API).intercept('/', 'purge').reply(200)
    const verbs = ['get', 'post', 'put', 'head', 'patch', 'merge', 'delete', 'options']
    for (const verb of verbs) scope[verb]('/').reply(200)
    const pending = scope.pendingMocks()
    for (const method of [...verbs, 'PURGE']) await send(`${API}/`, { method })
    return [pending, scope.isDone()]
  },
  'mistakes in a declaration': ({ nock }) =>
    [
      () => nock('ftp://api.test'),
      () => nock('api.test'),
      () => nock(API).get('a'),
      () => nock(API).get(''),
      () => nock(API).get('/').query(false),
      () => nock(`${API}/v1`).get('a'),
      () => nock(API).intercept('/'),
      () => nock(API).get('/').query(),
      () => nock(API).get('/').query(7),
      () => nock(API).get('/?a=1').query({ b: 1 }),
      () => nock(API).get('/').query({ a: 1 }).query({ b: 1 }),
      () => nock(API).get('/').reply('200'),
      () =>
        nock(API)
          .get('/')
          .reply(() => [200], 'body'),
      () => nock(API).get('/').reply(200, '', 'headers'),
      () => nock(API).get('/').reply(200, '', ['odd']),
      () => nock(API).get('/').reply(200, { big: 1n }),
      () => nock(API).get('/').optionally('yes'),
      () => nock(API).get('/').delay('1'),
      () => nock(API).persist('yes'),
      () => nock(API).filteringPath('a'),
      () => nock(API).filteringRequestBody('a'),
      () => nock(API, { reqheaders: { a: '1', A: '2' } }).get('/'),
      () => nock(API, { reqheaders: 'a' }).get('/'),
      () => nock.activate(),
    ].map(thrownBy),
  'an expression and a missing key': ({ nock }) =>
    table(
      nock,
      [/.*/, /^\d+$/].map((page) => () => nock(API).get('/').query({ page })),
      at('/', '/?page=1', '/?other=1'),
    ),
  async 'a function gets a query or a form without a prototype [13, 14]'({ nock }) {
    const isBare = (fields) => Object.getPrototypeOf(fields) === null
    nock(API).post('/', isBare).query(isBare).reply(200)
    return (await post(`${API}/?a=1`, 'b=2', FORM)).status
  },
}
