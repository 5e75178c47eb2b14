import assert from 'node:assert/strict'
import { execFile } from 'node:child_process'
import { EventEmitter, getEventListeners, once } from 'node:events'
import { get, request as httpRequest } from 'node:http'
import { json, text } from 'node:stream/consumers'
import { test } from 'node:test'
import { promisify } from 'node:util'
import {
  bypass,
  delay,
  fault,
  getResponse,
  graphql,
  handleRequest,
  http,
  HttpResponse,
  isPassthroughResponse,
  MockedRequest,
  onUnhandledRequest,
  passthrough,
  reply,
  rest,
  sequence,
  SetupApi,
  throttle,
} from 'mockloom'
import { RequestInterceptor, setupServer, SetupServerApi } from 'mockloom/node'
import { captureConsole, listening, loopback } from '../../support/servers.mjs'

const API = 'http://api.test'
const read = async (url, init) => (await fetch(url, init)).text()
const post = (body, headers) => ({
  method: 'POST',
  headers: { 'content-type': 'application/json', ...headers },
  body: JSON.stringify(body),
})

test('options narrow a handler, count its uses and name it', async (t) => {
  const options = {
    name: 'addUser',
    times: 2,
    query: { dry: 'no' },
    headers: { authorization: /^Bearer / },
    body: { name: 'Ada' },
  }
  const server = listening(t, [http.post('/users', reply('added'), options), http.all('*', reply('other'))])
  const add = (query, token, name) =>
    read(`${API}/users?dry=${query}`, post({ name, age: 36 }, { authorization: token }))
  assert.deepEqual(
    [await add('yes', 'Bearer a', 'Ada'), await add('no', 'Basic a', 'Ada'), await add('no', 'Bearer a', 'Bo')],
    ['other', 'other', 'other'],
  )
  assert.equal(await add('no', 'Bearer a', 'Ada'), 'added')
  assert.throws(server.verify, /addUser: POST \/users .*handlers\.test\.mjs:\d+\)\n\s+expected 2 requests, received 1/)
  assert.deepEqual([await add('no', 'Bearer a', 'Ada'), await add('no', 'Bearer a', 'Ada')], ['added', 'other'])
  assert.equal(server.requests('addUser').length, 2)
  server.verify()
})

test('bad input throws at once and says what to write', () => {
  const ok = reply('ok')
  for (const [action, message] of [
    [() => http.get('/users/:', ok), /no parameter name.*"\/users\/:id"/],
    [() => http.get('/users/:id(', ok), /never closes/],
    [() => http.get(undefined, ok), /undefined is no URL pattern/],
    [() => http.get(new URL(API), ok), /url\.href/],
    [() => http.get('/a'), /resolver of GET \/a must be a function.*reply\(body\)/],
    [() => http.get('/a', HttpResponse.json({})), /a Response\. Write `\(\) => response`/],
    [() => rest.get('/a', {}), /must be a function/],
    [() => http.get('/a', ok, 3), /`\{ once: true \}`/],
    [() => http.get('/a', ok, { times: 0 }), /whole number from 1/],
    [() => http.get('/a', ok, { times: 2, once: true }), /both `once` and `times`/],
    [() => http.get('/a', ok, { query: 'a=1' }), /List its keys/],
    [() => graphql.query(undefined, ok), /selects no GraphQL operation/],
    [() => graphql.query('A', ok, { variables: 1 }), /`variables: \{ id: 1 \}`/],
    [() => graphql.query('A', ok, { predicate: true }), /`predicate: /],
    [() => graphql.link(), /no URL pattern/],
    [() => graphql.schema(1), /SDL text/],
    [() => setupServer([]), /setupServer\(\.\.\.handlers\)/],
    [() => setupServer().listen('error'), /onUnhandledRequest: 'error'/],
    [() => setupServer().listen({ onUnhandledRequest: 'fail' }), /unknown strategy.*'block'/],
    [() => setupServer().listen({ compat: 'msw2' }), /Give 'msw3'/],
    [() => setupServer().boundary(), /function to wrap/],
    [() => setupServer().events.on('request:start'), /no function/],
  ]) {
    assert.throws(action, message)
  }
})

test('a resolver that returns no Response gives a 500 that says so', async (t) => {
  const errors = captureConsole(t, 'error')
  listening(t, [http.get('/data', () => ({ id: 1 })), http.get('/reply', () => reply(1))])
  assert.match((await (await fetch(`${API}/data`)).json()).message, /GET \/data returned \{.*HttpResponse\.json/)
  assert.match((await (await fetch(`${API}/reply`)).json()).message, /itself as the resolver/)
  assert.match(errors[0], /^TypeError.*\n\s+at /)
})

test('one HttpResponse, or its clone, can answer many requests', async (t) => {
  const shared = HttpResponse.json({ a: 1 })
  const through = passthrough()
  const origin = await loopback(t, (_, response) => response.end('real'))
  listening(t, [http.get('/same', () => shared), http.get('/through', () => through.clone())])
  assert.deepEqual([await read(`${API}/same`), await read(`${API}/same`)], ['{"a":1}', '{"a":1}'])
  assert.equal(await read(`${origin}/through`), 'real')
})

test('a resolver that fetches its own request is pointed to bypass', async (t) => {
  const warnings = captureConsole(t, 'warn')
  listening(t, [
    http.get('/loop', ({ request }) =>
      warnings.length > 0 ? HttpResponse.text('stopped') : fetch(request).then(() => new HttpResponse()),
    ),
  ])
  await fetch(`${API}/loop`)
  assert.match(warnings.join(), /waiting in GET \/loop .*fetch\(bypass\(request\)\)/)
})

test('each scope has its own place in a generator', async (t) => {
  const server = listening(t, [
    http.get('/next', function* () {
      for (let count = 1; ; count++) yield HttpResponse.text(count)
    }),
  ])
  const { headers } = server.scope()
  const next = (init) => read(`${API}/next`, init)
  assert.deepEqual([await next(), await next(), await next({ headers }), await next()], ['1', '2', '1', '3'])
})

test("the warning and the client's error open with MSW's words, and go on with the near misses", async (t) => {
  const errors = captureConsole(t, 'error')
  listening(t, [http.post(`${API}/users/:id`, reply(1))], { onUnhandledRequest: 'error' })
  const nearMiss =
    /\n\nNearest handler:\n\n {2}POST http:\/\/api\.test\/users\/:id {2}\(.*handlers\.test\.mjs:\d+\)\n.*expected.*users/
  await assert.rejects(fetch(`${API}/user/1`, { method: 'POST', body: 'red\u001b[31m' }), (error) => {
    assert.match(error.message, /^\[MSW\] Cannot bypass a request when using the "error" strategy/)
    assert.match(error.message, nearMiss)
    return error.code === 'MOCKLOOM_UNHANDLED'
  })
  assert.match(errors[0], /^\[MSW\] Error: intercepted a request[^]*Request body: red\\u001b\[31m\n/)
  assert.match(errors[0], nearMiss)
  const [error] = await once(httpRequest(`${API}/user/1`, { method: 'POST' }).end(), 'error')
  assert.match(error.message, nearMiss)
})

test("'block' stops what 'error' lets out, and verify() counts both", async (t) => {
  const warnings = captureConsole(t, 'warn')
  captureConsole(t, 'error')
  const origin = await loopback(t, (_, response) => response.end('real'))
  const server = listening(t, [http.get('/quiet', () => {})])
  await assert.rejects(fetch(`${origin}/data.json`), /"block" strategy/)
  await assert.rejects(fetch(`${origin}/quiet`), /matches, but its resolver returned nothing/)
  server.close()
  server.resetHandlers()
  server.listen({ onUnhandledRequest: 'error' })
  assert.deepEqual([await read(`${origin}/data.json`), await read(`${origin}/quiet`)], ['real', 'real'])
  assert.equal(warnings.length, 1)
  assert.match(warnings[0], /returned nothing/)
  assert.throws(server.verify, /2 requests had no handler/)
})

test('print.error() fails the request, and defaults.error() only prints', async (t) => {
  const errors = captureConsole(t, 'error')
  const origin = await loopback(t, (_, response) => response.end('real'))
  const server = listening(t, [], { onUnhandledRequest: (_, print) => print.error() })
  await assert.rejects(fetch(origin), /Cannot bypass/)
  server.close()
  server.listen({ onUnhandledFrame: ({ defaults }) => defaults.error() })
  assert.equal(await read(origin), 'real')
  assert.equal(errors.length, 2)
})

test('a server says whether it listens, and closes any number of times', () => {
  const before = globalThis.fetch
  const server = new SetupServerApi([])
  const { listen, close } = server
  close()
  listen()
  assert.equal(server.readyState, 1)
  server[Symbol.dispose]()
  close()
  assert.equal(server.readyState, 0)
  assert.equal(globalThis.fetch, before)
})

test('a fake clock governs delay(ms)', async (t) => {
  t.mock.timers.enable({ apis: ['setTimeout'] })
  let done = false
  const waiting = delay(60_000).then(() => (done = true))
  t.mock.timers.tick(59_999)
  await new Promise(setImmediate)
  assert.equal(done, false)
  t.mock.timers.tick(1)
  await waiting
})

test('a delay that nobody waits for does not keep the process alive, and REST loads no GraphQL parser', async () => {
  const program = `
    const { delay, http, reply } = require('mockloom')
    const server = require('mockloom/node').setupServer(
      http.get('/long', reply('late', { delay: 1e9 })), http.get('/endless', () => delay('infinite')))
    server.listen({ onUnhandledRequest: 'block' })
    const ask = (path) => fetch('${API}' + path, { signal: AbortSignal.timeout(5) }).catch((error) => error.name)
    Promise.all([ask('/long'), ask('/endless')]).then((names) => {
      server.close()
      console.log(names.join(), Object.keys(require.cache).filter((file) => /node_modules.(@0no-co|graphql)/.test(file)).length)
    })`
  const { stdout } = await promisify(execFile)(process.execPath, ['--input-type=commonjs', '-e', program], {
    cwd: import.meta.dirname,
  })
  assert.equal(stdout, 'TimeoutError,TimeoutError 0\n')
})

test('old and new handlers mix, and the new options and resolvers fit rest', async (t) => {
  const origin = await loopback(t, (request, response) => response.end(request.headers['x-added']))
  const seen = []
  const server = listening(
    t,
    [
      rest.get('/a', () => HttpResponse.text('once'), { once: true }),
      rest.get('/a', (req, res, ctx) => res(ctx.text('page 2')), { query: { page: 2 } }),
      http.get('/a', reply('new')),
      rest.get('/steps', sequence(reply('first'), reply('second'))),
      rest.get('/through', (req) => (req.headers.set('x-added', 'yes'), req.passthrough())),
      rest.post('/upload', async (req, res, ctx) => res(ctx.json([req.body.note, await req.body.file.text()]))),
      rest.get('/hang', (req, res, ctx) => res(ctx.delay('infinite'))),
    ],
    { onUnhandledRequest: ({ url }) => void seen.push(url.pathname, new URL(url).pathname, url.endsWith('/real')) },
  )
  const answers = []
  for (const path of ['/a', '/a?page=2', '/a', '/steps', '/steps', '/through']) answers.push(await read(origin + path))
  assert.deepEqual(answers, ['once', 'page 2', 'new', 'first', 'second', 'yes'])
  const body = new FormData()
  body.set('note', 'hi')
  body.set('file', new Blob(['abc']), 'a.txt')
  assert.equal(await read(`${origin}/upload`, { method: 'POST', body }), '["hi","abc"]')
  await assert.rejects(fetch(`${origin}/hang`, { signal: AbortSignal.timeout(5) }), { name: 'TimeoutError' })
  await read(`${origin}/real`)
  assert.deepEqual(seen, ['/real', '/real', true])
  assert.equal(server.listHandlers().length, 7)
})

test('ctx.cookie keeps a value within its cookie', async (t) => {
  captureConsole(t, 'error')
  listening(t, [rest.get('/set', (req, res, ctx) => res(ctx.cookie(req.url.searchParams.get('name'), 'a; Secure')))])
  assert.deepEqual((await fetch(`${API}/set?name=id`)).headers.getSetCookie(), ['id=a%3B%20Secure'])
  await assert.rejects(fetch(`${API}/set?name=a;b`), ({ cause }) => /cannot write/.test(cause.message))
})

test('a MockedRequest can be made by hand', async () => {
  const req = new MockedRequest(new URL(`${API}/a`), {
    ...post({ a: 1 }),
    id: 'own',
    cookies: { b: '2' },
    mode: 'same-origin',
  })
  assert.deepEqual(
    [req.id, req.url.pathname, req.body, await req.json(), req.cookies, req.mode],
    ['own', '/a', { a: 1 }, { a: 1 }, { b: '2' }, 'same-origin'],
  )
})

test('getResponse needs no server, and leaves the request unread', async () => {
  let finalized = false
  const handlers = [
    http.post(
      '/echo',
      async ({ request, finalize }) => (finalize(() => (finalized = true)), new Response(await request.text())),
      { body: { a: 1 } },
    ),
    http.get('/through', passthrough),
    http.get('/reset', fault.reset),
  ]
  const request = new Request(`${API}/echo`, post({ a: 1 }))
  assert.equal(await (await getResponse(handlers, request)).text(), '{"a":1}')
  assert.deepEqual([finalized, await request.json()], [true, { a: 1 }])
  assert.ok(isPassthroughResponse(await getResponse(handlers, new Request(`${API}/through`))))
  assert.equal((await getResponse(handlers, new Request(`${API}/reset`))).type, 'error')
  await assert.rejects(getResponse(handlers[0], request), /getResponse\(\[handler\]/)
  assert.throws(() => bypass(request), /its body has been read/)
})

test('an add-on can build on SetupApi and handleRequest', async (t) => {
  captureConsole(t, 'error')
  class Adapter extends SetupApi {
    answer(path) {
      const handlers = this.handlersController.currentHandlers()
      return handleRequest(new Request(API + path), 'id', handlers, { onUnhandledRequest: 'error' }, this.emitter)
    }
  }
  const adapter = new Adapter(http.get('/users', reply('initial')))
  const heard = []
  for (const step of ['start', 'match', 'end'])
    adapter.events.on(`request:${step}`, ({ requestId }) => heard.push(`${step} ${requestId}`))
  adapter.use(http.get('/users', reply('once'), { once: true }))
  assert.equal(await (await adapter.answer('/users')).text(), 'once')
  assert.deepEqual(heard, ['start id', 'match id', 'end id'])
  assert.equal(await (await adapter.answer('/users')).text(), 'initial')
  await assert.rejects(adapter.answer('/user'), /Cannot bypass[^]*Nearest handlers/)

  const passed = []
  const callbacks = { onPassthroughResponse: ({ url }) => passed.push(url) }
  assert.equal(
    await handleRequest(bypass(API), 'id', adapter.listHandlers(), {}, new EventEmitter(), callbacks),
    undefined,
  )
  assert.deepEqual(passed, [`${API}/`])
  await assert.rejects(
    onUnhandledRequest(new Request(API), () => assert.fail('own words')),
    /own words/,
  )
})

test('RequestInterceptor answers, passes on and restores', async (t) => {
  const origin = await loopback(t, (_, response) => response.end('real'))
  const interceptor = new RequestInterceptor()
  t.after(() => interceptor.restore())
  interceptor.use(({ url }) => (url.pathname === '/bad' ? { body: { not: 'text' } } : undefined))
  interceptor.use(async ({ url, method, headers, body }) => {
    if (url.pathname !== '/mocked') return undefined
    return {
      status: 201,
      headers: { 'set-cookie': ['a=1', 'b=2'] },
      body: JSON.stringify([method, headers['x-trace'], body]),
    }
  })
  const [response] = await once(
    httpRequest(`${origin}/mocked`, { method: 'PUT', headers: { 'X-Trace': '7' } }).end('sent'),
    'response',
  )
  assert.deepEqual(
    [response.statusCode, response.headers['set-cookie'], await json(response)],
    [201, ['a=1', 'b=2'], ['PUT', '7', 'sent']],
  )
  assert.equal(await read(origin), 'real')
  await assert.rejects(fetch(`${origin}/bad`), /a text or bytes for a body/)
  interceptor.restore()
  assert.equal(await text((await once(get(`${origin}/mocked`), 'response'))[0]), 'real')
})

test('a fault or a throttled response is still one when it is cloned, repeated or given a header', async (t) => {
  const slow = throttle(HttpResponse.text('abc', { status: 201 }), { bytesPerSecond: 1e6 })
  const cut = throttle(fault.truncate(HttpResponse.text('abc'), 1), { bytesPerSecond: 1e6 })
  slow.headers.set('x-added', 'yes')
  listening(t, [
    http.get('/slow', () => slow),
    http.get('/cut', () => cut.clone()),
    http.get('/reset', () => fault.reset().clone()),
    http.get('/last', function* () {
      yield throttle(HttpResponse.text('last'), { bytesPerSecond: 1e6 })
    }),
  ])
  assert.equal(slow.status, 201)
  for (let round = 0; round < 3; round++) {
    const response = await fetch('https://api.test/slow')
    assert.deepEqual([response.status, response.headers.get('x-added'), await response.text()], [201, 'yes', 'abc'])
    await assert.rejects((await fetch('https://api.test/cut')).text(), /terminated/)
    await assert.rejects(fetch('https://api.test/reset'), ({ cause }) => cause.code === 'ECONNRESET')
    assert.equal(await (await fetch('https://api.test/last')).text(), 'last')
  }
})

test('delays that share a signal put one listener on it', async (t) => {
  const { signal } = new AbortController()
  const counts = []
  listening(t, [
    http.get('/a', () => {
      const waited = delay(1)
      counts.push(getEventListeners(signal, 'abort').length)
      return waited.then(() => HttpResponse.text('a'))
    }),
  ])
  await Promise.all([1, 2, 3].map(() => fetch('https://api.test/a', { signal })))
  assert.deepEqual(counts, [1, 1, 1])
})

test('a listener that throws is logged, and gives a 500 unless the outcome was decided', async (t) => {
  const logged = t.mock.method(console, 'error', () => {})
  const server = listening(t, [http.get('/a', () => HttpResponse.text('a'))])
  for (const [name, path, status] of [
    ['request:unhandled', '/b', 500],
    ['request:end', '/a', 200],
    ['response:mocked', '/a', 200],
  ]) {
    const error = new Error(name)
    server.events.once(name, () => assert.fail(error))
    assert.equal((await fetch(`https://api.test${path}`)).status, status, name)
    assert.equal(logged.mock.calls.at(-1).arguments[1], error)
    assert.equal((await server.waitForRequest(path)).response.status, status)
  }
})
