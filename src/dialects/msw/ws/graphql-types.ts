import type { GraphQLErrorLike, GraphQLQuery } from '../graphql/types.ts'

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
