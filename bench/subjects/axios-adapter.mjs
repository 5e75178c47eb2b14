// Usage: node axios-adapter.mjs MODULE COUNT
import assert from 'node:assert/strict'
import axios from 'axios'
import { microsecondsPerCall, reportFigure } from '../timing.mjs'

const [specifier, count] = process.argv.slice(2)
const { default: MockAdapter } = await import(specifier)
const client = axios.create({ baseURL: 'https://api.test' })
const mock = new MockAdapter(client)
for (let id = 0; id < count; id++) mock.onGet(`/resource${id}/details`).reply(200, { id })

reportFigure(
  await microsecondsPerCall(async (index) => {
    const id = (index * 7) % count
    if (index % 100 === 0) mock.resetHistory()
    assert.equal((await client.get(`/resource${id}/details`)).data.id, id)
  }),
)
