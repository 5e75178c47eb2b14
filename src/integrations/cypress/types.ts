/* eslint-disable @typescript-eslint/no-explicit-any -- tests reach into a body without naming its type */
import type { HttpResponseResolver } from '../../dialects/msw/http.ts'
import type { RestContext } from '../../dialects/msw/legacy/context.ts'
import type { MockedRequest, RestRequest } from '../../dialects/msw/legacy/mocked-request.ts'
import type { LegacyResolver } from '../../dialects/msw/legacy/resolver.ts'
import type { ResponseComposition } from '../../dialects/msw/legacy/response.ts'
import type { Handler } from '../../engine/rules/rule.ts'

/** `({ request, params })` when it declares at most one parameter, and otherwise MSW 1's `(req, res, ctx)`. */
export type RequestResolver = (
  info: Parameters<HttpResponseResolver>[0] & RestRequest<any>,
  res: ResponseComposition,
  context: RestContext,
) => ReturnType<HttpResponseResolver> | ReturnType<LegacyResolver<unknown, unknown>>

/** One request that an intercept has matched. Both bodies are parsed by their content type. */
export interface InterceptedCall<ResponseBody = any> {
  readonly id: string
  /** It has `params` when it comes from `interceptRequest`, and `variables` when it is a GraphQL operation. */
  readonly request: MockedRequest<any> & {
    readonly params?: Record<string, any>
    readonly variables?: Record<string, any>
  }
  /** Absent while the request is running, and after a network error. */
  readonly response: { readonly status: number; readonly headers: Headers; readonly body: ResponseBody }
}

/** A mocks module's exports fit here. */
export interface MocksConfiguration {
  /** What every test starts with in the browser. */
  readonly handlers?: readonly Handler[]
  /** What `cy.addMocks(name)` chooses from in the browser. */
  readonly presets?: Readonly<Record<string, readonly Handler[]>>
  /** The `mockloom serve` or `mockloom run` that answers the app server. `addMocks` and `resetMocks` steer it too. */
  readonly serverUrl?: string
  readonly adminToken?: string
}

export interface WaitForCallOptions {
  /** For the whole wait, in place of Cypress's `requestTimeout` and `responseTimeout`. */
  readonly timeout?: number
}
