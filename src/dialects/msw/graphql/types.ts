/* eslint-disable @typescript-eslint/no-explicit-any -- the types are MSW's, spelled so that they need no `graphql` package */
import type { MaybePromise } from '../../../engine/runtime/maybe-async.ts'
import type { DefaultBodyType, Resolver } from '../types.ts'

export type OperationKind = 'query' | 'mutation' | 'subscription'
export type GraphQLOperationType = OperationKind | 'all'
export type GraphQLQuery = Record<string, any> | null
export type GraphQLVariables = Record<string, any>

export interface DocumentNodeLike {
  readonly kind: string
  readonly definitions: readonly { readonly kind: string }[]
}

/** What a `TypedDocumentNode` or a typed document string adds for the compiler. */
export interface DocumentTypeDecoration<Result = Record<string, any>, Variables = Record<string, any>> {
  __apiType?: (variables: Variables) => Result
  __resultType?: Result
  __variablesType?: Variables
}

export type GraphQLHandlerNameSelector = DocumentNodeLike | RegExp | string

export interface GraphQLErrorLike {
  readonly message?: string
  readonly name?: string
  readonly locations?: readonly { readonly line: number; readonly column: number }[]
  readonly path?: readonly (string | number)[]
  readonly extensions?: Record<string, any>
  readonly originalError?: Error
}

export type GraphQLResponseBody<Data extends DefaultBodyType> =
  | { data?: Data | null; errors?: readonly GraphQLErrorLike[] | null; extensions?: Record<string, any> }
  | null
  | undefined

export interface GraphQLJsonRequestBody<Variables extends GraphQLVariables> {
  query: string
  variables?: Variables
}

export type GraphQLRequestBody<Variables extends GraphQLVariables> =
  GraphQLJsonRequestBody<Variables> | Record<string, any> | undefined

export type GraphQLResolverExtras<Variables extends GraphQLVariables = GraphQLVariables> = {
  query: string
  operationType: OperationKind
  /** Empty for an anonymous operation. */
  operationName: string
  variables: Variables
  cookies: Record<string, string>
}

export type ParsedGraphQLRequest<Variables extends GraphQLVariables = GraphQLVariables> =
  { query: string; operationType: OperationKind; operationName?: string; variables?: Variables } | undefined

export type GraphQLCustomPredicate<Variables extends GraphQLVariables = GraphQLVariables> = (
  args: GraphQLResolverExtras<Variables> & { request: Request },
) => MaybePromise<boolean | { matches: boolean }>

export type GraphQLResponseResolver<
  Query extends GraphQLQuery = GraphQLQuery,
  Variables extends GraphQLVariables = GraphQLVariables,
> = Resolver<
  GraphQLResolverExtras<Variables>,
  null,
  GraphQLResponseBody<[Query] extends [never] ? GraphQLQuery : Query>
>

/** SDL text, the same as a document, or a `GraphQLSchema`. */
export type SchemaSource = string | DocumentNodeLike | { getTypeMap(): object }

type FieldResolver = (parent: any, args: any, context: Parameters<GraphQLResponseResolver>[0], info: any) => unknown

/** By type and field, a function or a constant. For a scalar or an enum, a function that gives its made-up value. */
export type SchemaResolvers = Record<
  string,
  Record<string, FieldResolver | object | string | number | boolean | null> | (() => unknown)
>
