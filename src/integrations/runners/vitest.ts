import * as vitest from 'vitest'
import type { SuiteMocks } from './suite-mocks.ts'

interface VitestGlobals {
  readonly __vitest_worker__?: { readonly current?: { readonly result?: { readonly state: string } } }
}

export function hookIntoVitest(mocks: SuiteMocks): void {
  // Vitest drops a hook that comes this late without a word, and every request would reach the real network.
  if ((globalThis as VitestGlobals).__vitest_worker__?.current?.result?.state === 'run') {
    throw new Error(
      '[mockloom] `useMocks` was called inside a test or a hook. Call it at the top of a file or of a `describe` block, ' +
        'and add the handlers of one test with `network.use(...)`.',
    )
  }
  const hasAroundEach = typeof vitest.aroundEach === 'function'

  vitest.beforeAll(() => mocks.start())
  vitest.afterAll(() => mocks.stop())
  vitest.beforeEach(({ task, onTestFinished }) => {
    // Not `afterEach`: one that throws cancels the rest, which would be our reset or the suite's own cleaning up.
    if (!task.concurrent) onTestFinished(() => mocks.finishTest(task.result?.state !== 'skip'))
    else if (!hasAroundEach) {
      throw new Error('[mockloom] Concurrent tests need Vitest 4.1 or later. Upgrade it, or run this test in sequence.')
    }
  })
  if (hasAroundEach) {
    vitest.aroundEach((runTest, { task }) =>
      task.concurrent ? mocks.runApart(runTest, () => task.result?.state !== 'skip') : runTest(),
    )
  }
}
