import { expect } from 'vitest'
import type { SetupServer } from '../dialects/msw/setup-server.ts'
import { type RequestMatchers, requestMatchers } from '../integrations/runners/request-matchers.ts'
import { createSuiteMocks, type UseMocksArguments } from '../integrations/runners/suite-mocks.ts'
import { hookIntoVitest } from '../integrations/runners/vitest.ts'
import { nodePlatform } from './wiring/node-platform.ts'

export type { ExpectedRequest, RequestMatchers } from '../integrations/runners/request-matchers.ts'
export type { UseMocksOptions } from '../integrations/runners/suite-mocks.ts'

declare module 'vitest' {
  // eslint-disable-next-line @typescript-eslint/no-empty-object-type, @typescript-eslint/no-explicit-any, @typescript-eslint/no-unused-vars -- it must repeat Vitest's own declaration
  interface Matchers<T = any> extends RequestMatchers<void> {}
}

expect.extend(requestMatchers)

/**
 * The whole set-up for a test file or a `describe` block: it listens, blocks unhandled requests, verifies and
 * resets after each test, and closes. Options may follow the handlers.
 */
export function useMocks(...handlers: UseMocksArguments): SetupServer {
  const mocks = createSuiteMocks(nodePlatform, handlers)
  hookIntoVitest(mocks)
  return mocks.network
}
