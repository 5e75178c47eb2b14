import assert from 'node:assert/strict'
import { test } from 'node:test'
import { format } from 'node:util'
import { graphql, http, HttpHandler, reply, rest, sequence, ws } from 'mockloom'
import { setupServer } from 'mockloom/node'
import { listening } from '../../support/servers.mjs'

const URL = 'https://api.test/things'

function printed(t, level) {
  const { mock } = t.mock.method(console, level, () => {})
  return () => mock.calls.map((call) => format(...call.arguments))
}

test('reply refuses what it would ignore', () => {
  assert.throws(() => reply(201, { id: 1 }), /reply has no option "id"\..*`reply\(body, \{ status: 201 \}\)`/)
  assert.throws(() => reply({ id: 1 }, 201), /reply got 201 for options/)
  assert.throws(() => reply([], { statusCode: 201 }), /Did you mean `status(Text)?`/)
  assert.throws(() => reply([], { times: 1 }), /It takes status, statusText, headers, delay/)
  assert.equal(reply(null, new Response(null, { status: 202 }))().status, 202)
})

test('sequence refuses a generator, which would hide the steps after it', () => {
  assert.throws(() => sequence(reply(1), async function* () {}, reply(2)), /Step 2 of sequence is a generator/)
})

test("the journal's methods refuse what they would ignore", async (t) => {
  const network = listening(t, [])
  await assert.rejects(network.waitForRequest('GET /a', 50), /got 50 for options.*\{ timeout: 500 \}/)
  await assert.rejects(network.waitForRequest('GET /a', { timeout: NaN }), /timeout is NaN/)
  assert.throws(() => network.toHar({ masks: false }), /Did you mean `mask`/)
  assert.throws(() => setupServer().listen({ journal: false }), /`journal` is false\. .*maxEntries: 0/)
  assert.throws(() => setupServer().listen({ journal: { maxEntry: 5 } }), /Did you mean `maxEntries`/)
})

test('an option that MSW would ignore gets a warning, and the rest still works', async (t) => {
  const warnings = printed(t, 'warn')
  const handler = http.get(URL, reply('a'), { header: { a: 'b' } })
  graphql.query('A', reply({}), { variables: {}, predicate: () => true })
  new (class extends HttpHandler {})('GET', URL, reply('a'), { ownOption: true })
  listening(t, [handler], { onUnhandledRequests: 'error', quiet: true })
  assert.equal(await (await fetch(URL)).text(), 'a')
  assert.deepEqual(warnings(), [
    `[mockloom] The handler GET ${URL} has no option "header". Did you mean \`headers\`?`,
    '[mockloom] listen() or start() has no option "onUnhandledRequests". Did you mean `onUnhandledRequest`?',
  ])
})

test('something that only leads to handlers is told how', () => {
  assert.throws(() => setupServer(Promise.resolve([])), /is a promise\. Await it/)
  assert.throws(() => setupServer({ toHandlers: () => [] }), /\.toHandlers\(\)/)
  assert.throws(() => setupServer(ws.link('wss://api.test')), /addEventListener\('connection'/)
})

test("a resolver in MSW 1's style on `http` is pointed to `rest`", async (t) => {
  const errors = printed(t, 'error')
  listening(t, [http.get(URL, (req, res, ctx) => res(ctx.json({})))])
  assert.equal((await fetch(URL)).status, 500)
  assert.match(errors().at(-1), /with `rest`/)
})

test('a % in the URL does not swallow the error that is logged with it', async (t) => {
  const errors = printed(t, 'error')
  const network = listening(t, [
    rest.get(URL, () => {
      throw new Error('from the resolver')
    }),
  ])
  await assert.rejects(fetch(`${URL}?q=%c3%a9`))
  network.events.on('request:start', () => {
    throw new Error('from the listener')
  })
  await fetch(`${URL}?q=%c3%a9`)
  assert.equal(errors().length, 2)
  assert.match(errors()[0], /%c3%a9[^]*from the resolver/)
  assert.match(errors()[1], /%c3%a9[^]*from the listener/)
})
