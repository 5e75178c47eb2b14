import assert from 'node:assert/strict'
import { execFile } from 'node:child_process'
import { copyFileSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { promisify } from 'node:util'
import { launchChromium } from '../../support/chromium.mjs'
import { installHost, scratchFolder } from '../../support/packed.mjs'
import { serveFolder } from '../../support/static-files.mjs'
import { assertCompiles } from '../../support/types.mjs'

const host = installHost('test/hosts/storybook')
const env = { ...process.env, NODE_TEST_CONTEXT: undefined, STORYBOOK_DISABLE_TELEMETRY: '1', NO_COLOR: '1' }

async function run(...parameters) {
  const { stdout, stderr } = await promisify(execFile)(process.execPath, parameters, { cwd: host, env }).catch(
    (error) => assert.fail(`${error.stdout}${error.stderr}`),
  )
  return stdout + stderr
}

test('a built Storybook, published under a path', async (t) => {
  const built = scratchFolder()
  await run('node_modules/storybook/dist/bin/dispatcher.js', 'build', '--preview-only', '--quiet', '-o', built)
  copyFileSync(join(host, 'node_modules/mockloom/dist/mockServiceWorker.js'), join(built, 'mockServiceWorker.js'))
  const site = await serveFolder(t, built, '/design/')
  const browser = await launchChromium()
  t.after(() => browser.close())
  const page = await browser.newPage()
  const errors = []
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()))
  let loads = 0
  page.on('load', () => loads++)

  const profiles = page.locator('[data-profile]:visible')
  const shows = async (...expected) => {
    const deadline = Date.now() + 30_000
    while (Date.now() < deadline && String(await profiles.allTextContents()) !== String(expected)) {
      await page.waitForTimeout(25)
    }
    assert.deepEqual(await profiles.allTextContents(), expected)
  }
  async function select(storyId, viewMode = 'story') {
    // Storybook reloads the page if it has to drop a story that has not finished.
    await page.waitForFunction(() =>
      window.__STORYBOOK_PREVIEW__.storyRenders.every(({ phase }) => phase === 'finished'),
    )
    const target = { storyId, viewMode }
    await page.evaluate((target) => void window.__STORYBOOK_ADDONS_CHANNEL__.emit('setCurrentStory', target), target)
  }
  // Requests reach the page in order, so the earlier ones have arrived once this one is answered.
  const letRequestsArrive = () => page.evaluate(() => fetch('/api/team').then(() => {}))

  await t.test('shows data, error and loading states', async () => {
    await page.goto(`${site}iframe.html?id=profile--data&viewMode=story`)
    await shows('Ada of Core')
    assert.equal(await page.evaluate(() => navigator.serviceWorker.controller.scriptURL), `${site}mockServiceWorker.js`)
    await select('profile--failure')
    await shows('Failed with status 500')
    await Promise.all([page.waitForRequest('**/api/user'), select('profile--loading')])
    await shows('Loading')
    await letRequestsArrive()
    await select('profile--in-context')
    await shows('Grace of Compilers')
    assert.deepEqual(
      errors.filter((text) => /MSW|mockloom/.test(text)),
      [],
    )
  })

  await t.test('inherits named groups, switches them off, and keeps nothing of the last story', async () => {
    await select('groups--inherited')
    await shows('Ada of Engines')
    await select('groups--without-team')
    await shows('Ada of Core')
    await select('groups--without-user')
    await shows('Failed with Failed to fetch')
    assert.match(errors.join('\n'), /without a matching request handler[^]*GET \S*\/api\/user/)
  })

  await t.test('a change of story fails the requests that are still waiting', async () => {
    await select('profile--loading')
    await shows('Loading')
    await page.evaluate(
      () =>
        void (window.pending = fetch('/api/user').then(
          () => 'answered',
          () => 'failed',
        )),
    )
    await letRequestsArrive()
    await select('profile--data')
    await shows('Ada of Core')
    assert.equal(await page.evaluate(() => window.pending), 'failed')
  })

  await t.test('the stories of a Docs page keep their own handlers', async () => {
    await select('profile--docs', 'docs')
    const texts = [
      'Ada of Core',
      'Ada of Core',
      'Loading',
      'Failed with status 500',
      'Grace of Compilers',
      'Edsger of Proofs',
    ]
    await shows(...texts)
    for (const index of [4, 1, 3]) {
      await profiles.nth(index).click()
      texts[index] += ', round 2'
      await shows(...texts)
    }
    await select('groups--inherited')
    await shows('Ada of Engines')
    assert.equal(loads, 1)
  })

  await t.test('they do so with a slow worker, and where only one overrides a shared handler', async () => {
    const [worker] = page.context().serviceWorkers()
    await worker.evaluate(() => {
      const { respondWith } = globalThis.FetchEvent.prototype
      globalThis.FetchEvent.prototype.respondWith = function (response) {
        if (this.request.url.includes('/api/')) for (const end = Date.now() + 200; Date.now() < end;);
        respondWith.call(this, response)
      }
    })
    await select('pair--docs', 'docs')
    await shows('Ada of Core', 'Grace of Compilers')
    // The second story's turn is still running out.
    await profiles.first().dispatchEvent('click')
    await shows('Ada of Core, round 2', 'Grace of Compilers')
  })
})

test('portable stories bring their handlers into Vitest', async () => {
  const flags = ['--globals', '--environment=jsdom', '--testTimeout=60000', '--dir=portable']
  assert.match(await run('node_modules/vitest/vitest.mjs', 'run', ...flags), /Tests +6 passed \(6\)/)
})

test('portable stories bring their handlers into Jest', async () => {
  const config = JSON.stringify({ testEnvironment: 'jsdom', transform: {}, roots: ['portable'], testTimeout: 60_000 })
  const output = await run('--experimental-vm-modules', 'node_modules/jest/bin/jest.js', '--config', config)
  assert.match(output, /Tests: +6 passed, 6 total/)
})

test("the types fit Storybook's own", () => assertCompiles('test/hosts/storybook'))
