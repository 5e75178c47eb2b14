import type { GraphQLSchema } from 'graphql'
import { exposeTables, tablesOf } from '../../../data/database.ts'
import { transact } from '../../../data/transaction.ts'
import { preview } from '../../../match/preview.ts'
import { buildModelSchema, type GraphQLModule, isForSibling } from './graphql-schema.ts'
import { operationsOf } from './operations.ts'
import { type RestRoute, restRoutes } from './rest.ts'
import { parseShape } from './shape.ts'
import { ModelStore } from './store.ts'

/** What the entry lends: MSW's kinds of handler, and the optional `graphql` package. */
export interface FactoryPlatform {
  restHandler(route: RestRoute): unknown
  graphqlHandler(
    url: string | undefined,
    execute: (source: string, variables: unknown, name?: string) => Promise<object | undefined>,
  ): unknown
  /** Nothing where a module cannot be loaded without waiting. */
  requireGraphQL(): GraphQLModule | undefined
  importGraphQL(): Promise<GraphQLModule | undefined>
}

export function createDatabase(platform: FactoryPlatform, dictionary: Record<string, object>): object {
  const stores = new Map<string, ModelStore>()
  for (const [name, definition] of Object.entries(dictionary)) {
    stores.set(name, new ModelStore(parseShape(name, definition, Object.keys(dictionary)), stores))
  }
  const db = Object.fromEntries([...stores].map(([name, store]) => [name, modelOf(platform, store)]))
  return exposeTables(db, new Map([...stores].map(([name, { table }]) => [name, table])))
}

/** Deletes every record of a database. */
export function drop(db: object): void {
  const tables = tablesOf('drop', db)
  transact(() => tables.forEach((table) => table.load([])))
}

function modelOf(platform: FactoryPlatform, store: ModelStore): object {
  const operations = operationsOf(store)
  const graphqlHandler = (url: string | undefined): unknown => {
    let schema: GraphQLSchema | undefined
    return platform.graphqlHandler(url, async (source, variables, operationName) => {
      const graphql = platform.requireGraphQL() ?? (await platform.importGraphQL())
      if (!graphql) throw new Error("[mockloom] `toHandlers('graphql')` needs the `graphql` package. Install it.")
      schema ??= buildModelSchema(graphql, store, operations)
      const variableValues = variables as Record<string, unknown>
      const result = await graphql.graphql({ schema, source, operationName, variableValues })
      return isForSibling(store, result) ? undefined : result
    })
  }
  return {
    ...operations,
    toHandlers(type: unknown = 'rest', baseUrl?: string): unknown[] {
      if (type === 'rest') return restRoutes(store, operations, baseUrl).map((route) => platform.restHandler(route))
      if (type === 'graphql') return [graphqlHandler(baseUrl)]
      throw new TypeError(`[mockloom] \`toHandlers\` makes 'rest' or 'graphql' handlers, not ${preview(type)}.`)
    },
    toGraphQLSchema(graphql = platform.requireGraphQL()): GraphQLSchema {
      if (graphql) return buildModelSchema(graphql, store, operations)
      throw new Error(
        '[mockloom] `toGraphQLSchema` needs the `graphql` package. Install it, and in a browser pass it in: ' +
          "`import * as graphql from 'graphql'`, then `toGraphQLSchema(graphql)`.",
      )
    },
  }
}
