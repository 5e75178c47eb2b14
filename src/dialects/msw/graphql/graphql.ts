import { captureSite } from '../../../engine/rules/declaration-site.ts'
import { urlPatternOf } from '../match-url.ts'
import type { Path } from '../types.ts'
import {
  createGraphQLSubscriptionHandler,
  type GraphQLSubscriptionHandlerFactory,
  hearSubscriptions,
} from '../ws/graphql-subscription.ts'
import { type EitherResolver, isLegacyResolver } from './either-style.ts'
import { GraphQLHandler, type GraphQLHandlerOptions, type GraphQLPredicate } from './graphql-handler.ts'
import { schemaResolver } from './schema-resolver.ts'
import type { GraphQLQuery, GraphQLVariables, SchemaResolvers, SchemaSource } from './types.ts'

export type GraphQLRequestHandler = <
  Query extends GraphQLQuery = GraphQLQuery,
  Variables extends GraphQLVariables = GraphQLVariables,
>(
  predicate: GraphQLPredicate<Query, Variables>,
  resolver: EitherResolver<Query, Variables>,
  options?: GraphQLHandlerOptions<NoInfer<Variables>>,
) => GraphQLHandler

export type GraphQLOperationHandler = <
  Query extends GraphQLQuery = GraphQLQuery,
  Variables extends GraphQLVariables = GraphQLVariables,
>(
  resolver: EitherResolver<Query, Variables>,
  options?: GraphQLHandlerOptions<NoInfer<Variables>>,
) => GraphQLHandler

export interface GraphQLLinkHandlers {
  query: GraphQLRequestHandler
  mutation: GraphQLRequestHandler
  /** Answers every operation, anonymous ones too. */
  operation: GraphQLOperationHandler
  /** Answers every operation from a schema. What the resolvers leave out gets a made-up value that never changes. */
  schema: (schema: SchemaSource, resolvers?: SchemaResolvers, options?: GraphQLHandlerOptions) => GraphQLHandler
}

export interface GraphQLLink extends GraphQLLinkHandlers {
  /** Answers a subscription over `graphql-transport-ws`, at the WebSocket twin of the link's URL. */
  subscription: GraphQLSubscriptionHandlerFactory
}

function handlersAt(endpoint: Path): GraphQLLinkHandlers {
  const named = (operationType: 'query' | 'mutation'): GraphQLRequestHandler => {
    const declare: GraphQLRequestHandler = (selector, resolver, options) =>
      new GraphQLHandler(operationType, selector, endpoint, resolver, options, captureSite(declare))
    return declare
  }
  const operation: GraphQLOperationHandler = (resolver, options) =>
    new GraphQLHandler('all', undefined, endpoint, resolver, options, captureSite(operation))
  const schema: GraphQLLinkHandlers['schema'] = (source, resolvers, options) =>
    new GraphQLHandler('all', undefined, endpoint, schemaResolver(source, resolvers), options, captureSite(schema))
  return { query: named('query'), mutation: named('mutation'), operation, schema }
}

function link(url: Path): GraphQLLink {
  // A malformed URL is refused here, where it was written.
  urlPatternOf(url)
  const operation: GraphQLOperationHandler = (resolver, options) => {
    const handler = new GraphQLHandler('all', undefined, url, resolver, options, captureSite(operation))
    if (!isLegacyResolver(resolver)) hearSubscriptions(handler, url, resolver)
    return handler
  }
  return { ...handlersAt(url), operation, subscription: createGraphQLSubscriptionHandler(url) }
}

/** Declares handlers of GraphQL operations, at any URL or, through `link`, at one. */
export const graphql: GraphQLLinkHandlers & { link: (url: Path) => GraphQLLink } = /* @__PURE__ */ Object.assign(
  /* @__PURE__ */ handlersAt('*'),
  { link },
)
