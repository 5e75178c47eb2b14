import assert from 'node:assert/strict'
import { once } from 'node:events'
import http from 'node:http'
import { json } from 'node:stream/consumers'
import { test } from 'node:test'
import { http as handlers, reply } from 'mockloom'
import { persist, restore, snapshot } from 'mockloom/data'
import {
  belongsTo,
  createServer,
  Factory,
  hasMany,
  JSONAPISerializer,
  Model,
  RestSerializer,
  Server,
} from 'mockloom/mirage'
import { captureConsole, loopback } from '../../support/servers.mjs'

function start(t, config) {
  const server = createServer({
    environment: 'test',
    models: {
      user: Model.extend({ posts: hasMany() }),
      post: Model.extend({ user: belongsTo(), tags: hasMany() }),
      tag: Model.extend({ posts: hasMany() }),
    },
    serializers: { application: RestSerializer },
    routes() {
      this.namespace = 'api'
      this.resource('users')
      this.resource('posts')
    },
    ...config,
  })
  t.after(() => server.shutdown())
  return server
}

const get = async (url) => (await fetch(url)).json()

test('answers fetch and node:http in plain Node, until it shuts down', async (t) => {
  const realFetch = fetch
  const server = start(t, {
    environment: 'development',
    timing: 20,
    logging: false,
    seeds: (seeded) => seeded.create('user', { name: 'Ann' }),
  })
  const users = [{ id: '1', name: 'Ann', posts: [] }]
  const started = performance.now()
  assert.deepEqual(await get('/api/users'), { users })
  assert.ok(performance.now() - started >= 15)
  const [response] = await once(http.get('http://app.test/api/users'), 'response')
  assert.deepEqual(await json(response), { users })
  assert.equal(server.network.requests('GET /api/users').length, 2)
  assert.ok(server instanceof Server)
  server.network.use(handlers.get('/api/users', reply({ overridden: true })))
  assert.deepEqual(await get('/api/users'), { overridden: true })
  server.shutdown()
  assert.equal(fetch, realFetch)
  assert.throws(() => new Request('/api/users'), TypeError)
})

test('stops and explains a request without a route, unless it passes through', async (t) => {
  const origin = await loopback(t, (request, response) => response.end(JSON.stringify(request.url)))
  const server = start(t, { trackRequests: true })
  const errors = captureConsole(t, 'error')
  await assert.rejects(fetch(`${origin}/api/user/1`))
  assert.match(errors[0], /Your app tried to GET .*\/api\/user\/1[^]*GET \/api\/users\/:id .*mirage\.test\.mjs/)
  server.passthrough(`${origin}/open/**`, ['get'])
  server.passthrough((request) => request.queryParams.real)
  assert.deepEqual(
    [await get(`${origin}/open/a/b`), await get(`${origin}/api/users?real`)],
    ['/open/a/b', '/api/users?real'],
  )
  await assert.rejects(fetch(`${origin}/open/a`, { method: 'POST' }))
  server.passthrough()
  assert.deepEqual([await get(`${origin}/api/other`), await get(`${origin}/api/users`)], ['/api/other', { users: [] }])
  assert.deepEqual([server.pretender.unhandledRequests.length, server.pretender.passthroughRequests.length], [2, 3])
})

test('answers a bad write with a 4xx and stays as it was', async (t) => {
  const server = start(t)
  server.create('post', { user: server.create('user') })
  const before = server.db.dump()
  for (const [status, message, method, path, body] of [
    [409, /ID 1.*users\.id/, 'POST', 'users', '{"user":{"id":1}}'],
    [422, /post that has a userId of 9/, 'POST', 'posts', '{"post":{"user":9}}'],
    [422, /user that has a postIds of 1,9/, 'PATCH', 'users/1', '{"user":{"name":"x","posts":[1,9]}}'],
    [400, /under the model's name/, 'POST', 'users', '{"name":"x"}'],
    [400, /under the model's name/, 'POST', 'users', '{'],
    [400, /100 levels/, 'POST', 'users', `{"user":{"a":${'['.repeat(5000)}${']'.repeat(5000)}}}`],
  ]) {
    const response = await fetch(`/api/${path}`, { method, body })
    assert.equal(response.status, status, body.slice(0, 60))
    assert.match((await response.json()).message, message)
  }
  assert.deepEqual(server.db.dump(), before)
  assert.equal(server.create('user').id, '2')
})

test('no key in a body or a query touches a prototype or a method', async (t) => {
  const server = start(t, { serializers: { application: JSONAPISerializer } })
  server.get('/query', (_schema, { queryParams }) => queryParams)
  const attributes =
    '{"__proto__":{"polluted":1},"constructor":{"prototype":{"polluted":1}},"save":1,"attrs":2,"toString":3}'
  const response = await fetch('/api/users', { method: 'POST', body: `{"data":{"attributes":${attributes}}}` })
  assert.equal(response.status, 201)
  assert.equal(server.schema.users.first().save().attrs.save, 1)
  assert.equal(
    await (await fetch('/api/query?__proto__[]=a&constructor=b')).text(),
    '{"__proto__":["a"],"constructor":"b"}',
  )
  assert.equal((await fetch('/api/users?include=__proto__')).status, 400)
  assert.equal({}.polluted, undefined)
})

test('a moved or stale model leaves both sides of a relation in step', (t) => {
  const server = start(t)
  const [ann, bo] = server.createList('user', 2)
  const post = server.create('post', { userId: ann.id })
  bo.update({ posts: [post] })
  ann.update({ name: 'Ann' })
  post.update({ title: 't' })
  assert.deepEqual([ann.postIds, bo.postIds, post.user.id], [[], ['1'], '2'])
})

test('embedding ends in a relation of many to many', async (t) => {
  const embedding = (include) => RestSerializer.extend({ embed: true, root: false, serializeIds: 'never', include })
  const server = start(t, { serializers: { post: embedding(['tags']), tag: embedding(['posts']) } })
  server.createList('post', 2, { tags: server.createList('tag', 2) })
  assert.deepEqual(await get('/api/posts/1'), { id: '1', tags: [{ id: '1' }, { id: '2' }] })
})

test('hands over forms, headers in any case, and coalesced ids', async (t) => {
  const server = start(t)
  server.createList('user', 3)
  server.get('/users', { coalesce: true })
  server.post('/upload', async (_schema, { requestBody, requestHeaders }) => [
    await requestBody.get('file').text(),
    requestHeaders.Authorization,
  ])
  const body = new FormData()
  body.set('file', new Blob(['words']))
  assert.deepEqual(
    await (await fetch('/api/upload', { method: 'POST', body, headers: { authorization: 'k' } })).json(),
    ['words', 'k'],
  )
  assert.deepEqual(
    (await get('/api/users?ids[]=3&ids[]=1')).users.map(({ id }) => id),
    ['3', '1'],
  )
})

test('a snapshot winds back records and ids, and a failed afterCreate leaves nothing', (t) => {
  const server = start(t, { factories: { tag: Factory.extend({ afterCreate: () => assert.fail('No tags.') }) } })
  server.create('user')
  const [before, seeded] = [server.db.dump(), snapshot(server)]
  server.create('post', { user: server.create('user') })
  restore(server, seeded)
  assert.throws(() => server.create('tag'), /No tags/)
  assert.deepEqual([server.db.dump(), server.create('user').id], [before, '2'])
})

test('a query compares an object by all its values, in any order', (t) => {
  const { db } = start(t)
  db.users.insert([1, 2].map((floor) => ({ address: { city: 'Oslo', flat: { floor } } })))
  assert.deepEqual(
    db.users.where({ address: { flat: { floor: 2 }, city: 'Oslo' } }).map(({ id }) => id),
    ['2'],
  )
})

test('persist covers a collection that has no model and is made later', async (t) => {
  const stored = new Map()
  const storage = { getItem: (key) => stored.get(key) ?? null, setItem: (key, text) => stored.set(key, text) }
  const before = start(t)
  persist(before, { key: 'app', storage })
  before.db.loadData({ todos: [{ done: false }] })
  await null
  before.db.todos.update(1, { done: true })
  await null

  const after = start(t)
  assert.equal(persist(after, { key: 'app', storage }).restored, true)
  assert.deepEqual([after.db.todos.find(1), after.db.todos.insert({})], [{ done: true, id: '1' }, { id: '2' }])
})
