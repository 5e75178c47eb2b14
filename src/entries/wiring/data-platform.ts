import type { FactoryPlatform } from '../../dialects/data/factory/factory.ts'
import type { GraphQLModule } from '../../dialects/data/factory/graphql-schema.ts'
import { GraphQLHandler } from '../../dialects/msw/graphql/graphql-handler.ts'
import type { GraphQLResolverExtras } from '../../dialects/msw/graphql/types.ts'
import { HttpResponse } from '../../dialects/msw/http-response.ts'
import { http } from '../../dialects/msw/http.ts'
import { builtinModule } from '../../engine/runtime/platform.ts'

export const dataPlatform: FactoryPlatform = {
  restHandler: ({ method, path, resolve }) => http[method](path, resolve),

  graphqlHandler: (url, execute) =>
    new GraphQLHandler(
      'all',
      undefined,
      url ?? '*',
      async ({ query, variables, operationName }: GraphQLResolverExtras) => {
        const result = await execute(query, variables, operationName || undefined)
        return result && HttpResponse.json(result)
      },
    ),

  requireGraphQL() {
    // Jest gives each test file modules of its own, which only the CommonJS `module` reaches.
    const load =
      typeof module === 'object' && typeof module.require === 'function'
        ? (name: string): unknown => module.require(name)
        : builtinModule<typeof import('node:module')>('module')?.createRequire(import.meta.url)
    try {
      return load?.('graphql') as GraphQLModule | undefined
    } catch {
      return undefined
    }
  },

  async importGraphQL() {
    // Within `try`, a bundler accepts that the package may be missing.
    try {
      return await import('graphql')
    } catch {
      return undefined
    }
  },
}
