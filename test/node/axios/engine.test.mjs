import assert from 'node:assert/strict'
import { test } from 'node:test'
import axios from 'axios'
import MockAdapter from 'mockloom/axios'
import { captureConsole, listening } from '../../support/servers.mjs'

function mocked() {
  const client = axios.create({ baseURL: 'https://api.test/v1' })
  const mock = new MockAdapter(client)
  mock
    .onPost('/users', { name: 'Ada' }, { params: { dry: 1 } })
    .reply(({ data }) => [201, JSON.parse(data), { 'x-id': 7 }])
  return { client, mock }
}

test('the journal has what the instance sent and got, and verify() explains a 404', async () => {
  const { client, mock } = mocked()
  await client.post('/users', { name: 'Ada' }, { params: { dry: 1 } })
  const { url, body, response } = await mock.waitForRequest('POST /v1/users')
  assert.deepEqual(
    [url, body, response.status, response.body],
    ['https://api.test/v1/users?dry=1', { name: 'Ada' }, 201, { name: 'Ada' }],
  )
  mock.verify()
  await assert.rejects(client.post('/users', { name: 'Bob' }, { params: { dry: 1 } }), { status: 404 })
  assert.throws(mock.verify, /POST \/users .*\n +data\.name +expected {2}"Ada"\n +received {2}"Bob"$/)
  assert.equal(mock.toHar().log.entries.length, 2)
  mock.resetHistory()
  assert.deepEqual(mock.requests(), [])
})

test('its handlers answer any client under the base URL, and no other', async (t) => {
  captureConsole(t, 'error')
  listening(t, mocked().mock.toHandlers())
  const post = (url) => fetch(url, { method: 'POST', body: '{"name":"Ada"}' })
  const response = await post('https://api.test/v1/users?dry=1')
  assert.deepEqual([response.status, response.headers.get('x-id'), await response.json()], [201, '7', { name: 'Ada' }])
  assert.equal((await axios.post('https://api.test/v1/users?dry=1', { name: 'Ada' }, { proxy: false })).status, 201)
  for (const url of [
    'https://api.test/users?dry=1',
    'https://other.test/v1/users?dry=1',
    'https://api.test/v1/users?dry=2',
  ]) {
    await assert.rejects(post(url), /Nearest handler/)
  }
})
