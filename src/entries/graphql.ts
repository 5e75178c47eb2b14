export {
  graphql,
  type GraphQLLink,
  type GraphQLLinkHandlers,
  type GraphQLOperationHandler,
  type GraphQLRequestHandler,
} from '../dialects/msw/graphql/graphql.ts'
export { GraphQLHandler, type GraphQLHandlerOptions } from '../dialects/msw/graphql/graphql-handler.ts'
export type {
  GraphQLCustomPredicate,
  GraphQLJsonRequestBody,
  GraphQLOperationType,
  GraphQLQuery,
  GraphQLRequestBody,
  GraphQLResponseBody,
  GraphQLResponseResolver,
  GraphQLVariables,
  ParsedGraphQLRequest,
  SchemaResolvers,
} from '../dialects/msw/graphql/types.ts'
export {
  createGraphQLSubscriptionHandler,
  GraphQLSubscriptionHandler,
  type GraphQLSubscriptionHandlerFactory,
  type GraphQLSubscriptionHandlerOptions,
  type GraphQLSubscriptionName,
  type GraphQLSubscriptionResolver,
  type GraphQLSubscriptionResolverInfo,
} from '../dialects/msw/ws/graphql-subscription.ts'
export { GraphQLPassthroughSubscription, GraphQLSubscription } from '../dialects/msw/ws/graphql-stream.ts'
export type {
  GraphQLPassthroughSubscriptionEventMap,
  GraphQLSubscriptionPayload,
} from '../dialects/msw/ws/graphql-types.ts'
