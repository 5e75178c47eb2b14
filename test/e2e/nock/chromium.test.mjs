import assert from 'node:assert/strict'
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { after, before, test } from 'node:test'
import { gzipSync } from 'node:zlib'
import { fromHar } from 'mockloom/har'
import { bundleForBrowser } from '../../support/bundle.mjs'
import { launchChromium } from '../../support/chromium.mjs'
import { listening, loopback } from '../../support/servers.mjs'
import { recordWithDevTools } from './devtools-har.mjs'

let browser
before(async () => (browser = await launchChromium()))
after(() => browser.close())

/** Runs `scenario` in a page, given the exports of the bundled `imports`. */
async function inPage(t, imports, scenario) {
  const bundle = await bundleForBrowser(imports, { format: 'iife', globalName: 'bundled' })
  const page = await browser.newPage()
  t.after(() => page.close())
  await page.goto(await loopback(t, (_request, response) => response.end('real')))
  await page.addScriptTag({ content: bundle })
  return page.evaluate(`(${scenario})(bundled)`)
}

test('nock answers fetch and XHR in a browser bundle', async (t) => {
  const imports = "export { default as nock } from 'mockloom/nock'; export { default as axios } from 'axios'"
  const seen = await inPage(t, imports, async ({ nock, axios }) => {
    const events = []
    const scope = nock('https://api.test').on('request', (request) => events.push(request.path))
    scope
      .post('/a', { n: 1 })
      .reply(201, (uri, body) => ({ uri, body }))
      .get('/b')
      .delay(5)
      .reply(200, 'b')
    const failure = async (action) => Promise.try(action).catch(({ message }) => message)
    const unfinished = await failure(() => scope.done())
    const answers = [
      (await axios.post('https://api.test/a', { n: 1 })).data,
      await (await fetch('https://api.test/b')).text(),
    ]
    const miss = await failure(() => fetch('https://api.test/b'))
    const files = await failure(() => nock.load('a.json'))
    nock.recorder.rec({ dont_print: true, output_objects: true })
    await (await fetch('/live')).text()
    return { events, unfinished, answers, miss, files, recorded: nock.recorder.play().map(({ response }) => response) }
  })
  assert.deepEqual(seen.answers, [{ uri: '/a', body: { n: 1 } }, 'b'])
  assert.deepEqual([seen.events, seen.recorded], [['/a', '/b'], ['real']])
  assert.match(seen.unfinished, /^Mocks not yet satisfied:\nPOST https:\/\/api\.test:443\/a/)
  assert.match(seen.miss, /^Nock: No match for request.*used up/s)
  assert.match(seen.files, /A browser has no files/)
})

test('nock15 answers in a browser bundle', async (t) => {
  const seen = await inPage(t, "export { default as nock } from 'mockloom/nock15'", async ({ nock }) => {
    nock('https://api.test')
      .post('/')
      .reply(200, (request) => request.text())
    const post = () => fetch('https://api.test/', { method: 'POST', body: 'echo' })
    return [await (await post()).text(), (await post()).status]
  })
  assert.deepEqual(seen, ['echo', 501])
})

test('the axios mock answers one instance in a browser bundle', async (t) => {
  const imports = "export { default as MockAdapter } from 'mockloom/axios'; export { default as axios } from 'axios'"
  const seen = await inPage(t, imports, async ({ MockAdapter, axios }) => {
    const client = axios.create()
    new MockAdapter(client)
      .onGet('/a')
      .reply(200, new Blob(['mock']))
      .onGet('/b')
      .passThrough()
    const missing = await client.get('/c').catch((error) => error instanceof axios.AxiosError && error.status)
    return [
      await (await client.get('/a')).data.text(),
      (await client.get('/b')).data,
      (await axios.get('/a')).data,
      missing,
    ]
  })
  assert.deepEqual(seen, ['mock', 'real', 'real', 404])
})

async function startSite(t) {
  let served = 0
  const origin = await loopback(t, async (request, response) => {
    const send = (type, body) => response.setHeader('Content-Type', type).end(body)
    const body = await text(request)
    served++
    if (request.url === '/count') send('application/json', `{"served":${served}}`)
    else if (request.url === '/gzip')
      response.setHeader('Content-Encoding', 'gzip') && send('text/plain', gzipSync('café ✓'))
    else if (request.url === '/image') send('image/png', Buffer.from([0x89, 0xff, 0]))
    else if (request.url === '/moved') response.writeHead(302, { Location: '/gzip' }).end()
    else if (request.url === '/empty') response.writeHead(204).end()
    else send('text/html; charset=utf-8', `${request.method} ${request.url} ${body}`)
  })
  return { origin, served: () => served }
}

/** Runs in a page and in Node alike. */
const visit = async (origin) => {
  const post = (body) => ['/echo', { method: 'POST', body }]
  const calls = [['/count'], ['/count'], ['/gzip'], ['/image'], ['/moved'], ['/empty'], ['/echo?q=é &q=2']]
  const answers = []
  for (const [path, init] of [...calls, post('{"a":1}'), post('{"a":2}'), post(new URLSearchParams({ a: 'é' }))]) {
    const response = await fetch(origin + path, init)
    answers.push([response.status, response.url, [...new Uint8Array(await response.arrayBuffer())].join()])
  }
  return answers
}

test("a HAR that Chromium's DevTools wrote replays", { timeout: 120_000 }, async (t) => {
  const { origin, served } = await startSite(t)
  const { result, har } = await recordWithDevTools(t, origin, (page) => page.evaluate(visit, origin))
  const servedLive = served()
  assert.equal(JSON.parse(har).log.creator.name, 'WebInspector')
  listening(t, fromHar(JSON.parse(har)))
  assert.deepEqual(await visit(origin), result)
  assert.equal(served(), servedLive)
})

test('a HAR that Playwright wrote replays, and Playwright replays ours', async (t) => {
  const { origin, served } = await startSite(t)
  const folder = mkdtempSync(join(tmpdir(), 'har-'))
  t.after(() => rmSync(folder, { recursive: true }))
  const path = join(folder, 'session.har')

  const context = await browser.newContext({ recordHar: { path } })
  const page = await context.newPage()
  await page.goto(origin)
  const live = await page.evaluate(visit, origin)
  await context.close()

  const servedLive = served()
  const server = listening(t, fromHar(JSON.parse(readFileSync(path, 'utf8'))))
  assert.deepEqual(await visit(origin), live)
  assert.equal(served(), servedLive)

  writeFileSync(path, JSON.stringify(server.toHar({ filter: 'GET /image' })))
  const replaying = await browser.newPage()
  await replaying.goto(origin)
  await replaying.routeFromHAR(path)
  const image = await replaying.evaluate(async () => [...(await (await fetch('/image')).bytes())])
  assert.deepEqual(image, [0x89, 0xff, 0])
})
