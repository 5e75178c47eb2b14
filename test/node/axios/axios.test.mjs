import assert from 'node:assert/strict'
import { createRequire } from 'node:module'
import { test } from 'node:test'
import axios, { AxiosError } from 'axios'
import { match } from 'mockloom'
import MockAdapter from 'mockloom/axios'

function mocked(options, defaults) {
  const client = axios.create(defaults)
  return { client, mock: new MockAdapter(client, options) }
}

test('require gives the class, and nothing global is patched', async () => {
  const { fetch } = globalThis
  const Required = createRequire(import.meta.url)('mockloom/axios')
  const client = axios.create()
  new Required(client).onGet('/a').reply(200, 'a')
  assert.deepEqual([Required.default, globalThis.fetch, (await client.get('/a')).data], [Required, fetch, 'a'])
})

test("errors are of the instance's own AxiosError", async (t) => {
  const shared = new MockAdapter(axios)
  t.after(() => shared.restore())
  const { client, mock } = mocked()
  mock.onGet('/down').networkError()
  for (const request of [axios.get('/missing'), client.get('/missing'), client.get('/down')].map((sent) =>
    sent.catch((error) => error),
  )) {
    assert.equal(Object.getPrototypeOf(await request), AxiosError.prototype)
  }
})

test('throwException explains the nearest handler', async () => {
  const { client, mock } = mocked({ onNoMatch: 'throwException' }, { baseURL: 'https://api.test/v1' })
  mock.onGet('/health').reply(200).onPost('/orders', { sku: 'A', count: match.number }).reply(201)
  assert.equal((await client.post('/orders', { sku: 'A', count: 2 })).status, 201)
  await assert.rejects(
    client.post('/orders', { sku: 'B', count: 2 }),
    /POST \/orders {2}\(.*axios\.test\.mjs:\d+\)\s+data\.sku {2}expected {2}"A"/,
  )
  await assert.rejects(client.get('/helth'), /Nearest handler:\s+GET \/health/)
})

test('a fake clock drives a delay', async (t) => {
  t.mock.timers.enable({ apis: ['setTimeout'] })
  const { client, mock } = mocked({ delayResponse: 1e8 })
  mock.onGet('/').reply(() => (setImmediate(() => t.mock.timers.tick(1e8)), [200, 'late']))
  assert.equal((await client.get('/')).data, 'late')
})

test('mistakes name their cause', async () => {
  assert.throws(() => mocked({ onNoMatch: 'throw' }), /`onNoMatch` is "throw"/)
  const { client, mock } = mocked()
  assert.throws(() => mock.onGet(() => true), /URL given to onGet is \[function\]\. Give text or a RegExp/)
  mock.onGet('/a').reply(() => 200)
  await assert.rejects(client.get('/a'), /reply function for \/a returned 200\. Return \[status, data, headers\]/)
})
