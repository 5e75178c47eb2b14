import type { GraphQLErrorLike, GraphQLQuery, GraphQLVariables } from '../graphql/types.ts'

export interface GraphQLSubscriptionPayload<Query extends GraphQLQuery = GraphQLQuery> {
  data?: Query | null
  errors?: readonly GraphQLErrorLike[] | null
  extensions?: Record<string, unknown>
}

/** A message of the `graphql-transport-ws` protocol. */
export interface Frame<Type extends string = string, Payload = unknown> {
  type: Type
  id?: string
  payload?: Payload
}

export interface Operation {
  query: string
  operationName?: string | null
  variables?: Record<string, unknown> | null
  extensions?: Record<string, unknown>
}

export interface GraphQLPassthroughSubscriptionEventMap {
  connection_ack: MessageEvent<undefined>
  next: MessageEvent<Required<Frame<'next', GraphQLSubscriptionPayload>>>
  error: MessageEvent<Required<Frame<'error', readonly GraphQLErrorLike[]>>>
  complete: MessageEvent<{ type: 'complete'; id: string }>
}

/** A subscription as the real server serves it. */
export interface GraphQLPassthroughSubscription {
  /** `event.preventDefault()` keeps the message from the client. */
  addEventListener<Type extends keyof GraphQLPassthroughSubscriptionEventMap>(
    type: Type,
    listener: (event: GraphQLPassthroughSubscriptionEventMap[Type]) => unknown,
  ): void
  /** Stops it on the real server. The client's subscription goes on. */
  unsubscribe(): void
}

export interface GraphQLSubscription<
  Query extends GraphQLQuery = GraphQLQuery,
  Variables extends GraphQLVariables = GraphQLVariables,
> {
  id: string
  query: string
  variables: Variables
  extensions?: Record<string, unknown>
  publish(payload: GraphQLSubscriptionPayload<Query>): void
  /** Publishes each value as `data`, until the values or the subscription end. It does not complete. */
  from(source: Iterable<Query> | AsyncIterable<Query> | (() => Iterable<Query> | AsyncIterable<Query>)): Promise<void>
  /** Ends the subscription with these errors. */
  error(errors: readonly GraphQLErrorLike[]): void
  complete(): void
  /** Repeats the subscription to the real server, and forwards its messages. */
  passthrough(): GraphQLPassthroughSubscription
}
