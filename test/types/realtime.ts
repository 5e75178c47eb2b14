import type { TypedDocumentNode } from '@graphql-typed-document-node/core'
import { graphql, sse, ws, type WebSocketData, type WebSocketHandlerConnection, type WebSocketLink } from 'mockloom'
import { setupServer } from 'mockloom/node'
import { WebSocketExtension } from 'mockloom/ws'

const chat: WebSocketLink = ws.link('wss://chat.test/:room')

function greet({ client, server, params, info }: WebSocketHandlerConnection): void {
  client.send(`${String(params.room)} ${String(info.protocols)} ${client.id} ${client.url.href}`)
  client.send(new TextEncoder().encode('a'))
  client.send(new Blob([]))
  // @ts-expect-error Without an extension a frame is text or bytes.
  client.send({})
  client.addEventListener('message', (event) => {
    const data: WebSocketData = event.data
    server.send(data)
    chat.broadcastExcept([client], data)
  })
  server.addEventListener('close', (event) => client.close(event.code, event.reason), { once: true })
  // @ts-expect-error A client has no such event.
  client.addEventListener('error', () => {})
}

// @ts-expect-error A link has one event.
chat.addEventListener('message', () => {})

class Json extends WebSocketExtension<{ topic: string }, { room: string }> {
  encode(message: { topic: string }): string {
    return JSON.stringify(message)
  }
  *decode(data: WebSocketData) {
    yield JSON.parse(data as string) as { topic: string }
  }
  override extend() {
    return { room: 'lobby' }
  }
}

const typed = ws.link('wss://chat.test', { extensions: [new Json()] })
const typedHandler = typed.addEventListener('connection', ({ client, room }) => {
  client.send({ topic: room.toUpperCase() })
  client.addEventListener('message', ({ data }) => typed.broadcast({ topic: data.topic }))
  // @ts-expect-error The connection speaks the extension's messages.
  client.send('text')
})

const feed = sse<{ message: string; price: { eur: number }; tick: undefined }, { topic: string }>(
  '/feed/:topic',
  ({ client, params, server }) => {
    client.send({ data: params.topic.toUpperCase() })
    client.send({ event: 'price', id: '1', data: { eur: 1 } })
    client.send({ event: 'tick' })
    client.send({ retry: 100 })
    // @ts-expect-error The data belongs to another event.
    client.send({ event: 'price', data: 'text' })
    // @ts-expect-error There is no such event.
    client.send({ event: 'other', data: 'text' })
    // @ts-expect-error This event has data.
    client.send({ event: 'price' })
    server.connect().addEventListener('message', (event) => event.preventDefault())
  },
)

declare const TICKS: TypedDocumentNode<{ tick: number }, { from: number }>

const ticks = graphql.link('wss://api.test/graphql').subscription(TICKS, ({ subscription, finalize }) => {
  subscription.publish({ data: { tick: subscription.variables.from } })
  // @ts-expect-error The document says that it is a number.
  subscription.publish({ data: { tick: 'one' } })
  subscription.passthrough().addEventListener('next', (event) => event.data.payload.data)
  finalize(() => {})
})

setupServer(
  chat.addEventListener('connection', greet),
  typedHandler,
  feed,
  ticks,
  sse('/any', ({ client }) => client.send({ data: 1 })),
)
