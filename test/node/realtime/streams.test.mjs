import assert from 'node:assert/strict'
import { once } from 'node:events'
import https from 'node:https'
import { text } from 'node:stream/consumers'
import { test } from 'node:test'
import { EventSource } from 'eventsource'
import { createClient } from 'graphql-ws'
import { graphql, http, HttpResponse, sse } from 'mockloom'
import { serve } from 'mockloom/server'
import { WebSocket } from 'ws'
import { captureConsole, listening, loopback } from '../../support/servers.mjs'

const FEED = 'https://feed.test/news'
const STREAM = { headers: { accept: 'text/event-stream' } }
const read = async (url, init) => (await fetch(url, init)).text()
const says =
  (data) =>
  ({ client }) => {
    client.send({ data })
    client.close()
  }

test('sse answers any method and any client, with no global EventSource', async (t) => {
  const server = listening(t, [
    sse(FEED, async ({ client, request }) => says(`${request.method} ${await request.text()}`)({ client })),
  ])
  assert.equal(await read(FEED, { method: 'POST', body: 'a' }), 'data:POST a\n\n')
  assert.equal(await read(FEED, { method: 'PUT', body: 'b', ...STREAM }), 'data:PUT b\n\n')
  assert.equal(await text((await once(https.get(FEED, STREAM), 'response'))[0]), 'data:GET \n\n')
  assert.equal(server.requests().length, 3)
})

test('a request that does not ask for a stream is left to other handlers, or explained', async (t) => {
  const errors = captureConsole(t, 'error')
  listening(t, [sse(FEED, says('stream')), http.post(FEED, () => HttpResponse.text('posted'))])
  assert.equal(await read(FEED, { method: 'POST' }), 'posted')
  assert.equal(await read(FEED, { method: 'POST', ...STREAM }), 'data:stream\n\n')
  await assert.rejects(fetch(FEED))
  assert.match(errors.join(), /SSE https:\/\/feed.test\/news[^]*accept[^]*text\/event-stream/)
})

test('any text arrives as it was sent, and no field can forge another', async (t) => {
  const texts = [' leading', 'a\n\nevent:forged\ndata:b', ':colon', 'é😀', '']
  listening(t, [
    sse(FEED, ({ client }) => {
      assert.throws(() => client.send({ event: 'a\ndata:b', data: 1 }), /line break/)
      assert.throws(() => client.send({ id: 'a\r', data: 1 }), /line break/)
      assert.throws(() => client.send('text'), /client\.send\(\{ data \}\)/)
      assert.throws(() => client.send({ retry: -1 }), /whole milliseconds/)
      for (const data of texts) client.send({ data })
      client.send({ event: 'end', data: 1 })
    }),
  ])
  const source = new EventSource(FEED)
  const heard = []
  source.onmessage = ({ data }) => heard.push(data)
  await once(source, 'end')
  source.close()
  assert.deepEqual(heard, texts)
})

test('a resolver that never ends streams, and is finalized when the client leaves', async (t) => {
  let finalized
  listening(t, [
    sse(FEED, ({ client, finalize }) => {
      finalized = new Promise((resolve) => finalize(() => resolve(client.send({ data: 'to nobody' }))))
      client.send({ data: 1 })
      return new Promise(() => {})
    }),
  ])
  const source = new EventSource(FEED)
  assert.equal((await once(source, 'message'))[0].data, '1')
  source.close()
  await finalized
})

test('a resolver may refuse before it sends, and a throw after that breaks the stream', async (t) => {
  const errors = captureConsole(t, 'error')
  let fail
  listening(t, [
    sse(`${FEED}/private`, async () => new HttpResponse(null, { status: 401 })),
    sse(FEED, ({ client }) => {
      client.send({ data: 1 })
      return new Promise((_resolve, reject) => (fail = reject))
    }),
  ])
  assert.equal((await fetch(`${FEED}/private`, STREAM)).status, 401)
  const response = await fetch(FEED, STREAM)
  fail(new Error('late'))
  await assert.rejects(response.text())
  assert.match(errors.join(), /late/)
})

test('server.connect() repeats a POST, and ends with the real stream', async (t) => {
  const origin = await loopback(t, async (request, response) => {
    const body = await text(request)
    response
      .writeHead(200, { 'content-type': 'text/event-stream' })
      .end(`id: 1\nevent: echo\ndata: ${body}\n\ndata: 2\n\n`)
  })
  listening(t, [sse(origin, ({ server }) => void server.connect())])
  assert.equal(await read(origin, { method: 'POST', body: 'hi', ...STREAM }), 'id:1\nevent:echo\ndata:hi\n\ndata:2\n\n')
})

function subscribe(t, url, query) {
  const client = createClient({ url, webSocketImpl: WebSocket, retryAttempts: 0 })
  t.after(() => client.dispose())
  return client.iterate({ query })
}

test('a real port serves events and subscriptions', async (t) => {
  const ticks = graphql
    .link('/graphql')
    .subscription('Ticks', ({ subscription }) => subscription.publish({ data: { tick: 1 } }))
  const server = await serve({ port: 0, handlers: [sse('/news', says('hi')), ticks] })
  assert.equal(await read(`${server.url}/news`, STREAM), 'data:hi\n\n')
  const results = subscribe(t, `${server.url.replace('http', 'ws')}/graphql`, 'subscription Ticks { tick }')
  t.after(() => server.close())
  assert.deepEqual((await results.next()).value, { data: { tick: 1 } })
  await results.return()
})

test('subscriptions', async (t) => {
  const url = 'wss://api.test/graphql'
  const api = graphql.link(url)

  await t.test('an endless source stops when the client unsubscribes', async (t) => {
    let stop
    const stopped = new Promise((resolve) => (stop = resolve))
    async function* ticks() {
      try {
        for (let tick = 1; ; tick++) yield await new Promise((resolve) => setImmediate(resolve, { tick }))
      } finally {
        stop()
      }
    }
    listening(t, [api.subscription('Ticks', ({ subscription }) => subscription.from(ticks))])
    const results = subscribe(t, url, 'subscription Ticks { tick }')
    assert.deepEqual((await results.next()).value, { data: { tick: 1 } })
    await results.return()
    await stopped
  })

  await t.test('close() finalizes those that are running', async (t) => {
    let finalized = false
    const server = listening(t, [
      api.subscription('Ticks', ({ subscription, finalize }) => {
        finalize(() => void (finalized = true))
        subscription.publish({ data: {} })
      }),
    ])
    const results = subscribe(t, url, 'subscription Ticks { tick }')
    await results.next()
    server.close()
    assert.equal(finalized, true)
    await results.return()
  })

  await t.test('a syntax error and a resolver that throws reach the client as errors', async (t) => {
    const warnings = captureConsole(t, 'warn')
    captureConsole(t, 'error')
    listening(t, [api.subscription('Ticks', () => Promise.reject(new Error('broken')))])
    const errorOf = (query) =>
      subscribe(t, url, query)
        .next()
        .catch(([error]) => error.message)
    assert.equal(await errorOf('subscription Ticks { tick }'), 'broken')
    assert.match(await errorOf('subscription Ticks {\n tick ('), /2:\d|line 2/)
    assert.match(warnings.join(), /not a valid GraphQL document/)
  })
})

test('verify() reports a subscription that no handler took, with the nearest', async (t) => {
  captureConsole(t, 'warn')
  const api = graphql.link('https://api.test/graphql')
  const server = listening(t, [
    api.subscription('Ticks', ({ subscription }) => subscription.complete()),
    api.operation(() => {}, { variables: { room: 1 } }),
  ])
  const client = createClient({ url: 'wss://api.test/graphql', webSocketImpl: WebSocket, lazy: false })
  t.after(() => client.dispose())
  client.subscribe(
    { query: 'subscription Any { tick }', variables: { room: 1 } },
    { next() {}, error() {}, complete() {} },
  )
  await client.iterate({ query: 'subscription Ticks { tick }' }).next()
  server.verify()

  const payload = { query: 'subscription Tick { tick }', variables: { room: 2 } }
  client.subscribe(payload, { next() {}, error() {}, complete() {} })
  const entry = await server.waitForRequest('SUBSCRIBE /graphql')
  assert.deepEqual([entry.outcome, entry.body], ['unhandled', payload])
  assert.throws(server.verify, /1 request had no handler[^]*SUBSCRIBE wss:\/\/api.test\/graphql[^]*variables.room/)

  server.resetHandlers(api.subscription('Ticks', () => {}))
  client.subscribe(payload, { next() {}, error() {}, complete() {} })
  await server.waitForRequest('SUBSCRIBE /graphql')
  assert.throws(server.verify, /expected +subscription Ticks\s+received +subscription Tick$/)
})
