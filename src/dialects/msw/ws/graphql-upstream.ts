import { GraphQLPassthroughSubscription } from './graphql-stream.ts'
import type { Frame } from './graphql-types.ts'
import { Listeners } from './listeners.ts'
import type { WebSocketServerHandle } from './types.ts'

/** Nothing for data that is not a message of the protocol. */
export function parseFrame(data: unknown): Frame | undefined {
  try {
    const frame = JSON.parse(data as string) as Frame
    return typeof frame.type === 'string' ? frame : undefined
  } catch {
    return undefined
  }
}

interface Relay {
  readonly listeners: Listeners
  readonly subscribe: Frame
  readonly forward: (frame: Frame) => void
}

/** One session with the real server, which all of a connection's passthrough subscriptions share. */
export class UpstreamSession {
  readonly #server: WebSocketServerHandle<unknown>
  readonly #relays = new Map<string | undefined, Relay>()
  #acknowledged = false

  constructor(server: WebSocketServerHandle<unknown>, connectionParams: unknown) {
    this.#server = server
    server.connect()
    server.addEventListener('message', (event) => {
      event.preventDefault()
      const frame = parseFrame(event.data)
      if (frame) this.#receive(frame)
    })
    this.#send({ type: 'connection_init', payload: connectionParams })
  }

  relay(
    subscribe: Frame,
    forward: Relay['forward'],
    onError: (error: unknown) => void,
  ): GraphQLPassthroughSubscription {
    const { id } = subscribe
    const listeners = new Listeners(onError)
    this.#relays.set(id, { listeners, subscribe, forward })
    if (this.#acknowledged) this.#send(subscribe)
    return new GraphQLPassthroughSubscription(listeners, () => {
      if (this.#relays.delete(id) && this.#acknowledged) this.#send({ type: 'complete', id })
    })
  }

  #receive(frame: Frame): void {
    if (frame.type === 'ping') return this.#send({ type: 'pong' })
    if (frame.type === 'connection_ack') {
      this.#acknowledged = true
      for (const { listeners, subscribe } of [...this.#relays.values()]) {
        this.#send(subscribe)
        listeners.emit('Event', frame.type, {})
      }
    }
    const relay = this.#relays.get(frame.id)
    if (!relay) return
    if (frame.type !== 'next') this.#relays.delete(frame.id)
    if (relay.listeners.emit('MessageEvent', frame.type, { data: frame })) relay.forward(frame)
  }

  #send(frame: Frame): void {
    this.#server.send(JSON.stringify(frame))
  }
}
