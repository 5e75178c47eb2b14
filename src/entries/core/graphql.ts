export {
  graphql,
  type GraphQLLinkHandlers,
  type GraphQLOperationHandler,
  type GraphQLRequestHandler,
  type GraphQLResponseResolver,
} from '../graphql.ts'
