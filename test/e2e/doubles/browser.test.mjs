import assert from 'node:assert/strict'
import { once } from 'node:events'
import { createServer } from 'node:http'
import { createRequire } from 'node:module'
import { test } from 'node:test'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { bundleForBrowser } from '../../support/bundle.mjs'
import { launchChromium } from '../../support/chromium.mjs'

async function inPage() {
  const { sinon } = globalThis
  const seen = {}
  const cart = { add() {} }
  sinon.stub(cart, 'add').withArgs(sinon.match.string).returns(1)
  seen.returned = cart.add('a', { items: [new Map([[1, "it's"]])] })
  try {
    sinon.assert.notCalled(cart.add)
  } catch (error) {
    seen.failure = error.message.replace(/ at .*/, '')
  }

  const clock = sinon.useFakeTimers(1000)
  const server = sinon.useFakeServer({ autoRespond: true })
  server.respondWith('/users/:id', (xhr, id) => xhr.respond(200, {}, `user ${id}`))
  Object.assign(sinon.FakeXMLHttpRequest, { useFilters: true }).addFilter((_method, url) => url === '/real')
  const send = (url) =>
    new Promise((resolve) => {
      const xhr = new XMLHttpRequest()
      xhr.onloadend = () => resolve(xhr.responseText)
      xhr.open('GET', url)
      xhr.send()
    })
  const responses = Promise.all([send(`${location.origin}/users/7`), send('/real')])
  await clock.tickAsync(10)
  seen.responses = await responses
  seen.now = Date.now()
  sinon.restore()
  seen.restored = [XMLHttpRequest, setTimeout].map((global) => String(global).includes('[native code]'))
  return seen
}

test('doubles, fake timers and the fake server run in Chromium, bundled with no settings', async (t) => {
  const script = await bundleForBrowser("import './e2e/doubles/page.mjs'")
  assert.match(script, /@sinonjs\/fake-timers\s+Copyright/)
  const server = createServer((_request, response) => response.setHeader('content-type', 'text/html').end('real'))
  await once(server.listen(0, '127.0.0.1'), 'listening')
  t.after(() => server.close())
  const browser = await launchChromium()
  t.after(() => browser.close())
  const page = await browser.newPage()
  await page.goto(`http://127.0.0.1:${server.address().port}/`)
  await page.addScriptTag({ content: script, type: 'module' })
  await page.waitForFunction('globalThis.sinon')

  assert.deepEqual(await page.evaluate(inPage), {
    returned: 1,
    failure: `expected add to not have been called but was called once\n    add('a', { items: [ Map(1) { 1 => "it's" } ] }) => 1`,
    responses: ['user 7', 'real'],
    now: 1010,
    restored: [true, true],
  })
})

test('Vite bundles the doubles with no settings and no warning', async () => {
  // The Vite that Vitest brings.
  const { build } = await import(pathToFileURL(createRequire(import.meta.resolve('vitest')).resolve('vite')))
  const warnings = []
  const [{ output }] = await build({
    configFile: false,
    customLogger: { info() {}, warn: (text) => warnings.push(text), warnOnce: (text) => warnings.push(text) },
    build: { write: false, lib: { entry: fileURLToPath(new URL('page.mjs', import.meta.url)), formats: ['es'] } },
  })
  assert.deepEqual(warnings, [])
  assert.deepEqual(output[0].imports, [])
  assert.match(output[0].code, /install fake timers twice/)
})

test('a bundle that does not use match leaves it out', async () => {
  const bundleOf = (name) => bundleForBrowser(`export { ${name} } from 'mockloom'`)
  assert.match(await bundleOf('match'), /hasNested/)
  assert.doesNotMatch(await bundleOf('http'), /hasNested|Matcher expected/)
})
