import { timers } from './clock.ts'
import type { Callable, Members } from './context.ts'
import { createExpectation, failExpectation } from './expectation.ts'
import { promise } from './promise.ts'
import { createSandbox, type Environment } from './sandbox.ts'
import { sandboxedTest } from './sandboxed-test.ts'
import { addBehavior } from './stub.ts'
import type { SandboxConfig } from './types/sandbox.ts'
import { restoreObject } from './wrap.ts'

type Config = Partial<SandboxConfig> | null

/** The default sandbox, with the functions that belong to no sandbox. */
export function createSinon(environment: Environment): Members {
  const unsandboxed = { platform: environment.platform, snapshotArgs: false, nextCallId: 0 }
  const newSandbox = (config?: Config): Members => createSandbox(environment, config ?? undefined)
  return Object.assign(newSandbox(), {
    createSandbox: newSandbox,
    test: (test: Callable, config?: Config) => sandboxedTest(test, () => newSandbox(config)),
    expectation: { create: (name?: string) => createExpectation(unsandboxed, name), fail: failExpectation },
    restoreObject,
    addBehavior,
    promise,
    timers,
  })
}
