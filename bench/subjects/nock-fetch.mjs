// Usage: node nock-fetch.mjs MODULE COUNT CLIENT
import assert from 'node:assert/strict'
import http from 'node:http'
import { json } from 'node:stream/consumers'
import { microsecondsPerCall, reportFigure } from '../timing.mjs'

const [specifier, count, client] = process.argv.slice(2)
const { default: nock } = await import(specifier)
nock.disableNetConnect()
const scope = nock('http://api.test').persist()
for (let id = 0; id < count; id++) scope.get(new RegExp(`^/resource${id}/\\d+$`)).reply(200, { id })

const ask = {
  fetch: async (url) => (await fetch(url)).json(),
  http: (url) => new Promise((resolve, reject) => http.get(url, resolve).on('error', reject)).then(json),
}[client]

reportFigure(
  await microsecondsPerCall(async (index) => {
    // A step that is prime to the count visits every interceptor.
    const id = (index * 7) % count
    assert.equal((await ask(`http://api.test/resource${id}/${index}`)).id, id)
  }),
)
