/* eslint-disable @typescript-eslint/no-explicit-any, @typescript-eslint/no-namespace -- it must repeat Cypress's own declaration */
import type { EitherResolver } from '../dialects/msw/graphql/either-style.ts'
import { graphql } from '../dialects/msw/graphql/graphql.ts'
import type { GraphQLQuery, GraphQLVariables } from '../dialects/msw/graphql/types.ts'
import { http } from '../dialects/msw/http.ts'
import { rest } from '../dialects/msw/legacy/rest.ts'
import type { Path } from '../dialects/msw/types.ts'
import type { StartOptions } from '../dialects/msw/worker/setup-worker.ts'
import { addCommands, type Settings } from '../integrations/cypress/commands.ts'
import { Driver } from '../integrations/cypress/driver.ts'
import type { CypressGlobals } from '../integrations/cypress/globals.ts'
import type {
  InterceptedCall,
  MocksConfiguration,
  RequestResolver,
  WaitForCallOptions,
} from '../integrations/cypress/types.ts'
import { workerPlatform } from './wiring/worker-platform.ts'

export type { InterceptedCall, MocksConfiguration, RequestResolver, WaitForCallOptions }

declare global {
  namespace Cypress {
    // eslint-disable-next-line @typescript-eslint/no-unused-vars
    interface Chainable<Subject = any> {
      /** Answers the requests with this method and URL. With no resolver it only watches them. */
      interceptRequest(method: string, url: Path, alias?: string): Chainable<string>
      interceptRequest(
        method: string,
        url: Path,
        resolver: RequestResolver | undefined,
        alias?: string,
      ): Chainable<string>
      /** Answers the GraphQL query of this name. With no resolver it only watches it. */
      interceptQuery(name: string | RegExp, alias?: string): Chainable<string>
      interceptQuery<Query extends GraphQLQuery = GraphQLQuery, Variables extends GraphQLVariables = GraphQLVariables>(
        name: string | RegExp,
        resolver: EitherResolver<Query, Variables> | undefined,
        alias?: string,
      ): Chainable<string>
      /** Answers the GraphQL mutation of this name. With no resolver it only watches it. */
      interceptMutation(name: string | RegExp, alias?: string): Chainable<string>
      interceptMutation<
        Query extends GraphQLQuery = GraphQLQuery,
        Variables extends GraphQLVariables = GraphQLVariables,
      >(
        name: string | RegExp,
        resolver: EitherResolver<Query, Variables> | undefined,
        alias?: string,
      ): Chainable<string>
      /** Yields the oldest call of the intercept that has not been waited for, once it has ended. */
      waitForRequest<Body = any>(alias: string, options?: WaitForCallOptions): Chainable<InterceptedCall<Body>>
      waitForQuery<Body = any>(alias: string, options?: WaitForCallOptions): Chainable<InterceptedCall<Body>>
      waitForMutation<Body = any>(alias: string, options?: WaitForCallOptions): Chainable<InterceptedCall<Body>>
      /** Yields the calls of the intercept so far, oldest first. */
      getRequestCalls<Body = any>(alias: string): Chainable<InterceptedCall<Body>[]>
      getQueryCalls<Body = any>(alias: string): Chainable<InterceptedCall<Body>[]>
      getMutationCalls<Body = any>(alias: string): Chainable<InterceptedCall<Body>[]>
      /** Lays a preset over the handlers, in the browser and on the server, in place of the last one. */
      addMocks(preset: string): Chainable<unknown>
      /** Drops the preset, the intercepts and the journals, in the browser and on the server. */
      resetMocks(): Chainable<unknown>
    }
  }
}

if (!('Cypress' in globalThis)) {
  throw new Error('[mockloom] mockloom/cypress needs Cypress. Import it in the support file, cypress/support/e2e.js.')
}

const settings: Settings = { worker: {}, mocks: {} }
const driver = new Driver(workerPlatform)
addCommands(globalThis as unknown as CypressGlobals, driver, settings)
Object.assign(globalThis, { msw: { worker: driver.worker, rest, http, graphql } })

/** The options of `worker.start()`. Call it in the support file. */
export function setMswWorkerOptions(options: StartOptions): void {
  settings.worker = options
}

/** Names the handlers, the presets and the server for all tests. Call it in the support file. */
export function configureMocks(configuration: MocksConfiguration): void {
  settings.mocks = configuration
}
