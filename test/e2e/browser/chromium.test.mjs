import assert from 'node:assert/strict'
import { createHash } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { after, test } from 'node:test'
import puppeteer from 'puppeteer-core'
import { toolPath } from '../../../scripts/tools.mjs'
import { CHROMIUM_FLAGS, launchChromium } from '../../support/chromium.mjs'
import { contractCases } from './contract-cases.mjs'
import { loadCases } from './load-cases.mjs'
import { pageCases } from './page-cases.mjs'
import { mockAs, openSite, script, startError, who, workerScript } from './site.mjs'
import { hiddenTabCase, workerCases } from './worker-cases.mjs'

const chromium = await launchChromium()
after(() => chromium.close())
const browser = await chromium.newContext()

async function command(page, ...commands) {
  const session = await (page.createCDPSession?.() ?? browser.newCDPSession(page))
  for (const [name, parameters] of commands) await session.send(name, parameters)
  await session.detach()
}

function consoleOf(page) {
  const lines = []
  page.on('console', (message) => lines.push(`${message.type()}: ${message.text()}`))
  return lines
}

const stopWorker = (page) => command(page, ['ServiceWorker.enable'], ['ServiceWorker.stopAllWorkers'])

workerCases({ browser, stopWorker })
loadCases({ browser })
pageCases({ browser })
contractCases({
  browser,
  leftOut: {
    auto: {
      'repeated, empty and Latin-1 response headers': "Chromium encodes a worker's header values as UTF-8",
    },
  },
})

test('works after a hard reload, with no second reload', async (t) => {
  const site = await openSite(t, browser)
  const page = await site.tab()
  await mockAs(page, 'before')
  await Promise.all([page.waitForEvent('load'), command(page, ['Page.reload', { ignoreCache: true }])])
  assert.equal(await page.evaluate(() => navigator.serviceWorker.controller), null)
  await mockAs(page, 'after')
  assert.equal(await who(page), 'after')
  assert.equal(site.hits.filter((path) => path === '/').length, 2)
})

test('a hidden tab keeps its mocks, whatever the visible one does', async (t) => {
  const args = [...CHROMIUM_FLAGS, '--no-sandbox']
  const browser = await puppeteer.launch({ executablePath: toolPath('chromium'), args, timeout: 120_000 })
  try {
    await t.test('in a browser of its own', (t) => hiddenTabCase(t, { browser, stopWorker }))
  } finally {
    await browser.close()
  }
})

test("a handler's stream is cancelled when the worker is stopped under it", async (t) => {
  const page = await (await openSite(t, browser)).tab()
  await mockAs(page, 'mock')
  await page.evaluate(async () => {
    let cancel
    const cancelled = new Promise((resolve) => (cancel = () => resolve('cancelled')))
    const body = new ReadableStream({ start: (controller) => controller.enqueue(new Uint8Array(1)), cancel })
    window.worker.use(window.mockloom.http.get('/endless', () => new Response(body)))
    const reader = (await fetch('/endless')).body.getReader()
    await reader.read()
    window.ends = Promise.all([cancelled, reader.read().catch(({ name }) => name)])
  })
  await stopWorker(page)
  assert.deepEqual(await page.evaluate(() => window.ends), ['cancelled', 'TypeError'])
  assert.equal(await who(page), 'mock')
})

test('the worker keeps its hands off a page that never started mocking', async (t) => {
  const site = await openSite(t, browser)
  await mockAs(await site.tab(), 'mock')
  const page = await site.tab()
  assert.ok(await page.evaluate(() => navigator.serviceWorker.controller !== null))
  const [response] = await Promise.all([page.waitForResponse('**/who'), who(page)])
  assert.deepEqual([await response.text(), response.fromServiceWorker()], ['real', false])
})

test('logs mocked requests as collapsed groups, and near misses for the rest', async (t) => {
  const page = await (await openSite(t, browser)).tab()
  const lines = consoleOf(page)
  await mockAs(page, 'mock', { quiet: false, onUnhandledRequest: 'warn' })
  await page.evaluate(async () => {
    await window.text('/who?q=%c3')
    await window.text('/whom')
    await window.worker.start()
    await window.worker.stop()
    await window.worker.stop()
  })
  const expected = [
    /^info: \[MSW\] Mocking enabled\./,
    /^startGroupCollapsed: .*\d\d:\d\d:\d\d GET \/who\?q=%c3 .*200 OK/,
    /^log: Request \{method: GET/,
    /^log: Handler GET \/who/,
    /^log: Response \{status: 200, .*body: mock/,
    /^endGroup/,
    /^warning: .*without a matching request handler[^]*Nearest handler[^]*expected +"who"\n +received +"whom"/,
    /^warning: .*redundant "worker.start\(\)"/,
    /^info: \[MSW\] Mocking disabled/,
    /^warning: .*redundant "worker.stop\(\)"/,
  ]
  const ours = lines.filter((line) => !line.includes('status of 404'))
  assert.equal(ours.length, expected.length, ours.join('\n'))
  expected.forEach((pattern, index) => assert.match(ours[index], pattern))
})

test('falls back to patches on plain http, and where workers are blocked, and says so once', async (t) => {
  const site = await openSite(t, browser)
  const blocked = await chromium.newContext({ serviceWorkers: 'block' })
  t.after(() => blocked.close())
  for (const [page, reason] of [
    [await site.tab('/', site.origin.replace('127.0.0.1', 'app.loopback.test')), /not on https or localhost/],
    [await (await openSite(t, blocked)).tab(), /they are blocked/],
  ]) {
    const lines = consoleOf(page)
    await mockAs(page, 'mock', { quiet: false })
    const integrity = `sha256-${createHash('sha256').update('mock').digest('base64')}`
    const checked = await page.evaluate((integrity) => window.text('/who', { integrity }), integrity)
    assert.deepEqual([await who(page), checked], ['mock', 'mock'])
    const notices = lines.filter((line) => line.includes('No Service Worker is used'))
    assert.equal(notices.length, 1)
    assert.match(notices[0], reason)
  }
})

test("names MSW's script, and takes over from it once it is replaced", async (t) => {
  const theirs = readFileSync(new URL(import.meta.resolve('msw2/mockServiceWorker.js')))
  const site = await openSite(t, browser, { '/mockServiceWorker.js': script(theirs) })
  const page = await site.tab()
  assert.match(await startError(page), /mockServiceWorker\.js is MSW's\. Run `npx mockloom init/)
  site.routes['/mockServiceWorker.js'] = script(workerScript)
  await mockAs(page, 'mock')
  assert.equal(await who(page), 'mock')
})

test('names a narrower worker that controls the page, and a bad mode', async (t) => {
  const site = await openSite(t, browser, { '/app/sw.js': script('') })
  site.routes['/app/'] = site.routes['/']
  const page = await site.tab('/app/')
  await page.evaluate(() =>
    navigator.serviceWorker
      .register('/app/sw.js')
      .then(() => navigator.serviceWorker.ready)
      .then(() => {}),
  )
  assert.match(
    await startError(page),
    /narrower scope of \S+\/app\/sw\.js\. Unregister that worker, or `importScripts`/,
  )
  assert.match(await startError(page, { mode: 'worker' }), /mode is .worker.\. Give 'auto' or 'patch'/)
})

test('two workers in one page share its requests, newest first', async (t) => {
  const page = await (await openSite(t, browser)).tab()
  await mockAs(page, 'older')
  await page.evaluate(() => void (window.older = window.worker))
  await mockAs(page, 'newer')
  assert.equal(await who(page), 'newer')
  await page.evaluate(() => window.worker.stop())
  assert.equal(await who(page), 'older')
  await page.evaluate(() => window.older.stop())
  assert.equal(await who(page), 'real')
})

// Users keep their copy of the script. The fixture changes only when the protocol's version does.
test('works with the oldest script of its protocol version', async (t) => {
  const oldest = readFileSync(new URL('first-worker-of-protocol-1.txt', import.meta.url))
  const page = await (await openSite(t, browser, { '/mockServiceWorker.js': script(oldest) })).tab()
  await mockAs(page, 'mock')
  const seen = await page.evaluate(async () => {
    const { worker, text, mockloom } = window
    worker.use(mockloom.http.post('/mirror', ({ request }) => new Response(request.body)))
    const frame = await window.addFrame('/')
    return [
      await frame.text('/who'),
      await text('/mirror', { method: 'POST', body: 'streamed back' }),
      await text('/absent'),
      (await worker.waitForRequest('GET /absent', { timeout: 60_000 })).response.body,
    ]
  })
  assert.deepEqual(seen, ['mock', 'streamed back', 'not found', 'not found'])
})
