import { buildSchema, parse } from 'graphql'
import { createClient } from 'graphql-ws'
import { useServer } from 'graphql-ws/use/ws'

const ENDPOINT = 'wss://api.test/graphql'
const TICKS = 'subscription Ticks($from: Int) { tick(from: $from) }'
const next = (target, type) => new Promise((resolve) => target.addEventListener(type, resolve, { once: true }))
const clientOf = (url = ENDPOINT, options) => createClient({ url, retryAttempts: 0, ...options })

async function collect(client, query = TICKS, rest) {
  const results = []
  try {
    for await (const result of client.iterate({ query, ...rest })) results.push(result)
  } catch (errors) {
    results.push({ thrown: errors })
  }
  return results
}

/** A bare protocol client, which shows every frame. */
async function session(log) {
  const socket = new WebSocket(ENDPOINT, 'graphql-transport-ws')
  socket.onmessage = ({ data }) => log(JSON.parse(data))
  await next(socket, 'open')
  const send = (message) => socket.send(JSON.stringify(message))
  const until = (type) =>
    new Promise((resolve) =>
      socket.addEventListener('message', ({ data }) => JSON.parse(data).type === type && resolve()),
    )
  send({ type: 'connection_init' })
  await until('connection_ack')
  const settle = () => (send({ type: 'ping' }), until('pong'))
  return { socket, send, settle, subscribe: (id, query) => send({ type: 'subscribe', id, payload: { query } }) }
}

export async function msw3SubscriptionPublishes({ graphql, listen, log }) {
  const handler = graphql.link('https://api.test/:service').subscription('Ticks', (info) => {
    const { subscription, params, operationName, request } = info
    log({ ...params }, operationName, request.url, request.method, request.headers.get('upgrade'))
    log(typeof subscription.id, subscription.query, subscription.variables, subscription.extensions)
    subscription.publish({ data: { tick: 1 } })
    subscription.publish({ data: null, errors: [{ message: 'late' }], extensions: { a: 1 } })
    subscription.complete()
  })
  const server = listen([handler])
  server.events.on('graphql:subscription', ({ operationName, query, variables, request }) =>
    log('event', operationName, query, variables, request.url),
  )
  log(await collect(clientOf(), TICKS, { variables: { from: 1 }, extensions: { b: 2 } }))
  log(
    handler.isUsed,
    handler.kind,
    handler.info.operationType,
    handler.info.operationName,
    server.listHandlers().length,
  )
  log(handler.info.header)
}

export async function msw3SubscriptionFromAndError({ graphql, listen, log }) {
  const api = graphql.link(ENDPOINT)
  listen([
    api.subscription(parse(TICKS), async ({ subscription }) => {
      await subscription.from([{ tick: 1 }, { tick: 2 }])
      await subscription.from(
        (async function* () {
          yield { tick: 3 }
        })(),
      )
      subscription.error([{ message: 'over' }])
    }),
  ])
  log(await collect(clientOf()))
}

export async function msw3SubscriptionOrder({ graphql, listen, log }) {
  const api = graphql.link(ENDPOINT)
  const says =
    (tick) =>
    ({ subscription }) => (subscription.publish({ data: { tick } }), subscription.complete())
  const server = listen([api.subscription(/^Tick/, says('first')), api.subscription('Ticks', says('second'))])
  server.use(graphql.link(ENDPOINT).subscription('Ticks', says('once'), { once: true }))
  const client = clientOf(ENDPOINT, { lazy: false })
  log(await collect(client), await collect(client))
  server.resetHandlers()
  log(await collect(client))
}

export async function msw3SubscriptionFrames({ graphql, listen, log, printed }) {
  const held = []
  const server = listen([
    graphql.link(ENDPOINT).subscription('Ticks', ({ subscription, finalize }) => {
      held.push(subscription)
      finalize(() => log('finalized', subscription.id, 'a'))
      finalize(() => log('finalized', subscription.id, 'b'))
    }),
  ])
  const { socket, send, settle, subscribe } = await session(log)
  subscribe('1', TICKS)
  subscribe('2', TICKS)
  await settle()
  send({ type: 'complete', id: '1' })
  await settle()
  held[0].publish({ data: { tick: 'too late' } })
  held[0].complete()
  await settle()
  server.resetHandlers()
  await settle()
  held[1].publish({ data: { tick: 'after reset' } })
  await settle()
  log(printed.map((line) => line.split('\n')[0]))
  socket.close()
}

export async function msw3SubscriptionMisses({ graphql, listen, log, printed }) {
  listen([graphql.link(ENDPOINT).subscription('Ticks', () => {})], 'warn')
  const { settle, subscribe, socket } = await session(log)
  subscribe('1', 'subscription Other { tick }')
  subscribe('2', 'subscription { tick }')
  await settle()
  log(printed.map((line) => line.split('\n')[0]))
  socket.close()
}

export async function msw3SubscriptionPassthrough({ graphql, listen, log, real }) {
  const { host, sockets } = await real()
  const tick = async function* () {
    for (const tick of [1, 2, 3]) yield { tick }
  }
  const schema = buildSchema('type Query { a: Int } type Subscription { tick(from: Int): Int }')
  useServer(
    { schema, roots: { subscription: { tick } }, onConnect: ({ connectionParams }) => log(connectionParams) },
    sockets,
  )
  listen([
    graphql.link(`ws://${host}`).subscription('Ticks', ({ subscription }) => {
      const upstream = subscription.passthrough()
      upstream.addEventListener('connection_ack', () => log('ack'))
      upstream.addEventListener('next', (event) => {
        if (event.data.payload.data.tick !== 2) return
        event.preventDefault()
        subscription.publish({ data: { tick: 20 } })
      })
    }),
  ])
  const results = await collect(clientOf(`ws://${host}`, { connectionParams: { token: 't' } }))
  log(results.map(({ data }) => data.tick).sort())
}

export async function msw3OperationHearsSubscriptions({ graphql, HttpResponse, listen, log, printed }) {
  const api = graphql.link('https://api.test/graphql')
  const server = listen([
    api.subscription('Own', ({ subscription }) => subscription.complete()),
    api.operation(({ operationName, query, variables, cookies, request, requestId, finalize }) => {
      log(operationName, query, variables, cookies, request.url, typeof requestId)
      finalize(() => log('finalized', operationName))
      return HttpResponse.json({ data: { tick: 0 } })
    }),
  ])
  server.events.on('graphql:subscription', ({ operationName }) => log('event', operationName))
  const { socket, send, settle, subscribe } = await session(log)
  subscribe('1', 'subscription Own { tick }')
  await settle()
  send({ type: 'subscribe', id: '2', payload: { query: TICKS, variables: { from: 3 } } })
  subscribe('3', 'subscription { tick }')
  await settle()
  send({ type: 'complete', id: '2' })
  await settle()
  log(server.listHandlers().length, ...printed.map((line) => line.split('\n')[0]))
  socket.close()
}

export async function msw3OperationAloneTakesTheConnection({ graphql, listen, log }) {
  listen([graphql.link(ENDPOINT).operation(({ operationName }) => log(operationName), { once: true })])
  const { socket, settle, subscribe } = await session(log)
  subscribe('1', TICKS)
  subscribe('2', TICKS)
  await settle()
  socket.close()
}

export async function msw2OperationLeavesTheProtocolToALink({ graphql, ws, listen, log }) {
  listen([
    graphql.link('https://api.test/graphql').operation(() => log('operation')),
    ws.link(ENDPOINT).addEventListener('connection', ({ client }) => {
      const answers = { connection_init: 'connection_ack', subscribe: 'complete', ping: 'pong' }
      client.addEventListener('message', ({ data }) => client.send(`{"type":"${answers[JSON.parse(data).type]}"}`))
    }),
  ])
  const { socket, settle, subscribe } = await session(log)
  subscribe('1', TICKS)
  await settle()
  socket.close()
}

export async function msw3SubscriptionClasses(tools) {
  const { graphql, GraphQLSubscription, GraphQLPassthroughSubscription, listen, log, real } = tools
  const { host } = await real()
  listen([
    graphql.link(`ws://${host}`).subscription('Ticks', ({ subscription }) => {
      log(subscription instanceof GraphQLSubscription, Object.keys(subscription))
      log(subscription.passthrough() instanceof GraphQLPassthroughSubscription)
      subscription.complete()
    }),
  ])
  await collect(clientOf(`ws://${host}`))
}
