import assert from 'node:assert/strict'
import { readdirSync, readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { after, test } from 'node:test'
import { pathToFileURL } from 'node:url'
import { launchChromium } from '../../support/chromium.mjs'
import { installHost, scratchFolder } from '../../support/packed.mjs'
import { serveFolder } from '../../support/static-files.mjs'
import { assertCompiles } from '../../support/types.mjs'

const root = installHost('test/hosts/vite')
const requireInHost = createRequire(join(root, 'package.json'))
const vite = await import(pathToFileURL(requireInHost.resolve('vite')))
const { msw } = requireInHost('mockloom/vite')
const browser = await launchChromium()
after(() => browser.close())

async function devServer(t, config) {
  process.env.NODE_ENV = 'development'
  const server = await vite.createServer({
    root,
    logLevel: 'error',
    server: { host: '127.0.0.1', port: 0, watch: null },
    // Afresh, since Vite's cache goes by the lock file, which does not list the package.
    optimizeDeps: { force: true },
    ...config,
  })
  t.after(() => server.close())
  return server.listen()
}

async function build(config) {
  process.env.NODE_ENV = 'production'
  const outDir = scratchFolder()
  const warnings = []
  const rollupOptions = { ...config.build?.rollupOptions, onwarn: ({ message }) => warnings.push(message) }
  await vite.build({ root, logLevel: 'error', ...config, build: { outDir, emptyOutDir: true, rollupOptions } })
  const files = readdirSync(outDir, { recursive: true }).filter((name) => name.includes('.'))
  return { outDir, files, warnings, text: files.map((name) => readFileSync(join(outDir, name), 'utf8')).join('\n') }
}

async function visit(t, url) {
  const page = await browser.newPage()
  t.after(() => page.close())
  const logs = []
  page.on('console', (message) => logs.push(`${message.type()}: ${message.text()}`))
  await page.goto(url)
  await page.waitForFunction(() => document.body?.textContent.trim())
  const script = await page.evaluate(() => new URL(navigator.serviceWorker.controller.scriptURL).pathname)
  return { text: await page.textContent('body'), script, complaints: logs.filter((line) => /^(warn|error)/.test(line)) }
}

test('the dev server mocks the page and the server side with no copied file', async (t) => {
  const server = await devServer(t, { base: '/shop/' })
  const [url] = server.resolvedUrls.local
  assert.deepEqual(await visit(t, url), { text: 'Mocked name', script: '/shop/mockServiceWorker.js', complaints: [] })
  assert.deepEqual(await visit(t, `${url}options.html`), {
    text: 'none',
    script: '/shop/mockServiceWorker.js',
    complaints: [],
  })
  const { render } = await server.ssrLoadModule('/app/server.js')
  assert.deepEqual(await render(), { user: { name: 'Mocked name' }, states: [1, 0], requests: 1 })

  const { network } = await server.ssrLoadModule('virtual:msw')
  assert.throws(() => network.configure([]), /Write `network.configure\({ handlers }\)`/)
  assert.throws(() => network.configure({ handlers: [[]] }), /`handlers\[0]` is an array.*`\[\.\.\.handlers]`/)
})

test('worker-only serves the script for a hand-made worker, and has no virtual module', async (t) => {
  const server = await devServer(t, {
    configFile: false,
    plugins: [msw({ mode: 'worker-only' })],
    logLevel: 'silent',
    optimizeDeps: { force: true, entries: ['manual.html'] },
  })
  const seen = await visit(t, `${server.resolvedUrls.local[0]}manual.html`)
  assert.deepEqual(seen, { text: 'Ada', script: '/mockServiceWorker.js', complaints: [] })
  assert.equal(await server.pluginContainer.resolveId('virtual:msw'), null)
  assert.throws(() => msw({ mode: 'manual' }), /mode is .manual.\. Give 'auto' or 'worker-only'/)
})

test('nothing of ours reaches a production build', async () => {
  const guarded = await build({})
  const workerOnly = await build({
    configFile: false,
    plugins: [msw({ mode: 'worker-only' })],
    build: { rollupOptions: { input: join(root, 'app/plain.js') } },
  })
  const unguarded = await build({ build: { rollupOptions: { input: join(root, 'app/always.js') } } })
  for (const { files, text } of [guarded, workerOnly, unguarded]) {
    assert.ok(files.some((name) => name.endsWith('.js')))
    assert.doesNotMatch(`${files} ${text}`, /mockloom|msw|mockServiceWorker|Mocked name/i)
  }
  assert.deepEqual(guarded.warnings, [])
  assert.match(unguarded.warnings.join(), /virtual:msw does nothing in a production build/)
})

test('a build in another mode keeps the mocks and gets the script', async (t) => {
  const { outDir } = await build({ mode: 'staging', base: '/preview/' })
  const seen = await visit(t, await serveFolder(t, outDir, '/preview/'))
  assert.deepEqual(seen, { text: 'Mocked name', script: '/preview/mockServiceWorker.js', complaints: [] })
})

test("the types fit Vite's own, and cover virtual:msw", () => assertCompiles('test/hosts/vite'))
