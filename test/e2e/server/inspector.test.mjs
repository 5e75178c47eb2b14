import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { after, before, test } from 'node:test'
import { http, reply } from 'mockloom'
import { serve } from 'mockloom/server'
import { fromMappings } from 'mockloom/wiremock'
import { launchChromium } from '../../support/chromium.mjs'
import { eventually, project } from '../../support/command.mjs'

let browser
before(async () => (browser = await launchChromium()))
after(() => browser.close())

const step = (requiredScenarioState, newScenarioState) => ({
  scenarioName: 'order',
  requiredScenarioState,
  newScenarioState,
  request: { method: 'GET', url: '/order' },
  response: { body: requiredScenarioState },
})

async function inspecting(t, options = {}) {
  const server = await serve({
    handlers: [
      http.get('/products/:id', reply({ name: 'Kettle' }), { name: 'product' }),
      http.post('/carts/:id', reply({}), { body: { count: 1 } }),
      ...fromMappings([step('Started', 'paid'), step('paid')]),
    ],
    presets: { outage: [http.all('*', reply(null, { status: 503 }))] },
    onNotice() {},
    ...options,
  })
  const page = await browser.newPage()
  const trouble = []
  page.on('pageerror', (error) => trouble.push(error.message))
  page.on(
    'console',
    (message) => message.type() === 'error' && /Content Security/.test(message.text()) && trouble.push(message.text()),
  )
  page.on('request', (request) => request.url().startsWith(server.url) || trouble.push(request.url()))
  t.after(async () => {
    await page.close()
    await server.close()
    assert.deepEqual(trouble, [])
  })
  await page.goto(`${server.url}/__mockloom/${options.adminToken ? `?token=${options.adminToken}` : ''}`)
  await page.getByRole('status').getByText('live').waitFor()
  return { server, page, send: (path, init) => fetch(server.url + path, init), rows: page.locator('#request-list li') }
}

test('shows requests as they come, with their detail and near miss, by keyboard alone', async (t) => {
  const { page, send, rows } = await inspecting(t, { adminToken: 'token' })
  await send('/products/7', { headers: { authorization: 'Bearer secret' } })
  await send('/cart/1', { method: 'POST', body: '{"count":2}' })
  await rows.nth(1).waitFor()
  assert.match(await rows.first().innerText(), /404\s+POST\s+\/cart\/1\s+unhandled/)

  const detail = page.getByRole('article')
  for (const key of ['/', 'Tab', 'ArrowDown']) await page.keyboard.press(key)
  await detail.getByRole('heading', { name: 'Nearest handler' }).waitFor()
  assert.match(
    await detail.innerText(),
    /inspector\.test\.mjs:\d+[^]*path segment 1\s+"carts"\s+"cart"\s+body\.count\s+1\s+2/,
  )
  await page.keyboard.press('ArrowDown')
  await detail.getByText('"name": "Kettle"').waitFor()
  assert.match(await detail.innerText(), /Bearer ••••••/)

  await page.keyboard.press('/')
  await page.keyboard.type('post unhandled')
  await eventually(async () => assert.equal(await rows.count(), 1))

  await page.getByRole('tab', { name: 'Requests' }).focus()
  await page.keyboard.press('ArrowRight')
  await page.getByRole('row', { name: /^1 GET \/products\/:id product/ }).waitFor()
})

test('switches presets and scenario states, exports HAR and clears', async (t) => {
  const { server, page, send, rows } = await inspecting(t)
  await page.getByRole('tab', { name: 'Scenarios' }).click()
  assert.equal(await (await send('/order')).text(), 'Started')
  await page.getByRole('button', { name: 'paid', pressed: true }).waitFor()
  await page.getByRole('button', { name: 'Started' }).press('Enter')
  await page.getByRole('button', { name: 'Started', pressed: true }).waitFor()
  assert.equal(await (await send('/order')).text(), 'Started')

  await page.getByLabel('Preset').selectOption('outage')
  await eventually(async () => assert.equal((await send('/products/1')).status, 503))
  server.usePreset(null)
  await eventually(async () => assert.equal(await page.getByLabel('Preset').inputValue(), ''))

  const [download] = await Promise.all([page.waitForEvent('download'), page.getByText('Export HAR').click()])
  assert.equal(JSON.parse(readFileSync(await download.path())).log.entries[0].response.content.text, 'Started')
  await page.getByText('Clear requests').click()
  await eventually(async () => assert.deepEqual([await rows.count(), server.requests().length], [0, 0]))
})

test('request text stays text', async (t) => {
  const { page, send, rows } = await inspecting(t)
  const markup = '<img src=x onerror=document.title=1><b>bold</b>'
  await send(`/cart/${markup}?q=${markup}`, {
    method: 'POST',
    headers: { 'x-note': markup, 'content-type': 'text/html' },
    body: markup,
  })
  await rows.first().click()
  await page.locator('pre').getByText(markup, { exact: true }).waitFor()
  assert.deepEqual([await page.locator('main img, main b').count(), await page.title()], [0, 'mockloom inspector'])
})

test('a full journal redraws only the rows that changed', async (t) => {
  const { page, send, rows } = await inspecting(t)
  for (let n = 0; n < 1010; n++) await (await send(`/products/${n}`)).text()
  await page.getByText('10 older dropped').waitFor()
  assert.equal(await rows.count(), 1000)
  await page.evaluate(() => {
    window.changes = 0
    const count = (records) =>
      records.forEach(({ addedNodes, removedNodes }) => (window.changes += addedNodes.length + removedNodes.length))
    new MutationObserver(count).observe(document.getElementById('request-list'), { childList: true })
  })
  await send('/products/last')
  await page.getByText('11 older dropped').waitFor()
  assert.equal(await page.evaluate('changes'), 2)
})

test('follows the colour scheme, names a broken file, and says when the server has gone', async (t) => {
  const { path, write } = project({ 'db.json': { posts: [] } })
  const { server, page } = await inspecting(t, { paths: [path('db.json')] })
  const ground = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor)
  assert.equal(await ground(), 'rgb(255, 255, 255)')
  await page.emulateMedia({ colorScheme: 'dark' })
  assert.equal(await ground(), 'rgb(20, 22, 27)')
  write('db.json', '{\n"posts": [')
  await page.getByRole('alert').getByText('db.json:2').waitFor()
  await server.close()
  await page.getByText('no connection').waitFor()
})
