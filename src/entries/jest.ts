/* eslint-disable @typescript-eslint/no-empty-object-type, @typescript-eslint/no-namespace -- Jest's types are extended by merging */
import type { SetupServer } from '../dialects/msw/setup-server.ts'
import { hookIntoJest, jestGlobals } from '../integrations/runners/jest.ts'
import { type RequestMatchers, requestMatchers } from '../integrations/runners/request-matchers.ts'
import { createSuiteMocks, type UseMocksArguments } from '../integrations/runners/suite-mocks.ts'
import { nodePlatform } from './wiring/node-platform.ts'

export type { ExpectedRequest, RequestMatchers } from '../integrations/runners/request-matchers.ts'
export type { UseMocksOptions } from '../integrations/runners/suite-mocks.ts'

declare global {
  namespace jest {
    interface Matchers<R> extends RequestMatchers<R> {}
  }
}

// @ts-expect-error -- the module behind `@jest/globals` is in the user's project, not in this one
declare module 'expect' {
  interface Matchers<R> extends RequestMatchers<R> {}
}

jestGlobals().expect.extend(requestMatchers)

/**
 * The whole set-up for a test file or a `describe` block: it listens, blocks unhandled requests, verifies and
 * resets after each test, and closes. Options may follow the handlers.
 */
export function useMocks(...handlers: UseMocksArguments): SetupServer {
  const mocks = createSuiteMocks(nodePlatform, handlers)
  hookIntoJest(mocks)
  return mocks.network
}
