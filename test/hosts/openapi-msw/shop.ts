import assert from 'node:assert/strict'
import { HttpResponse } from 'msw'
import { setupServer } from 'msw/node'
import { createOpenApiHttp } from 'openapi-msw'

type Json<Body> = { content: { 'application/json': Body } }
interface Item {
  id: string
  name: string
}
interface Paths {
  '/items/{id}': {
    get: {
      parameters: { path: { id: string }; query: { lang?: 'en' | 'de' } }
      responses: { 200: Json<Item>; 404: { content: { 'text/plain': string } } }
    }
    put: {
      parameters: { path: { id: string } }
      requestBody: Json<{ name: string }>
      responses: { 200: Json<Item>; 204: { content?: never } }
    }
  }
}

const http = createOpenApiHttp<Paths>({ baseUrl: 'https://shop.test' })
const server = setupServer(
  http.get('/items/{id}', ({ params, query, response }) =>
    params.id === '0'
      ? response(404).text('No such item')
      : response(200).json({ id: params.id, name: `tea (${query.get('lang')})` }),
  ),
  http.put('/items/{id}', ({ response }) => response(204).empty(), { once: true }),
  http.put('/items/{id}', async ({ params, request }) =>
    HttpResponse.json({ id: params.id, name: (await request.json()).name }),
  ),
  http.get('/items/{id}', () =>
    // @ts-expect-error -- the name is missing
    HttpResponse.json({ id: '1' }),
  ),
  http.untyped.get('https://shop.test/health', () => HttpResponse.text('up')),
)
server.listen({ onUnhandledRequest: 'error' })

const rename = () => fetch('https://shop.test/items/7', { method: 'PUT', body: '{"name":"coffee"}' })
assert.deepEqual(await (await fetch('https://shop.test/items/7?lang=de')).json(), { id: '7', name: 'tea (de)' })
assert.equal((await fetch('https://shop.test/items/0')).status, 404)
assert.equal((await rename()).status, 204)
assert.deepEqual(await (await rename()).json(), { id: '7', name: 'coffee' })
assert.equal(await (await fetch('https://shop.test/health')).text(), 'up')
console.log(`${server.requests().length} requests`)
server.close()
