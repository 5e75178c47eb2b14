import type * as GraphQL from 'graphql'
import { isRecord } from '../../../match/kind.ts'
import { preview } from '../../../match/preview.ts'
import { HttpResponse } from '../http-response.ts'
import { copySchema } from './copy-schema.ts'
import { SchemaFiller } from './mock-schema.ts'
import type { GraphQLResponseResolver, SchemaResolvers, SchemaSource } from './types.ts'

type Library = typeof GraphQL

/** A resolver that runs any operation against the schema. The schema is built for the first one. */
export function schemaResolver(source: SchemaSource, resolvers: SchemaResolvers = {}): GraphQLResponseResolver {
  if (typeof source !== 'string' && !(isObject(source) && ('getTypeMap' in source || 'definitions' in source))) {
    throw new TypeError(
      `[mockloom] graphql.schema got ${preview(source)}. Give it SDL text, a document or a GraphQLSchema.`,
    )
  }
  if (!isRecord(resolvers)) {
    throw new TypeError(
      `[mockloom] graphql.schema got ${preview(resolvers)} for resolvers. Write them like \`{ Query: { user: () => user } }\`.`,
    )
  }
  let prepared: Promise<{ library: Library; schema: GraphQL.GraphQLSchema }> | undefined
  return async (info) => {
    const { library, schema } = await (prepared ??= loadLibrary().then((loaded) => ({
      library: loaded,
      schema: prepare(loaded, source, resolvers),
    })))
    const { query, operationName, variables } = info
    const result = await library.graphql({
      schema,
      source: query,
      operationName: operationName || undefined,
      variableValues: variables,
      contextValue: info,
    })
    return HttpResponse.json(result)
  }
}

function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null
}

async function loadLibrary(): Promise<Library> {
  // Within `try`, a bundler lets the package be missing.
  try {
    return await import('graphql')
  } catch (error) {
    throw new Error('[mockloom] graphql.schema needs the `graphql` package. Run `npm install --save-dev graphql`.', {
      cause: error,
    })
  }
}

function prepare(library: Library, source: SchemaSource, resolvers: SchemaResolvers): GraphQL.GraphQLSchema {
  try {
    const schema = ownSchema(library, source)
    new SchemaFiller(library, schema, resolvers).fill()
    library.assertValidSchema(schema)
    return schema
  } catch (error) {
    const { message, locations } = error as GraphQL.GraphQLError
    const place = locations?.[0] ? ` (line ${locations[0].line}, column ${locations[0].column})` : ''
    throw new TypeError(`[mockloom] graphql.schema cannot use this schema${place}. ${message}`, { cause: error })
  }
}

function ownSchema(library: Library, source: SchemaSource): GraphQL.GraphQLSchema {
  if (typeof source === 'string') return library.buildSchema(source)
  if ('definitions' in source) return library.buildASTSchema(source as GraphQL.DocumentNode)
  return copySchema(library, source as GraphQL.GraphQLSchema)
}
