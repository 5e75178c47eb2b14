import assert from 'node:assert/strict'
import { test } from 'node:test'
import { gzipSync } from 'node:zlib'
import { restore, snapshot } from 'mockloom/data'
import { fromJsonDb } from 'mockloom/json-server'
import { serve as servePort } from 'mockloom/server'
import { project } from '../../support/command.mjs'
import { captureConsole, listening } from '../../support/servers.mjs'

const seed = () => ({
  $schema: './schema.json',
  posts: [
    { id: 1, title: 'Alpha', views: 10, author: { name: 'x' }, opt_in: true },
    { id: 2, title: 'beta', views: 9, author: null },
    { id: 3, title: 'Gamma', views: 100 },
  ],
  comments: [
    { id: 1, postId: 1 },
    { id: 2, postId: null },
    { id: 3, postId: 99 },
  ],
  'to do: list': [{ id: 1 }],
  profile: { name: 'x' },
})

function serve(t, options, data = seed()) {
  const handlers = fromJsonDb(data, { baseUrl: 'https://api.test/v1/', ...options })
  const server = listening(t, handlers)
  const send = async (method, path, body, type = 'application/json') => {
    const response = await fetch(`https://api.test/v1${path}`, { method, body, headers: { 'content-type': type } })
    return { status: response.status, body: await response.json() }
  }
  const get = async (path) => (await send('GET', path)).body
  return { handlers, server, send, get, ids: async (path) => (await get(path)).map(({ id }) => id) }
}

test("accepts version 1's query forms", async (t) => {
  const { ids, get } = serve(t)
  const where = (condition) => `_where=${encodeURIComponent(JSON.stringify(condition))}`
  for (const [query, expected] of [
    ['views:gt=9', [1, 3]],
    ['views_lt=10', [2]],
    ['views:gte=10&views:lte=10', [1]],
    ['title:eq=beta', [2]],
    ['title:ne=beta', [1, 3]],
    ['id:in=3,1', [1, 3]],
    ['title:contains=MM', [3]],
    ['title_startsWith=a', [1]],
    ['title:endsWith=TA', [2]],
    ['author.name:eq=x', [1]],
    ['opt_in=true', [1]],
    ['_sort=-views', [3, 1, 2]],
    [where({ or: [{ views: { gt: 50 } }, { author: { name: { eq: 'x' } } }] }), [1, 3]],
    [where({ id: { in: [2, 3] }, author: { eq: null } }), [2]],
  ]) {
    assert.deepEqual(await ids(`/posts?${query}`), expected, query)
  }
  const page = { first: 1, prev: 1, next: null, last: 2, pages: 2, items: 3, data: [seed().posts[2]] }
  assert.deepEqual(await get('/posts?_page=2&_per_page=2'), page)
  assert.deepEqual(await get('/posts?_page=7&_per_page=2'), page)
  assert.deepEqual(
    (await get('/comments?_embed=post')).map(({ post }) => post?.id),
    [1, undefined, undefined],
  )
})

test('refuses bad requests with a 4xx that says why, and changes nothing', async (t) => {
  const { send, get } = serve(t)
  for (const [status, message, ...request] of [
    [409, /posts\.id "1" is taken/, 'POST', '/posts', '{"id":"1"}'],
    [400, /posts\.id cannot be \[1\]/, 'POST', '/posts', '{"id":[1]}'],
    [400, /must be a JSON object/, 'PUT', '/posts/1', '{"title":'],
    [400, /must be a JSON object/, 'PUT', '/profile', '[]'],
    [400, /100 levels/, 'PATCH', '/posts/1', `{"a":${'['.repeat(5000)}${']'.repeat(5000)}}`],
    [415, /text\/plain/, 'PUT', '/posts/1', '{}', 'text/plain'],
    [400, /posts\.views has no operator "above" \(given "5"\)/, 'GET', '/posts?views:above=5'],
    [400, /posts\.views has no operator "above"/, 'GET', '/posts?_where={"views":{"above":5}}'],
    [400, /_where has "\{"/, 'GET', '/posts?_where={'],
    [400, /regular expression/, 'GET', '/posts?title_like=('],
  ]) {
    const { status: received, body } = await send(...request)
    assert.equal(received, status, request.join(' ').slice(0, 60))
    assert.match(body.message, message)
  }
  assert.deepEqual(await get('/db'), seed())
})

test('a key such as __proto__ is a name like any other', async (t) => {
  const { send, ids } = serve(t)
  const body =
    '{"__proto__":{"polluted":1},"constructor":{"prototype":{"polluted":1}},"title":{"toString":1,"valueOf":1}}'
  for (const [method, path] of [
    ['POST', '/posts'],
    ['PATCH', '/posts/1'],
    ['PATCH', '/profile'],
  ]) {
    assert.ok(Object.hasOwn((await send(method, path, body)).body, '__proto__'))
  }
  assert.deepEqual(await ids('/posts?__proto__.polluted=1'), [1, 4])
  assert.deepEqual(await ids('/comments?constructor.name:eq=Object'), [])
  assert.equal((await ids('/posts?_embed=__proto__&_expand=constructor&_sort=title&title_ne=x&title_gte=0')).length, 4)
  assert.equal({}.polluted, undefined)
})

test('a delete takes only the records that name the deleted one', async (t) => {
  const { send, ids } = serve(t)
  await send('DELETE', '/posts/1?_dependent=comments')
  assert.deepEqual(await ids('/comments'), [2, 3])
})

test('onChange gets each write in turn, and one that it fails is undone unseen', async (t) => {
  const saved = []
  let started
  const saving = new Promise((resolve) => (started = resolve))
  const onChange = async (data) => {
    if (data.posts.length === 2) await new Promise((_, reject) => started(reject))
    saved.push(data.posts.map(({ id }) => id))
    data.posts[0].title = 'not the real one'
  }
  const { send, get, server } = serve(t, { onChange })
  const removal = send('DELETE', '/posts/1')
  const fail = await saving
  const arrival = new Promise((resolve) => server.events.on('request:start', resolve))
  const later = [get('/db'), send('POST', '/posts', '{}'), send('POST', '/posts', '{}'), send('PUT', '/posts/9', '{}')]
  await arrival
  fail(new Error('The disk is full.'))
  assert.deepEqual(await removal, { status: 500, body: { message: 'The disk is full.' } })
  assert.deepEqual((await Promise.all(later))[0], seed())
  assert.deepEqual(saved, [
    [1, 2, 3, 4],
    [1, 2, 3, 4, 5],
  ])
  assert.equal((await get('/posts/1')).title, 'Alpha')
})

test('takes other names for ids, and leaves its input alone', async (t) => {
  const data = { posts: [{ _id: 'a' }], comments: [] }
  const { send, get, handlers } = serve(t, { id: '_id', foreignKeySuffix: '_id' }, data)
  const seeded = snapshot(handlers)
  assert.deepEqual((await send('POST', '/posts/a/comments', '{}')).body, { post_id: 'a', _id: 1 })
  assert.match((await send('POST', '/posts', '{}')).body._id, /^\w{7}$/)
  assert.equal((await get('/posts/a?_embed=comments')).comments.length, 1)
  restore(handlers, seeded)
  assert.deepEqual([await get('/db'), data.comments], [data, []])
})

test('rewrites below its base, keeps the query, and never loops', async (t) => {
  const routes = { '/titled/:title': '/posts?title=:title', '/n/:id(\\d+)': '/posts/$1', '/again/*': '/again/again/$1' }
  const { ids, get, send } = serve(t, { routes, readOnly: true })
  const errors = captureConsole(t, 'error')
  assert.deepEqual(
    [await ids('/titled/beta?views=9'), await ids('/titled/beta&views=9'), (await get('/n/3')).id],
    [[2], [], 3],
  )
  assert.deepEqual(await ids('/to do: list'), [1])
  assert.equal((await send('DELETE', '/n/3')).status, 403)
  await assert.rejects(get('/again/x'))
  await assert.rejects(get('/post/1'))
  assert.match(errors[1], /GET https:\/\/api\.test\/v1\/posts\/:id/)
})

test('waits for its delay', async (t) => {
  const { get } = serve(t, { delay: 20 })
  const started = performance.now()
  await get('/profile?_delay=20')
  assert.ok(performance.now() - started >= 35)
})

test('names what is wrong with a database or an option', () => {
  assert.throws(() => fromJsonDb([]), /is an object such as/)
  assert.throws(() => fromJsonDb({ count: 1 }), /"count" is 1/)
  assert.throws(() => fromJsonDb({ 'a/b': [] }), /"a\/b" is not one path segment/)
  assert.throws(() => fromJsonDb({}, { routes: { api: '/' } }), /"api": "\/" needs a path/)
  assert.throws(() => fromJsonDb({}, { baseURL: '/' }), /no option "baseURL". Did you mean `baseUrl`/)
  assert.throws(() => fromJsonDb({}, { delay: -1 }), /delay is -1/)
})

test('_like refuses a pattern that could stall the server, and runs the usual ones', async (t) => {
  const posts = [
    { id: 1, title: `${'a'.repeat(5000)}!` },
    { id: 2, title: 'Looms (and) more' },
  ]
  const { send, ids } = serve(t, {}, { posts })
  const query = (...patterns) =>
    `/posts?${patterns.map((pattern) => `title_like=${encodeURIComponent(pattern)}`).join('&')}`
  const refusals = [
    [/repeats a group/, '(a+)+$', '(a|aa)*$', '^((a*)){2,}$', '(?:a?){30}b', '(?=(a+)+$)', '(?<n>a{1,9})+$'],
    [/refers back/, '(a*)\\1b', '(?<n>a)\\k<n>'],
    [/too long on these records/, 'a*a*a*b', 'a.*a.*a.*b', `${'a?'.repeat(40)}b`, `${'(a|a)'.repeat(35)}b`, '^x|a*a*b'],
    [/longer than 200 characters/, 'a'.repeat(201)],
    [/not a regular expression/, '(', '[a'],
  ]
  for (const [reason, ...patterns] of refusals) {
    for (const pattern of patterns) {
      const { status, body } = await send('GET', query(pattern))
      assert.equal(status, 400, pattern)
      assert.match(body.message, reason, pattern)
    }
  }
  assert.equal((await send('GET', query(...Array(50).fill('a*b')))).status, 400)
  assert.equal((await send('GET', '/posts?_where={"title":{"like":"(a*)*b"}}')).status, 400)
  const usual = ['.*and.*', '^loo.*more$', 'x|MORE', '\\(and\\)+', '[(+*]and', '(oo)+m', '(lo|x)?oms', 'o{2}', 'e\\.*$']
  for (const pattern of usual) assert.deepEqual(await ids(query(pattern)), [2], pattern)
})

test('_where on a nested route keeps to the parent', async (t) => {
  assert.deepEqual(await serve(t).ids('/posts/1/comments?_where={"id":{"gt":0}}'), [1])
})

test('new string ids differ while Math.random is stubbed', async (t) => {
  const { send, ids } = serve(t, {}, { posts: [{ id: 'a' }] })
  t.mock.method(Math, 'random', () => 0.5)
  for (let count = 0; count < 2; count++) await send('POST', '/posts', '{}')
  assert.equal(new Set(await ids('/posts')).size, 3)
})

test("middleware may use Node's own response methods, and an error handler gets no request", async (t) => {
  const { path } = project({
    'chain.cjs': `module.exports = [
      (error, req, res, next) => res.sendStatus(500),
      (req, res, next) => (res.append('x-step', 'a').append('x-step', 'b'), next()),
      (req, res, next) => (req.path === '/tea' ? res.writeHead(418, { 'x-seen': res.get('X-Step') }).end('tea') : next()),
    ]`,
  })
  const server = await servePort({ handlers: fromJsonDb(seed()), middlewares: [path('chain.cjs')] })
  t.after(server.close)
  const [tea, profile] = [await fetch(`${server.url}/tea`), await fetch(`${server.url}/profile`)]
  assert.deepEqual([tea.status, tea.headers.get('x-seen'), await tea.text()], [418, 'a, b', 'tea'])
  assert.deepEqual([profile.headers.get('x-step'), await profile.json()], ['a, b', { name: 'x' }])
})

test('takes a compressed body, also where middleware edits it', async (t) => {
  const { path } = project({
    'stamp.cjs': `module.exports = (req, res, next) => (req.query.stamp && (req.body.stamped = true), next())`,
  })
  const server = await servePort({ handlers: fromJsonDb({ posts: [] }), middlewares: [path('stamp.cjs')] })
  t.after(server.close)
  const headers = { 'content-type': 'application/json', 'content-encoding': 'gzip' }
  const post = async (query) =>
    (await fetch(`${server.url}/posts${query}`, { method: 'POST', headers, body: gzipSync('{"title":"é"}') })).json()
  assert.deepEqual(await post(''), { id: 1, title: 'é' })
  assert.deepEqual(await post('?stamp=1'), { id: 2, title: 'é', stamped: true })
})
