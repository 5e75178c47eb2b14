import assert from 'node:assert/strict'
import { http, HttpResponse, reply } from 'mockloom'
import { setupServer } from 'mockloom/node'

const realFetch = fetch
const server = setupServer(
  http.get('https://api.test/old', reply(null, { status: 302, headers: { location: '/users/7' } })),
  http.get('https://api.test/users/:id', ({ params }) => HttpResponse.json(params)),
  http.post('https://api.test/echo', async ({ request }) => HttpResponse.text(await request.text())),
)
server.listen({ onUnhandledRequest: 'block' })

const response = await fetch('https://api.test/old')
assert.deepEqual([response.url, await response.json()], ['https://api.test/users/7', { id: '7' }])
assert.equal(
  await (await fetch(new Request('https://api.test/echo', { method: 'POST', body: 'hello' }))).text(),
  'hello',
)
assert.equal(server.requests('POST /echo')[0].body, 'hello')
await assert.rejects(fetch('https://api.test/user/7'))
assert.throws(server.verify, /smoke\.mjs:\d+\)\n +path segment 1 +expected {2}"users"/)

server.close()
assert.equal(fetch, realFetch)
console.log('mocked')
