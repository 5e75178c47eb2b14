import type { GraphQLErrorLike, GraphQLQuery, GraphQLVariables } from '../graphql/types.ts'
import type { GraphQLPassthroughSubscriptionEventMap, GraphQLSubscriptionPayload, Operation } from './graphql-types.ts'
import type { Listeners } from './listeners.ts'

/** What a subscription needs from its session. */
export interface SubscriptionChannel {
  isRunning(): boolean
  /** `action` words the warning, if the subscription has ended. */
  send(action: string, type: string, payload?: unknown): void
  relay(): GraphQLPassthroughSubscription
}

/** One client's subscription, as a resolver gets it. */
export class GraphQLSubscription<
  Query extends GraphQLQuery = GraphQLQuery,
  Variables extends GraphQLVariables = GraphQLVariables,
> {
  id: string
  query: string
  variables: Variables
  extensions?: Record<string, unknown>
  readonly #channel: SubscriptionChannel

  constructor(id: string, { query, variables, extensions }: Operation, channel: SubscriptionChannel) {
    this.id = id
    this.query = query
    this.variables = (variables ?? {}) as Variables
    this.extensions = extensions
    this.#channel = channel
  }

  publish(payload: GraphQLSubscriptionPayload<Query>): void {
    this.#channel.send('publish to', 'next', payload)
  }

  /** Publishes each value as `data`, until the values or the subscription end. It does not complete. */
  async from(
    source: Iterable<Query> | AsyncIterable<Query> | (() => Iterable<Query> | AsyncIterable<Query>),
  ): Promise<void> {
    for await (const data of typeof source === 'function' ? source() : source) {
      if (!this.#channel.isRunning()) break
      this.publish({ data })
    }
  }

  /** Ends the subscription with these errors. */
  error(errors: readonly GraphQLErrorLike[]): void {
    this.#channel.send('error', 'error', errors)
  }

  complete(): void {
    this.#channel.send('complete', 'complete')
  }

  /** Repeats the subscription to the real server, and forwards its messages. */
  passthrough(): GraphQLPassthroughSubscription {
    return this.#channel.relay()
  }
}

/** A subscription as the real server serves it. */
export class GraphQLPassthroughSubscription {
  readonly #listeners: Pick<Listeners, 'add'>
  readonly #stop: () => void

  constructor(listeners: Pick<Listeners, 'add'>, stop: () => void) {
    this.#listeners = listeners
    this.#stop = stop
  }

  /** `event.preventDefault()` keeps the message from the client. */
  addEventListener<Type extends keyof GraphQLPassthroughSubscriptionEventMap>(
    type: Type,
    listener: (event: GraphQLPassthroughSubscriptionEventMap[Type]) => unknown,
  ): void {
    this.#listeners.add(type, listener)
  }

  /** Stops it on the real server. The client's subscription goes on. */
  unsubscribe(): void {
    this.#stop()
  }
}
