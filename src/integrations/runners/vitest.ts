import * as vitest from 'vitest'
import type { SuiteMocks } from './suite-mocks.ts'

export function hookIntoVitest(mocks: SuiteMocks): void {
  vitest.beforeAll(() => mocks.start())
  vitest.afterAll(() => mocks.stop())
  vitest.afterEach(({ task }) => (task.concurrent ? undefined : mocks.finishTest(task.result?.state !== 'skip')))

  if (typeof vitest.aroundEach === 'function') {
    vitest.aroundEach((runTest, { task }) =>
      task.concurrent ? mocks.runApart(runTest, () => task.result?.state !== 'skip') : runTest(),
    )
  } else {
    vitest.beforeEach(({ task }) => {
      if (task.concurrent)
        throw new Error(
          '[mockloom] Concurrent tests need Vitest 4.1 or later. Upgrade it, or run this test in sequence.',
        )
    })
  }
}
