/* global text */
import { once } from 'node:events'
import { gzipSync } from 'node:zlib'
import { fault, http, HttpResponse, passthrough, reply, sequence, sse, ws } from 'mockloom'
import { expect, test } from 'mockloom/playwright'

const API = 'https://api.test'
const THIRD_PARTY = `http://far.loopback.test:${process.env.PORT}`
const viaServer = (path) => `/ask?url=${API}${path}`
const inPage = (page, url, init) => page.evaluate((given) => text(...given), [url, init])
const summary = (network) => network.requests().map(({ outcome, url }) => `${outcome} ${new URL(url).pathname}`)
const converse = (page, url, messages) =>
  page.evaluate(
    ([address, toSend]) =>
      new Promise((resolve) => {
        const socket = Object.assign(new WebSocket(address, ['chat']), { binaryType: 'arraybuffer' })
        const heard = []
        socket.onopen = () =>
          toSend.forEach((one) =>
            one === null ? socket.close(4003, 'page') : socket.send(Array.isArray(one) ? new Uint8Array(one) : one),
          )
        socket.onmessage = ({ data }) => heard.push(typeof data === 'string' ? data : [...new Uint8Array(data)])
        socket.onclose = ({ code, reason }) => resolve([...heard, code, reason])
      }),
    [url, messages],
  )

test.use({ handlers: ['a', 'b', 'c'].map((name) => http.get(`${API}/${name}`, reply(name), { name })) })
test.beforeEach(({ page }) => page.goto('/'))

test('one closure answers the page and the server, into one journal, and can change', async ({
  page,
  request,
  network,
}) => {
  let count = 0
  network.use(http.get(`${API}/count`, () => HttpResponse.json(++count)))
  expect([await inPage(page, `${API}/count`), await inPage(page, viaServer('/count'))]).toEqual(['1', '2'])
  await network.waitForRequest('GET /ask', { timeout: Infinity })
  expect(summary(network)).toEqual(['mocked /count', 'passthrough /ask', 'mocked /count'])
  expect(network.requests('GET /ask')[0].response).toMatchObject({ status: 200, body: '2' })
  expect(network.toHar().log.entries).toHaveLength(3)
  network.verify()

  network.use(http.get(`${API}/count`, sequence(reply('x'), reply('y'), reply('z'))))
  expect(await (await request.get(viaServer('/count'))).text()).toBe('x')
  expect(await (await page.request.get(viaServer('/count'))).text()).toBe('y')
  expect(await (await page.goto(viaServer('/count'))).text()).toBe('z')
})

test('the `handlers` option takes a plain list, and nothing is left of the last test', async ({ page, network }) => {
  expect(await Promise.all(['a', 'b', 'c', 'count'].map((name) => inPage(page, `${API}/${name}`)))).toEqual([
    'a',
    'b',
    'c',
    'TypeError',
  ])
  expect('b').toHaveBeenRequestedTimes(1)
  expect(network).toHaveBeenRequestedWith({ url: `${API}/c` })
  network.resetHandlers()
  expect(await inPage(page, viaServer('/c'))).toBe('c')
})

test('unhandled requests are blocked on both sides, and explained', async ({ page, network }) => {
  expect(await inPage(page, `${THIRD_PARTY}/headers`)).toBe('TypeError')
  expect(await inPage(page, viaServer('/bb'))).toContain(`GET ${API}/b `)
  expect(network.verify).toThrow(/2 requests had no handler/)
})

test('bodies, cookies, preflights, headers and compression', async ({ page, network }) => {
  const headers = [
    ['set-cookie', 'a=1'],
    ['set-cookie', 'b=2'],
    ['x-total', '5'],
  ]
  network.use(
    http.post('/login', () => new HttpResponse(null, { status: 204, headers })),
    http.get('/me', ({ cookies }) => HttpResponse.text(`${cookies.a} ${cookies.b}`)),
    http.put(`${API}/bytes`, async ({ request }) => new HttpResponse(await request.arrayBuffer(), { headers })),
    http.post(`${API}/form`, async ({ request }) =>
      HttpResponse.text(await (await request.formData()).get('file').text()),
    ),
    http.get(`${API}/zipped`, () => new HttpResponse(gzipSync('plain'), { headers: { 'content-encoding': 'gzip' } })),
    sse(`${API}/events`, ({ client }) => (client.send({ data: 'first' }), client.close())),
  )
  await inPage(page, '/login', { method: 'POST' })
  expect(await inPage(page, '/me')).toBe('1 2')
  expect(await inPage(page, `${API}/zipped`)).toBe('plain')
  const seen = await page.evaluate(async (api) => {
    const init = {
      method: 'PUT',
      headers: { 'x-own': '1' },
      credentials: 'include',
      body: new Uint8Array([0, 255, 128]),
    }
    const response = await fetch(`${api}/bytes`, init)
    const form = new FormData()
    form.set('file', new File(['content'], 'a.txt'))
    const source = new EventSource(`${api}/events`)
    const event = await new Promise((resolve) => (source.onmessage = ({ data }) => resolve((source.close(), data))))
    return [
      response.headers.get('x-total'),
      [...new Uint8Array(await response.arrayBuffer())],
      event,
      await text(`${api}/form`, { method: 'POST', body: form }),
    ]
  }, API)
  expect(seen).toEqual(['5', [0, 255, 128], 'first', 'content'])
})

test('every request of a chain of redirects meets the mocks', async ({ page, network }) => {
  network.use(
    http.post(`${API}/moved`, () => HttpResponse.redirect('https://other.test/here', 307)),
    http.post('https://other.test/here', async ({ request }) => HttpResponse.text(await request.text())),
    http.get('https://auth.test/authorize', ({ request }) =>
      HttpResponse.redirect(new URL(request.url).searchParams.get('back')),
    ),
  )
  const moved = await page.evaluate(async (url) => {
    const response = await fetch(url, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: '"kept"',
    })
    return [response.url, response.redirected, await response.text()]
  }, `${API}/moved`)
  expect(moved).toEqual(['https://other.test/here', true, '"kept"'])
  expect(await inPage(page, `/go?to=${THIRD_PARTY}/headers`)).toBe('TypeError')
  expect(summary(network)).toContain('unhandled /headers')

  const back = new URL(viaServer('/a'), page.url()).href
  const response = await page.goto(
    `/go?to=${encodeURIComponent(`https://auth.test/authorize?back=${encodeURIComponent(back)}`)}`,
  )
  expect([page.url(), await response.text()]).toEqual([back, 'a'])
})

test('the scope reaches the app without its cookie, and never a real host', async ({ page, context, network }) => {
  network.use(http.get(`${THIRD_PARTY}/*`, passthrough))
  expect(await inPage(page, viaServer('/a'), { credentials: 'omit' })).toBe('a')
  await context.clearCookies()
  expect(await inPage(page, viaServer('/b'))).toBe('b')
  for (const url of [`${THIRD_PARTY}/headers`, `/go?to=${THIRD_PARTY}/headers`]) {
    const headers = await inPage(page, url)
    expect(headers).toContain('far.loopback.test')
    expect(headers).not.toContain('mockloom')
  }
})

test("faults are the browser's own errors, and an abort reaches the resolver", async ({ page, network }) => {
  const cases = [
    [fault.reset, 'CONNECTION_RESET'],
    [fault.refused, 'CONNECTION_REFUSED'],
    [fault.dns, 'NAME_NOT_RESOLVED'],
    [fault.garbage, 'FAILED'],
    [() => fault.truncate(HttpResponse.text('0123456789'), 4), 'CONNECTION_CLOSED'],
  ]
  for (const [resolver, error] of cases) {
    network.use(http.get(`${API}/`, resolver))
    const [failed] = await Promise.all([page.waitForEvent('requestfailed'), inPage(page, `${API}/`)])
    expect(failed.failure().errorText).toContain(error)
  }
  const signal = await new Promise((resolve) => {
    network.use(http.get(`${API}/`, ({ request }) => (resolve(request.signal), fault.hang())))
    page.evaluate((url) => void text(url, { signal: (window.controller = new AbortController()).signal }), `${API}/`)
  })
  await Promise.all([once(signal, 'abort'), page.evaluate(() => window.controller.abort())])
})

test('WebSockets are mocked, joined to the real server, passed through or blocked', async ({
  page,
  network,
  baseURL,
}) => {
  const real = baseURL.replace('http', 'ws')
  const closes = []
  network.use(
    ws.link('wss://chat.test').addEventListener('connection', ({ client, info }) => {
      client.send(`hello ${info.protocols}`)
      client.addEventListener('message', ({ data }) =>
        data === 'bye' ? client.close(4001, 'mock') : client.send(data),
      )
      client.addEventListener('close', ({ code }) => closes.push(code))
    }),
    ws.link(`${real}/joined`).addEventListener('connection', ({ server }) => {
      server.connect()
      server.addEventListener('message', ({ data }) => closes.push(data))
    }),
  )
  expect(await converse(page, 'wss://chat.test', ['hi', [1, 2], 'bye'])).toEqual([
    'hello chat',
    'hi',
    [1, 2],
    4001,
    'mock',
  ])
  expect((await converse(page, 'wss://chat.test', [null])).slice(-2)).toEqual([4003, 'page'])
  expect(await converse(page, `${real}/joined`, ['hi', 'bye'])).toEqual(['real hi', 4000, 'real'])
  expect(closes).toEqual([4001, 4003, 'real hi'])
  expect(await converse(page, `${real}/plain`, ['hi', 'bye'])).toEqual(['real hi', 4000, 'real'])
  expect(await converse(page, 'wss://unknown.test', [])).toEqual([1006, ''])
})

test('pop-ups, frames, Web Workers and chosen files', async ({ page, network }) => {
  network.use(
    http.get('https://frame.test/', () =>
      HttpResponse.html(`<script>fetch('${API}/b').then((r) => r.text()).then((t) => document.write(t))</script>`),
    ),
    http.post(`${API}/upload`, async ({ request }) =>
      HttpResponse.text(await (await request.formData()).get('file').text()),
    ),
  )
  const [popup] = await Promise.all([page.waitForEvent('popup'), page.evaluate((url) => void open(url), `${API}/a`)])
  await expect(popup.locator('body')).toHaveText('a')
  await page.setContent('<iframe src="https://frame.test/"></iframe><form><input type="file" name="file"></form>')
  await expect(page.frameLocator('iframe').locator('body')).toHaveText('b')
  const fromWorker = await page.evaluate((url) => {
    const script = new Blob([`fetch('${url}').then((r) => r.text()).then(postMessage)`])
    return new Promise((resolve) => (new Worker(URL.createObjectURL(script)).onmessage = ({ data }) => resolve(data)))
  }, `${API}/c`)
  expect(fromWorker).toBe('c')
  await page.setInputFiles('input', { name: 'a.txt', mimeType: 'text/plain', buffer: Buffer.from('chosen') })
  expect(
    await page.evaluate((url) => text(url, { method: 'POST', body: new FormData(document.forms[0]) }), `${API}/upload`),
  ).toBe('chosen')
})

test('an event stream that stays open is reported, and a body over the limit is refused', async ({ page, network }) => {
  const { warn } = console
  const warning = new Promise((resolve) => (console.warn = resolve)).finally(() => (console.warn = warn))
  const endless = new ReadableStream({ pull: (controller) => controller.enqueue(new Uint8Array(1024 * 1024)) })
  network.use(
    sse(`${API}/events`, () => {}),
    http.get(`${API}/endless`, () => new HttpResponse(endless)),
  )
  await page.evaluate((url) => void new EventSource(url), `${API}/events`)
  expect(await inPage(page, `${API}/endless`)).toBe('TypeError')
  expect(await warning).toContain('has had nothing of the event stream')
})

let earlierHeaders

test('further contexts, scopes within the test, and clients of its own', async ({ browser, network, baseURL }) => {
  const context = await browser.newContext()
  await network.attach(context)
  const page = await context.newPage()
  await page.goto('/')
  expect([await inPage(page, `${API}/a`), await inPage(page, viaServer('/a'))]).toEqual(['a', 'a'])

  const inner = network.scope()
  inner.use(http.get(`${API}/a`, reply('inner')))
  const sending = (headers) => fetch(baseURL + viaServer('/a'), { headers }).then((response) => response.text())
  expect([await sending(inner.headers), await sending(network.headers)]).toEqual(['inner', 'a'])
  await page.setExtraHTTPHeaders(inner.headers)
  expect([await inPage(page, `${API}/a`), await inPage(page, viaServer('/a'))]).toEqual(['inner', 'inner'])
  await context.close()
  earlierHeaders = network.headers
})

test("an earlier test's scope has closed", async ({ baseURL, network }) => {
  const response = await fetch(baseURL + viaServer('/a'), { headers: earlierHeaders })
  expect(await response.text()).toContain('a scope that has closed')
  expect(network.requests()).toEqual([])
})

test.describe(() => {
  test.use({ networkOptions: { onUnhandledRequest: 'bypass' } })
  test('unhandled requests can be let out', async ({ page, network }) => {
    expect(await inPage(page, `${THIRD_PARTY}/headers`)).toContain('far.loopback.test')
    expect((await network.waitForRequest(undefined, { timeout: Infinity })).outcome).toBe('unhandled')
  })
})

test.describe(() => {
  test.use({ networkOptions: { allowLoopback: false } })
  test("the app's API can be blocked, while its pages and assets load and can be mocked", async ({ page, network }) => {
    expect(await inPage(page, '/headers')).toBe('TypeError')
    network.use(http.get('/app.js', () => new HttpResponse('window.text = () => "mocked"')))
    await page.reload()
    expect(await inPage(page, '/')).toBe('mocked')
  })
})

test('without the hold on redirects, as in other browsers, none escapes', async ({ browser, network }) => {
  const context = Object.assign(await browser.newContext(), { browser: () => null })
  await network.attach(context)
  network.use(http.get(`${API}/old`, () => HttpResponse.redirect(`${API}/a`)))
  const page = await context.newPage()
  await page.goto('/')
  expect(await inPage(page, `${API}/old`)).toBe('TypeError')
  await page.goto(`${API}/old`)
  await expect(page.locator('body')).toHaveText('a')
  await context.close()
})

test.describe(() => {
  test.use({ networkOptions: { verify: true } })
  test('FAILS on a request that had no handler', async ({ page }) => {
    await inPage(page, `${API}/a`)
    await inPage(page, viaServer('/bb'))
  })
})

// Playwright now and then takes such a redirect for a repeat of the first request, and announces nothing.
test('no redirect from a real server to another origin slips past', async ({ page, network }) => {
  network.use(
    http.all(`${THIRD_PARTY}/hop/:id`, ({ params, request }) => HttpResponse.text(request.method + params.id)),
  )
  const ids = Array.from({ length: 60 }, (_, id) => id)
  const urls = ids.map((id) => `/go?to=${THIRD_PARTY}/hop/${id}`)
  const seen = await page.evaluate((all) => Promise.all(all.map((url) => text(url))), urls)
  expect(seen).toEqual(ids.map((id) => `GET${id}`))
})
