// MSW handlers, nock rules, WireMock mappings, a data model and a HAR file, through each source.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { fileURLToPath } from 'node:url'
import { serve } from 'mockloom/server'
import { root } from '../../scripts/install.mjs'
import { finish } from '../node/remote/processes.mjs'
import { bundleForBrowser } from '../support/bundle.mjs'
import { launchChromium } from '../support/chromium.mjs'
import { assertPassed, runPlaywright } from '../support/playwright.mjs'
import { listening } from '../support/servers.mjs'
import { openSite, script } from './browser/site.mjs'
import { ANSWERS, API, askEveryDialect, createHandlers, OUTCOMES } from './matrix/dialects.mjs'

const outcomesOf = (network) => network.requests().map(({ outcome }) => outcome)

test('Node interception', async (t) => {
  const network = listening(t, createHandlers())
  assert.deepEqual(await askEveryDialect(API), ANSWERS)
  assert.deepEqual(outcomesOf(network), OUTCOMES)
})

test('the real port', async (t) => {
  const server = await serve({ handlers: createHandlers() })
  t.after(server.close)
  assert.deepEqual(await askEveryDialect(server.url), ANSWERS)
  assert.deepEqual(outcomesOf(server), OUTCOMES)
})

test('another process, through mockloom/register', async (t) => {
  const server = await serve({ handlers: createHandlers(), onUnhandledRequest: 'block' })
  t.after(server.close)
  const program = `(${askEveryDialect})('${API}').then((answers) => console.log(JSON.stringify(answers)))`
  const { stdout } = await finish(['--require', 'mockloom/register', '-e', program], { MOCKLOOM_URL: server.url })
  assert.deepEqual(JSON.parse(stdout), ANSWERS)
  assert.deepEqual(outcomesOf(server), OUTCOMES)
})

test('the Service Worker', async (t) => {
  const mocks = await bundleForBrowser(`
    import { setupWorker } from 'mockloom/browser'
    import { createHandlers } from './e2e/matrix/dialects.mjs'
    export const worker = setupWorker(...createHandlers())
    await worker.start({ quiet: true, onUnhandledRequest: 'block' })`)
  const browser = await launchChromium()
  t.after(() => browser.close())
  const page = await (await openSite(t, browser, { '/mocks.js': script(mocks) })).tab()
  await page.evaluate(() => import('/mocks.js').then(({ worker }) => void (window.worker = worker)))
  const byWorker = []
  page.on('response', (response) => byWorker.push(response.fromServiceWorker()))
  assert.deepEqual(await page.evaluate(askEveryDialect, API), ANSWERS)
  assert.deepEqual(await page.evaluate(`(${outcomesOf})(worker)`), OUTCOMES)
  assert.deepEqual(
    byWorker,
    OUTCOMES.map(() => true),
  )
})

test('Playwright', async () => {
  const { results } = await runPlaywright({ home: root, cwd: fileURLToPath(new URL('matrix', import.meta.url)) })
  assert.equal(results.length, 1)
  results.forEach(assertPassed)
})
