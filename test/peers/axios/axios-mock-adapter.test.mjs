import assert from 'node:assert/strict'
import { text } from 'node:stream/consumers'
import { test } from 'node:test'
import axios from 'axios'
import PeerAdapter from 'axios-mock-adapter'
import MockAdapter from 'mockloom/axios'
import { loopback } from '../../support/servers.mjs'
import { scenarios } from './scenarios.mjs'

const creatorOf = (Adapter) => (options, defaults) => {
  const client = axios.create({ proxy: false, ...defaults })
  return { client, mock: new Adapter(client, options) }
}

for (const [name, run] of Object.entries(scenarios)) {
  test(`as axios-mock-adapter: ${name}`, async (t) => {
    const origin = await loopback(t, async (request, response) => response.end(request.url + (await text(request))))
    assert.deepEqual(await run(creatorOf(MockAdapter), origin), await run(creatorOf(PeerAdapter), origin))
  })
}
