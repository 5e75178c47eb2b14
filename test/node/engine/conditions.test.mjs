import assert from 'node:assert/strict'
import { test } from 'node:test'
import { gzipSync } from 'node:zlib'
import { graphql, http, HttpResponse, match, reply, sequence } from 'mockloom'
import { listening } from '../../support/servers.mjs'

const URL = 'https://api.test/things'
const json = (value) => ({ headers: { 'content-type': 'application/json' }, body: JSON.stringify(value) })

/** Gives a function that says whether a request meets the conditions. */
function probe(t, conditions) {
  listening(t, [http.post(URL, reply('yes'), conditions), http.post(URL, reply('no'))])
  return async (init, query = '') => (await (await fetch(URL + query, { method: 'POST', ...init })).text()) === 'yes'
}

test('query: listed keys must match, as text; others are ignored', async (t) => {
  const meets = probe(t, { query: { page: 2, tag: ['a', /^b/], q: (text) => text.startsWith('x'), debug: undefined } })
  assert.equal(await meets({}, '?page=2&tag=a&tag=bee&q=x+y&other=1'), true)
  for (const query of [
    '?page=3&tag=a&tag=b&q=x',
    '?page=2&tag=a&q=x',
    '?page=2&tag=a&tag=b',
    '?page=2&tag=a&tag=b&q=x&debug=',
  ]) {
    assert.equal(await meets({}, query), false, query)
  }
})

test('headers: names in any case, and a global RegExp answers the same each time', async (t) => {
  const meets = probe(t, { headers: { Authorization: /^Bearer /g, 'x-count': match.string } })
  const headers = { authorization: 'Bearer a', 'X-Count': '1' }
  assert.deepEqual(
    [await meets({ headers }), await meets({ headers }), await meets({ headers: { authorization: 'Bearer a' } })],
    [true, true, false],
  )
})

test('a JSON body: nested keys, exact types, arrays item by item', async (t) => {
  const anyNumber = { asymmetricMatch: (value) => typeof value === 'number' }
  const meets = probe(t, { body: { user: { name: match.string, age: 3 }, items: [{ id: anyNumber }] } })
  const good = { user: { name: 'a', age: 3, more: 1 }, items: [{ id: 1, more: 1 }] }
  assert.equal(await meets(json(good)), true)
  assert.equal(await meets({ body: JSON.stringify(good) }), true)
  assert.equal(await meets(json({ ...good, user: { name: 'a', age: '3' } })), false)
  assert.equal(await meets(json({ ...good, items: [{ id: 1 }, { id: 2 }] })), false)
  assert.equal(await meets({ ...json(good), body: '{"user":' }), false)
  assert.equal(await meets({}), false)
})

test('a form and a multipart body, with files', async (t) => {
  const meets = probe(t, {
    body: { count: 2, photo: match.string.or(match({ name: 'ä "b".txt', type: 'text/plain', text: 'a\r\n--b' })) },
  })
  assert.equal(await meets({ body: new URLSearchParams({ count: '2', photo: 'none' }) }), true)
  const form = (content) => {
    const body = new FormData()
    body.append('count', '2')
    body.append('photo', new Blob([content], { type: 'text/plain' }), 'ä "b".txt')
    return { body }
  }
  assert.deepEqual([await meets(form('a\r\n--b')), await meets(form('other'))], [true, false])
})

test('a text body, streamed, is still whole for the resolver', async (t) => {
  listening(t, [
    http.post(URL, reply('wrong'), { body: 'other' }),
    http.post(URL, async ({ request }) => HttpResponse.text(await request.text()), { body: /^one/ }),
  ])
  const body = ReadableStream.from(['one ', 'two'].map((text) => new TextEncoder().encode(text)))
  assert.equal(await (await fetch(URL, { method: 'POST', body, duplex: 'half' })).text(), 'one two')
})

test('a key named __proto__ is a key like any other', async (t) => {
  const server = listening(t, [http.post(URL, reply('yes'), { body: { admin: 'true' } }), http.post(URL, reply('no'))])
  const response = await fetch(`${URL}?__proto__=1`, {
    method: 'POST',
    body: new URLSearchParams('__proto__=a&__proto__=b'),
  })
  assert.equal(await response.text(), 'no')
  assert.deepEqual(Object.entries(server.requests()[0].body), [['__proto__', ['a', 'b']]])
})

test('times is exact under concurrent requests, even when a condition has to wait for the body', async (t) => {
  const meets = probe(t, { times: 3, body: 'x' })
  const streamed = () => ({ body: ReadableStream.from([new TextEncoder().encode('x')]), duplex: 'half' })
  assert.equal((await Promise.all(Array.from({ length: 20 }, () => meets(streamed())))).filter(Boolean).length, 3)
})

test('reply sends text, JSON, bytes or nothing, again and again', async (t) => {
  listening(t, [
    http.get('/text', reply('größe', { status: 201, headers: { 'x-a': '1' } })),
    http.get('/json', reply({ a: 1 }, { delay: 1 })),
    http.get('/bytes', reply(new Uint8Array([97]))),
    http.get('/none', reply(null, { status: 503 })),
  ])
  const see = async (path) => {
    const response = await fetch(`https://api.test${path}`)
    return [response.status, response.headers.get('content-type'), await response.text()]
  }
  for (let round = 0; round < 2; round++) {
    assert.deepEqual(await Promise.all(['/text', '/json', '/bytes', '/none'].map(see)), [
      [201, 'text/plain', 'größe'],
      [200, 'application/json', '{"a":1}'],
      [200, 'application/octet-stream', 'a'],
      [503, null, ''],
    ])
  }
})

test('sequence repeats its last step, starts again on a reset, and runs apart in each scope', async (t) => {
  const server = listening(t, [http.get(URL, sequence(reply('a'), reply('b')))])
  const ask = async (headers) => (await fetch(URL, { headers })).text()
  assert.deepEqual([await ask(), await ask(), await ask(), await ask(server.scope().headers)], ['a', 'b', 'b', 'a'])
  server.resetHandlers()
  assert.equal(await ask(), 'a')
})

test('mistakes throw at once and say what to write', () => {
  assert.throws(() => http.get(URL, reply(), { query: 'a=1' }), /`query` condition is "a=1". List its keys/)
  assert.throws(() => http.get(URL, reply(), { times: -1 }), /times/)
  assert.throws(() => reply({}, { status: 42 }), /status is 42/)
  assert.throws(() => reply(new Response()), /not a Response\. Write a resolver/)
  assert.throws(() => sequence(), /at least one resolver/)
  assert.throws(() => sequence([reply()]), /Step 1 of sequence .* spread a list/)
})

test('a body is given as a form or a buffer, and is read through its content-encoding', async (t) => {
  const form = new FormData()
  form.set('a', '1')
  for (const body of [form, new URLSearchParams('a=1')]) {
    const meets = probe(t, { body })
    assert.deepEqual([await meets({ body }), await meets({ body: new URLSearchParams('a=2') })], [true, false])
  }
  const isA = probe(t, { body: Uint8Array.of(97).buffer })
  assert.deepEqual([await isA({ body: 'a' }), await isA({ body: 'b' })], [true, false])

  const meets = probe(t, { body: { a: 1 } })
  const headers = { 'content-type': 'application/json', 'content-encoding': 'gzip' }
  assert.equal(await meets({ headers, body: gzipSync('{"a":1}') }), true)
  assert.equal(await meets({ headers, body: gzipSync('{"a":2}') }), false)
  assert.equal(await meets({ headers, body: 'not gzip' }), false)
})

test('a matcher finds the fields of JSON that was sent as plain text', async (t) => {
  const meets = probe(t, { body: match({ a: 1 }) })
  assert.deepEqual([await meets({ body: '{"a":1}' }), await meets({ body: '{"a":2}' })], [true, false])
  assert.equal(await probe(t, { body: match.string })({ body: '{"a":1}' }), true)
})

test('an async test is refused, since its promise would match anything', () => {
  const never = async () => false
  for (const conditions of [{ body: never }, { query: { a: never } }, { body: { items: [{ id: never }] } }]) {
    assert.throws(() => http.post(URL, reply(), conditions), /cannot be an async function/)
  }
  assert.throws(() => graphql.query('A', reply(), { variables: { id: never } }), /cannot be an async function/)
})
