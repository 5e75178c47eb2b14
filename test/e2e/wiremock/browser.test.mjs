import assert from 'node:assert/strict'
import { basename } from 'node:path'
import { test } from 'node:test'
import { fileURLToPath } from 'node:url'
import { build } from 'esbuild'
import { launchChromium } from '../../support/chromium.mjs'
import { loopback } from '../../support/servers.mjs'

const APP = `
import { setupServer } from 'mockloom/native'
import { fromMappings } from 'mockloom/wiremock'

const server = setupServer(...fromMappings([{ request: { url: '/plain' }, response: { body: 'plain' } }]))
server.listen()
globalThis.ask = async (path, body) => (await fetch(path, { method: 'POST', body })).text()
globalThis.useLibraries = () => server.use(...fromMappings([
  { request: { bodyPatterns: [{ matchesJsonSchema: { type: 'object', required: ['n'] } }] }, response: { body: 'valid' } },
  {
    request: { bodyPatterns: [{ matchesXPath: '/a/b' }] },
    response: { body: "{{upper (xPath request.body '/a/b/text()')}}", transformers: ['response-template'] },
  },
]))
`

test('mappings run in a page whose policy forbids eval, and libraries load on first use', async (t) => {
  const { outputFiles } = await build({
    stdin: { contents: APP, resolveDir: fileURLToPath(new URL('../..', import.meta.url)) },
    bundle: true,
    splitting: true,
    format: 'esm',
    outdir: 'out',
    write: false,
    logLevel: 'error',
  })
  const scripts = new Map(outputFiles.map(({ path, text }) => [`/${basename(path)}`, text]))
  const fetched = []
  const origin = await loopback(t, ({ url }, response) => {
    fetched.push(url)
    const type = scripts.has(url) ? 'text/javascript' : 'text/html'
    response.writeHead(200, { 'content-type': type, 'content-security-policy': "script-src 'self'" })
    response.end(scripts.get(url) ?? '<script type="module" src="/stdin.js"></script>')
  })
  const browser = await launchChromium()
  t.after(() => browser.close())
  const page = await browser.newPage()
  await page.goto(origin)
  const ask = (...given) => page.evaluate((parts) => globalThis.ask(...parts), given)
  const hasHandlebars = () => fetched.some((url) => url.includes('handlebars'))

  assert.equal(await ask('/plain'), 'plain')
  await page.evaluate(() => globalThis.useLibraries())
  assert.equal(await ask('/json', '{"n":1}'), 'valid')
  assert.equal(hasHandlebars(), false)
  assert.equal(await ask('/xml', '<a><b>deep</b></a>'), 'DEEP')
  assert.equal(hasHandlebars(), true)
})
