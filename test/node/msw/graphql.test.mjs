import assert from 'node:assert/strict'
import { createRequire } from 'node:module'
import { test } from 'node:test'
import { buildSchema, parse } from 'graphql'
import { fault, graphql, http, HttpResponse, match, reply } from 'mockloom'
import { captureConsole, listening, loopback } from '../../support/servers.mjs'

const URL = 'http://api.test/graphql'
const send = (body, url = URL) =>
  fetch(url, { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify(body) })
const ask = async (query, variables, operationName) => (await send({ query, variables, operationName })).json()
const echo = ({ operationName, variables }) =>
  HttpResponse.json({ data: { [operationName || 'anonymous']: variables } })

test('variables and predicate narrow a handler', async (t) => {
  listening(t, [
    graphql.query('User', reply('by variables'), { variables: { filter: { id: match.number } } }),
    graphql.query('User', reply('by predicate'), {
      predicate: async ({ variables, request }) => variables.me && request.url === URL,
    }),
    graphql.query(({ operationName }) => operationName === '', reply('anonymous')),
    graphql.query(new String('# query Other {\nfragment F on T { a } query Text($a: ID) { ...F }'), reply('by text')),
    graphql.query(/^user$/gi, reply('the rest')),
  ])
  const answers = []
  for (const [query, variables] of [
    ['query User { a }', { filter: { id: 1, more: 2 } }],
    ['query User { a }', { me: true }],
    ['query Text { a }'],
    ['query User { a }'],
    ['query User { a }'],
  ]) {
    answers.push(await (await send({ query, variables })).text())
  }
  assert.deepEqual(answers, ['by variables', 'by predicate', 'by text', 'the rest', 'the rest'])
  captureConsole(t, 'warn')
  assert.equal(await (await send({ query: '{ a }' })).text(), 'anonymous')
})

test('operationName picks among the operations of a document', async (t) => {
  const errors = captureConsole(t, 'error')
  listening(t, [graphql.query('A', echo), graphql.mutation('B', echo)])
  const document = 'query A { a } mutation B { b }'
  assert.deepEqual([await ask(document, {}, 'B'), await ask(document)], [{ data: { B: {} } }, { data: { A: {} } }])
  await assert.rejects(ask(document, {}, 'C'), /has no operation named "C"/)
  assert.match(errors[0], /Failed to intercept a GraphQL request/)
})

test('near misses name the operation and the variable', async (t) => {
  captureConsole(t, 'error')
  const others = Array.from({ length: 50 }, (_, index) => graphql.query(`Report${index}`, echo))
  const server = listening(t, [
    ...others,
    graphql.query('GetUser', echo, { variables: { id: 1 } }),
    http.get('/health', reply('up')),
  ])
  await assert.rejects(
    ask('query GetUsr { a }'),
    /Nearest handlers?:\s+query GetUser .*\n\s+operation +expected +query GetUser\n +received +query GetUsr/,
  )
  await assert.rejects(
    ask('query GetUser { a }', { id: 2 }),
    /Nearest handler:\s+query GetUser .*\n\s+variables\.id +expected +1\n +received +2$/,
  )
  await assert.rejects(fetch('http://api.test/helth'), /Nearest handler:\s+GET \/health/)
  assert.throws(server.verify, /variables\.id|query GetUsr/)
})

test('a syntax error is reported once, with its line and column', async (t) => {
  const errors = captureConsole(t, 'error')
  listening(t, [graphql.query('A', echo), graphql.query(/B/, echo), graphql.operation(echo)])
  await assert.rejects(ask('query A {\n  user(id: ) {\n a }\n}'), /Unexpected "\)" at line 2, column 12/)
  assert.equal(errors.filter((line) => line.includes('cannot parse query')).length, 1)
  await assert.rejects(ask('query A {'), /Unexpected end of the document at line 1, column 10/)
  await assert.rejects(ask('{a'.repeat(100_000)), /nested too deeply/)
})

test('a request that is not GraphQL falls through unread', async (t) => {
  const errors = captureConsole(t, 'error')
  const firstChunk = async ({ request }) => new HttpResponse((await request.body.getReader().read()).value)
  listening(t, [graphql.query('A', echo), graphql.operation(echo), http.post('*', firstChunk)])
  for (const [type, start] of [
    ['application/octet-stream', '{'],
    ['application/x-ndjson', '{}'],
    ['text/plain', 'log'],
  ]) {
    let sender
    const body = new ReadableStream({ start: (controller) => void (sender = controller).enqueue(Buffer.from(start)) })
    assert.equal(
      await (await fetch(URL, { method: 'POST', headers: { 'content-type': type }, body, duplex: 'half' })).text(),
      start,
    )
    sender.close()
  }
  assert.deepEqual([await ask('red shoes'), errors], [{ query: 'red shoes' }, []])
})

test('each operation of a batch goes to its own handler', async (t) => {
  const server = listening(t, [
    graphql.query('A', echo, { times: 2 }),
    graphql.mutation('B', () => HttpResponse.json({ data: 'b' }, { headers: { 'set-cookie': 'b=1' } })),
    graphql.query('Old', (req, res, ctx) => res(ctx.data({ old: req.body.variables }))),
    graphql.query('Down', reply('Bad gateway', { status: 502 })),
    graphql.query('Reset', fault.reset),
  ])
  const batch = ['query A', 'mutation B', 'query A', 'query Old', 'query Down'].map((head, id) => ({
    query: `${head} { a }`,
    variables: { id },
  }))
  const response = await send(batch)
  assert.deepEqual(await response.json(), [
    { data: { A: { id: 0 } } },
    { data: 'b' },
    { data: { A: { id: 2 } } },
    { data: { old: { id: 3 } } },
    { errors: [{ message: 'Bad gateway' }] },
  ])
  assert.deepEqual(response.headers.getSetCookie(), ['b=1'])
  server.verify()
  await assert.rejects(send([batch[1], { query: 'query Reset { a }' }]), ({ cause }) => cause.code === 'ECONNRESET')
  assert.equal((await send(Array(1001).fill(batch[1]))).status, 413)
})

test('an operation of a batch that has no handler is an unhandled request', async (t) => {
  captureConsole(t, 'error')
  const origin = await loopback(t, (request, response) => request.pipe(response))
  const server = listening(t, [graphql.query('A', echo), graphql.query('Cart', echo)])
  const batch = [{ query: 'query A { a }' }, { query: 'query Carts { a }' }]
  await assert.rejects(send(batch), /expected +query Cart\n +received +query Carts/)
  assert.throws(server.verify, /1 request had no handler[^]*query Carts/)
  server.close()
  server.listen({ onUnhandledRequest: 'bypass' })
  assert.deepEqual(await (await send(batch, origin)).json(), batch)
})

test('uploads reach a batch, and a map cannot leave the payload', async (t) => {
  captureConsole(t, 'error')
  listening(t, [graphql.mutation('Upload', async ({ variables }) => HttpResponse.json(await variables.file.text()))])
  const upload = (map) => {
    const body = new FormData()
    body.set(
      'operations',
      JSON.stringify([0, 1].map(() => ({ query: 'mutation Upload { a }', variables: { file: null } }))),
    )
    body.set('map', JSON.stringify(map))
    body.set('f', new Blob(['abc']))
    return fetch(URL, { method: 'POST', body })
  }
  assert.deepEqual(await (await upload({ f: ['0.variables.file', '1.variables.file'] })).json(), ['abc', 'abc'])
  await assert.rejects(upload({ g: ['0.variables.file'] }), /file "g", which the form lacks/)
  await assert.rejects(upload({ f: ['0.__proto__.polluted'] }), /which the operations lack/)
  assert.equal({}.polluted, undefined)
})

const SDL = `
  scalar DateTime
  scalar Money
  enum Role { ADMIN GUEST }
  interface Node { id: ID! }
  type User implements Node { id: ID! name: String! email: String age: Int! role: Role! joined: DateTime! balance: Money friends: [User!]! }
  type Post implements Node { id: ID! title: String! }
  input UserInput { name: String! }
  type Query { user(id: ID!): User me: User node: Node version: String }
  type Mutation { addUser(input: UserInput!): User! }`

test('a schema answers any operation with stable values of the right types', async (t) => {
  const server = listening(t, [graphql.schema(SDL)])
  const query = '{ user(id: 7) { id name email age role joined friends { id name } } node { __typename id } }'
  const { data, errors } = await ask(query)
  assert.equal(errors, undefined)
  const { user } = data
  assert.deepEqual([user.id, typeof user.age, user.friends.length], ['7', 'number', 2])
  assert.match(
    `${user.email} ${user.role} ${user.joined} ${data.node.__typename}`,
    /^\w+@example\.test (ADMIN|GUEST) 2024-\S+Z (User|Post)$/,
  )
  assert.notEqual(user.friends[0].id, user.friends[1].id)

  const friend = await ask('query Friend($id: ID!) { other: user(id: $id) { id name } }', { id: user.friends[1].id })
  assert.deepEqual(friend.data.other, user.friends[1])
  assert.deepEqual(await ask('mutation { addUser(input: { name: "Ada" }) { name } }'), {
    data: { addUser: { name: 'Ada' } },
  })
  assert.deepEqual((await ask('{ me { nam } }')).errors[0].locations, [{ line: 1, column: 8 }])
  assert.match(
    (await ask(`{ me { ${'friends { '.repeat(40)}id${' }'.repeat(41)} }`)).errors[0].message,
    /Nest it less deeply/,
  )
  server.resetHandlers(graphql.link(URL).schema(parse(SDL)))
  assert.deepEqual((await ask(query)).data, data)
})

test("resolvers come first, then the schema's own, and the schema is left alone", async (t) => {
  const schema = buildSchema(SDL)
  const fields = schema.getQueryType().getFields()
  fields.version.resolve = () => 'own'
  fields.me.resolve = () => ({ name: 'Own' })
  const resolvers = {
    Query: { me: async (_, __, { request }) => ({ name: request.method, email: null }), node: { title: 'Hello' } },
    User: { age: 36 },
    Money: () => '9.99',
  }
  listening(t, [graphql.schema(schema, resolvers)])
  assert.deepEqual(await ask('{ version me { name email age balance } node { __typename } }'), {
    data: { version: 'own', me: { name: 'POST', email: null, age: 36, balance: '9.99' }, node: { __typename: 'Post' } },
  })
  assert.deepEqual([fields.me.resolve(), fields.user.resolve], [{ name: 'Own' }, undefined])
})

test('a broken schema or a mistyped resolver is named', async (t) => {
  captureConsole(t, 'error')
  const server = listening(t, [])
  for (const [handler, message] of [
    [graphql.schema('type Query {\n  a:\n}'), /line 3, column 1/],
    [graphql.schema(SDL, { Usr: {} }), /type Usr, which the schema lacks/],
    [graphql.schema(SDL, { Post: { titel: '' } }), /Post\.titel, but Post takes only: id, title/],
  ]) {
    server.use(handler)
    assert.match((await ask('{ version }')).message, message)
  }
})

test('every valid document is read, whatever its names and strings look like', async (t) => {
  listening(t, [graphql.operation(({ operationName }) => HttpResponse.json(operationName))])
  const selections = [
    '...onUser ... on_ ...on T { a }',
    'a(b: nullable, c: [trueish], d: { e: falsey }, f: null)',
    'a(b: "\\u{1F600}", c: "a\tb\\/", d: "\\\\u{1}")',
    'a(b: """\\"""""", c: """ "onUser" """)',
    'a(b: $ c) @ d # "',
  ]
  for (const selection of selections) {
    const query = `query onlineUsers { ${selection}\n} query Other { a }`
    assert.equal(parse(query).definitions.length, 2)
    assert.equal(await ask(query, {}, 'onlineUsers'), 'onlineUsers', selection)
  }
})

test("a batch's uploads reach the handlers of both builds", async (t) => {
  const readFile = async ({ variables }) => HttpResponse.json(await variables.file.text())
  const commonJs = createRequire(import.meta.url)('mockloom')
  listening(t, [commonJs.graphql.mutation('A', readFile), graphql.mutation('B', readFile)])
  const operations = ['A', 'B'].map((name) => ({ query: `mutation ${name} { a }`, variables: { file: null } }))
  const body = new FormData()
  body.set('operations', JSON.stringify(operations))
  body.set('map', '{ "0": ["0.variables.file", "1.variables.file"] }')
  body.set('0', new File(['text'], 'a.txt'))
  assert.deepEqual(await (await fetch(URL, { method: 'POST', body })).json(), ['text', 'text'])
})
