// Runs under the globals of a DOM emulation, which a test runner installs before it imports anything.
import assert from 'node:assert/strict'

const url = 'http://app.test/'
const isHappy = process.argv[2] === 'happy-dom'
const window = isHappy
  ? new (await import('happy-dom')).Window({ url })
  : new (await import('jsdom')).JSDOM('', { url }).window
const names = ['document', 'location', 'Blob', 'File', 'FormData', 'FileReader', 'URLSearchParams', 'Headers']
for (const name of isHappy ? [...names, 'Request', 'Response', 'fetch'] : names) globalThis[name] = window[name]

const { graphql, http, HttpResponse, reply, rest } = await import('mockloom')
const { setupServer } = await import('mockloom/node')

const form = new FormData()
form.append('note', 'hi')
form.append('file', new File(['abc'], 'a.txt', { type: 'text/plain' }))
const cookies = (prefix) => new Headers([1, 2].map((count) => ['set-cookie', `${prefix}${count}=x; Path=/`]))

const server = setupServer(
  http.get('/blob', () => new HttpResponse(new Blob(['a', 'é'], { type: 'image/png' }))),
  http.get('/form', () => HttpResponse.formData(form)),
  http.get('/query', () => new HttpResponse(new URLSearchParams({ a: 'b c' }))),
  http.get('/json', () => HttpResponse.json({ a: 1 }, { headers: cookies('json') })),
  http.get('/clone', () => new HttpResponse('a', { headers: cookies('clone') }).clone()),
  http.get('/reply', reply(null, { headers: cookies('reply') })),
  rest.get('/old', (req, res, ctx) =>
    res(ctx.cookie('old1', 'x'), ctx.cookie('old2', 'x'), ctx.body(new Blob(['old']))),
  ),
  http.get('/me', (info) => HttpResponse.json(Object.keys(info.cookies).sort())),
  graphql.link('/graphql').mutation('Upload', async ({ variables }) => HttpResponse.text(await variables.file.text())),
)
server.listen({ onUnhandledRequest: 'block' })

const show = async (path) => {
  const response = await fetch(path)
  return [response.headers.get('content-type'), await response.text()]
}
assert.deepEqual(await show('/blob'), ['image/png', 'aé'])
assert.deepEqual(await show('/query'), ['application/x-www-form-urlencoded;charset=UTF-8', 'a=b+c'])
assert.match(
  (await show('/form')).join(),
  /^multipart\/form-data; boundary=(\S+),--\1\r\n[^]*"note"\r\n\r\nhi[^]*filename="a\.txt"[^]*abc/,
)
assert.deepEqual(await show('/json'), ['application/json', '{"a":1}'])
assert.equal((await show('/old'))[1], 'old')
await Promise.all([fetch('/clone'), fetch('/reply')])
const expected = ['clone', 'json', 'old', 'reply'].flatMap((prefix) => [`${prefix}1`, `${prefix}2`])
assert.deepEqual(await (await fetch('/me')).json(), expected)

form.append('operations', JSON.stringify({ query: 'mutation Upload { a }', variables: { file: null } }))
form.append('map', '{"file":["variables.file"]}')
assert.equal(await (await fetch('/graphql', { method: 'POST', body: form })).text(), 'abc')
console.log(`${server.requests().length} requests`)
server.close()
