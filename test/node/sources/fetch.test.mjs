// What the contract leaves open about the global fetch: the journal, other layers, and emulated DOMs.
import assert from 'node:assert/strict'
import { execFile } from 'node:child_process'
import { test } from 'node:test'
import { promisify } from 'node:util'
import { http, HttpResponse, reply } from 'mockloom'
import { setupServer } from 'mockloom/node'
import nodeFetch from 'node-fetch'
import { captureConsole, listening, loopback } from '../../support/servers.mjs'

const URL_OF_API = 'https://api.test/items'

test('a finite body is in the journal when fetch resolves, though the handler never reads it', async (t) => {
  const server = listening(t, [http.post(URL_OF_API, reply(null))])
  const form = new FormData()
  form.append('note', 'kept')
  form.append('file', new Blob(['abc']), 'a.txt')
  await fetch(URL_OF_API, { method: 'POST', body: form })
  assert.equal(server.requests().at(-1).body.note, 'kept')
  await fetch(URL_OF_API, { method: 'POST', body: new Blob(['{"a":1}'], { type: 'application/json' }) })
  assert.deepEqual(server.requests().at(-1).body, { a: 1 })
  await fetch(new Request(URL_OF_API, { method: 'POST', body: 'text' }))
  assert.equal(server.requests().at(-1).body, 'text')
})

test("a handler sees the call's settings, and does not run inside the call", async (t) => {
  let returned = false
  listening(t, [
    http.get(URL_OF_API, ({ request }) => HttpResponse.json([returned, request.credentials, request.cache])),
  ])
  const pending = fetch(URL_OF_API, { credentials: 'include', cache: 'no-store' })
  returned = true
  assert.deepEqual(await (await pending).json(), [true, 'include', 'no-store'])
})

test('a request body that fails is a network error, whatever the handler makes of it', async (t) => {
  const logged = captureConsole(t, 'error')
  listening(t, [
    http.post('https://api.test/caught', ({ request }) => request.text().catch(() => new Response('caught'))),
    http.post('https://api.test/thrown', ({ request }) => request.text()),
  ])
  const cause = new Error('The disk failed.')
  for (const path of ['caught', 'thrown']) {
    const body = new ReadableStream({ pull: (controller) => controller.error(cause) })
    const answer = fetch(`https://api.test/${path}`, { method: 'POST', body, duplex: 'half' })
    await assert.rejects(answer, { name: 'TypeError', message: 'fetch failed', cause })
  }
  assert.deepEqual(logged, [])
})

test('one Response object can answer many requests', async (t) => {
  const shared = HttpResponse.json({ a: 1 })
  listening(t, [http.get(URL_OF_API, () => shared)])
  for (const query of ['?1', '?2']) {
    const response = await fetch(URL_OF_API + query)
    assert.deepEqual([response.url, await response.json()], [URL_OF_API + query, { a: 1 }])
  }
})

test('a whole text body behaves as a fetched one does, whatever is done with it and in whatever order', async (t) => {
  const texts = ['{"a":"größe 🧵"}', '\ufeff"marked"', '"half \ud83e"', 'not JSON', '']
  const origin = await loopback(t, (message, answer) => answer.end(texts[message.url.slice(1)]))
  const uses = {
    text: (response) => response.text(),
    json: (response) => response.json(),
    bytes: async (response) => [...new Uint8Array(await response.arrayBuffer())],
    clone: (response) => response.clone().text(),
    lock: (response) => void response.body.getReader(),
    look: (response) => [response.bodyUsed, response.body.locked],
    used: (response) => response.bodyUsed,
    edit: (response) => response.headers.delete('a'),
  }
  const observe = async () => {
    const seen = []
    for (const index of texts.keys()) {
      for (const first of Object.keys(uses)) {
        for (const second of index === 0 ? Object.keys(uses) : ['text']) {
          const response = await fetch(`${origin}/${index}`)
          const use = (name) => (async () => uses[name](response))().catch((error) => error.name)
          seen.push([index, first, await use(first), second, await use(second), response.constructor.name])
        }
      }
    }
    return seen
  }
  const real = await observe()
  listening(t, [http.get(`${origin}/:index`, ({ params }) => HttpResponse.text(texts[params.index]))])
  assert.deepEqual(await observe(), real)
})

test("a handler's buffers stay its own, and a BYOB reader works", async (t) => {
  const chunk = new Uint8Array([1, 2, 3])
  listening(t, [http.get(URL_OF_API, () => new Response(ReadableStream.from([chunk, chunk])))])
  const reader = (await fetch(URL_OF_API)).body.getReader({ mode: 'byob' })
  const received = []
  for (let step; !(step = await reader.read(new Uint8Array(2))).done;) received.push(...step.value)
  assert.deepEqual([received, chunk.length], [[1, 2, 3, 1, 2, 3], 3])
})

test('a polling loop and an endless stream leave room for timers', async (t) => {
  const endless = () =>
    new Response(new ReadableStream({ pull: (controller) => controller.enqueue(new Uint8Array(1)) }))
  listening(t, [http.get(URL_OF_API, reply('not yet')), http.get('https://api.test/endless', endless)])
  const signal = AbortSignal.timeout(5)
  while (!signal.aborted) await fetch(URL_OF_API)
  const response = await fetch('https://api.test/endless', { signal: AbortSignal.timeout(200) })
  await assert.rejects(response.text(), { name: 'TimeoutError' })
})

test('a custom dispatcher runs, and its request is seen once', async (t) => {
  const server = listening(t, [
    http.get(URL_OF_API, ({ request }) => HttpResponse.text(request.headers.get('x-signed'))),
  ])
  const agent =
    globalThis[Symbol.for('undici.globalDispatcher.2')] ?? globalThis[Symbol.for('undici.globalDispatcher.1')]
  const dispatcher = {
    dispatch: (options, handler) => agent.dispatch({ ...options, headers: { 'x-signed': 'yes' } }, handler),
  }
  assert.equal(await (await fetch(URL_OF_API, { dispatcher })).text(), 'yes')
  assert.equal(server.requests().length, 1)
})

test('a polyfill over node:http, and a wrapper that outlives close(), add no second sighting', async (t) => {
  const origin = await loopback(t, (_, answer) => answer.end('real'))
  const original = fetch
  t.after(() => (globalThis.fetch = original))
  globalThis.fetch = nodeFetch
  const server = setupServer()
  for (let round = 0; round < 2; round++) {
    server.resetHandlers()
    server.listen({ onUnhandledRequest: 'bypass' })
    const inner = fetch
    globalThis.fetch = (...call) => inner(...call)
    assert.equal(await (await fetch(origin)).text(), 'real')
    assert.equal((await server.waitForRequest('GET /')).response.body, 'real')
    assert.equal(server.requests().length, 1)
    server.close()
  }
})

const inDom = (setUp) => `
  import { createServer } from 'node:http'
  import { once } from 'node:events'
  const real = createServer((message, answer) => message.pipe(answer.setHeader('access-control-allow-origin', '*')))
  await once(real.listen(0, '127.0.0.1'), 'listening')
  const origin = 'http://127.0.0.1:' + real.address().port
  ${setUp}
  const before = [globalThis.fetch, globalThis.Request, globalThis.Response]
  const { http, HttpResponse, fault } = await import('mockloom')
  const { setupServer } = await import('mockloom/node')
  const server = setupServer(
    http.post('/echo', async ({ request }) => HttpResponse.text(await request.text())),
    http.post('/form', async ({ request }) => HttpResponse.text(await (await request.formData()).get('file').text())),
    http.get('/hang', fault.hang),
  )
  server.listen({ onUnhandledRequest: 'bypass' })
  const form = new FormData()
  form.append('file', new File(['file'], 'a.txt'))
  const post = async (url, body) => (await fetch(url, { method: 'POST', body, signal: new AbortController().signal })).text()
  const controller = new AbortController()
  const aborted = fetch(new Request('/hang', { signal: controller.signal })).catch((error) => error.name)
  controller.abort()
  const seen = [
    await post('/echo', new Blob(['blob'])),
    await post('echo', new URLSearchParams({ a: '1' })),
    await post('/form', form),
    await (await fetch(new Request('/echo', { method: 'POST', body: new Blob(['request']) }))).text(),
    await post('/real', new Blob(['real'])),
    await new Response(new Blob(['response'])).text(),
    await aborted,
    (await fetch('/echo', { method: 'POST' })).url === origin + '/echo',
    server.requests('POST /real').length,
  ]
  server.close()
  seen.push([globalThis.fetch, globalThis.Request, globalThis.Response].every((one, index) => one === before[index]))
  console.log(JSON.stringify(seen))
  process.exit(0)`

const lend = (names) =>
  `for (const name of '${names}'.split(' ')) Object.defineProperty(globalThis, name, { value: page[name], configurable: true, writable: true })`
const DOM_GLOBALS = 'location document Blob File FileReader FormData URLSearchParams'
const doms = {
  jsdom: `const page = new (await import('jsdom')).JSDOM('', { url: origin }).window; ${lend(DOM_GLOBALS)}`,
  'happy-dom': `const page = new (await import('happy-dom')).Window({ url: origin }); ${lend(`${DOM_GLOBALS} fetch Request Response Headers AbortController AbortSignal`)}`,
}

for (const [name, setUp] of Object.entries(doms)) {
  test(`${name}'s relative URLs, bodies and signals work`, async () => {
    const { stdout } = await promisify(execFile)(process.execPath, ['--input-type=module', '-e', inDom(setUp)], {
      cwd: new URL('.', import.meta.url),
    })
    assert.deepEqual(JSON.parse(stdout), [
      'blob',
      'a=1',
      'file',
      'request',
      'real',
      'response',
      'AbortError',
      true,
      1,
      true,
    ])
  })
}

test("a srcdoc frame on plain http resolves against its parent's URL, and cannot check integrity", async (t) => {
  Object.assign(globalThis, {
    location: { href: 'about:srcdoc' },
    document: { baseURI: 'http://page.test/app/', cookie: '' },
  })
  Object.defineProperty(crypto, 'subtle', { value: undefined, configurable: true })
  t.after(() => delete globalThis.location && delete globalThis.document && delete crypto.subtle)
  listening(t, [http.get('/app/items', reply('mocked'))])
  const response = await fetch('items', { integrity: 'sha256-AAAA' })
  assert.deepEqual([response.url, await response.text()], ['http://page.test/app/items', 'mocked'])
})
