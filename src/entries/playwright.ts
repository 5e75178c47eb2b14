import { expect as baseExpect, type Expect, test as base } from '@playwright/test'
import { extendWithMocks, type MockTest } from '../integrations/playwright/fixtures.ts'
import { requestMatchers } from '../integrations/runners/request-matchers.ts'

export type { MockFixtures, MockOptions } from '../integrations/playwright/fixtures.ts'
export type { NetworkOptions, PlaywrightNetwork } from '../integrations/playwright/test-mocks.ts'

/** Playwright's `test`, with a `network` fixture that answers the page and the app server, and a `handlers` option. */
export const test: MockTest = extendWithMocks(base)

/** Playwright's `expect`, with `toHaveBeenRequested`, `toHaveBeenRequestedTimes` and `toHaveBeenRequestedWith`. */
export const expect: Expect<typeof requestMatchers> = baseExpect.extend(requestMatchers)
