import { match } from '../match/match.ts'
import { createAssert } from './assert.ts'
import { installClock } from './clock.ts'
import type { Context, Members, Platform } from './context.ts'
import { createFactories, type Track } from './factories.ts'
import { createFakeFactory } from './fake.ts'
import { append, defineHidden, DISPOSE } from './intrinsics.ts'
import { createReplacers, type Replacement } from './replace.ts'
import { type Restorable, restoreAll } from './restorable.ts'
import type { SandboxConfig } from './types/sandbox.ts'

/** Lets the entry add what lives outside this layer, such as the fake server. */
export interface SandboxExtension {
  /** The names that `inject` copies, when the sandbox has them. */
  readonly injected: readonly string[]
  extend(sandbox: Members, track: Track, config: object): void
}

export interface Environment {
  readonly platform: Platform
  readonly extension: SandboxExtension
}

type Tracked = Restorable & Partial<Record<'reset' | 'resetHistory' | 'resetBehavior' | 'verify', () => unknown>>

const DEFAULT_LEAK_THRESHOLD = 10_000

const INJECTED = [
  'spy',
  'stub',
  'mock',
  'createStubInstance',
  'fake',
  'define',
  'replace',
  'replaceSetter',
  'replaceGetter',
  'clock',
  'match',
]

/** Its functions are closures, so that they can be taken off it: `const { stub, restore } = createSandbox()`. */
export function createSandbox({ platform, extension }: Environment, config: Partial<SandboxConfig> = {}): Members {
  const context: Context = { platform, snapshotArgs: config.snapshotArgs === true, nextCallId: 0 }
  let fakes: Tracked[] = []
  /** Fakes and replacements in one list, so that changes to one property are undone in reverse. */
  let changes: (Restorable | Replacement)[] = []
  let injectedKeys: string[] = []
  let warned = false

  const track: Track = (item) => {
    append(fakes, item)
    append(changes, item)
    if (!warned && fakes.length > (sandbox.leakThreshold as number)) {
      warned = true
      platform.warn(leakWarning(sandbox.leakThreshold as number))
    }
    return item
  }

  const callEach = (method: keyof Tracked): void => {
    for (const fake of fakes) fake[method]?.()
  }

  function verify(): void {
    const errors: unknown[] = []
    // Verifying a mock restores it, so all are verified before the first failure is thrown.
    for (const fake of fakes) {
      try {
        fake.verify?.()
      } catch (error) {
        append(errors, error)
      }
    }
    if (errors.length > 0) throw errors[0]
  }

  function restore(...args: unknown[]): void {
    if (args.length > 0) {
      throw new Error('sandbox.restore() does not take any parameters. Perhaps you meant stub.restore()')
    }
    const undone = changes
    fakes = []
    changes = []
    restoreAll(undone)
  }

  const { spy, stub, mock, createStubInstance } = createFactories(context, track)
  const { replace, replaceGetter, replaceSetter, define } = createReplacers({
    has: (object, key) => changes.some((change) => 'key' in change && change.key === key && change.object === object),
    add: (replacement) => append(changes, replacement),
  })

  const sandbox: Members = {
    leakThreshold: DEFAULT_LEAK_THRESHOLD,
    assert: createAssert(platform, config.assertOptions),
    match,
    spy,
    stub,
    mock,
    createStubInstance,
    fake: createFakeFactory(context, track),
    replace,
    replaceGetter,
    replaceSetter,
    define,
    useFakeTimers: (startOrConfig?: unknown) => (sandbox.clock = track(installClock(platform, startOrConfig))),
    getFakes: () => fakes,
    inject(target: Members): Members {
      for (const key of [...INJECTED, ...extension.injected]) if (sandbox[key]) target[key] = sandbox[key]
      return target
    },
    reset(): void {
      callEach('reset')
      callEach('resetHistory')
    },
    resetHistory(): void {
      // A clock has no history apart from its state, and Sinon winds it back.
      for (const fake of fakes) fake[fake.resetHistory ? 'resetHistory' : 'reset']?.()
    },
    resetBehavior: () => callEach('resetBehavior'),
    verify,
    verifyAndRestore(): void {
      try {
        verify()
      } finally {
        restore()
      }
    },
    restore,
    restoreContext(): void {
      for (const key of injectedKeys) delete (config.injectInto as Members)[key]
      injectedKeys = []
    },
  }
  defineHidden(sandbox, DISPOSE, () => restore())
  extension.extend(sandbox, track, config)
  if (config.useFakeTimers) {
    sandbox.clock = track(installClock(platform, config.useFakeTimers === true ? 0 : config.useFakeTimers))
  }
  if (config.properties) injectedKeys = injectProperties(sandbox, config.properties, config.injectInto as Members)
  return sandbox
}

/** Copies the named members to `target`, or lists them in `sandbox.args`. Gives the keys that it added. */
function injectProperties(sandbox: Members, names: readonly string[], target: Members | null | undefined): string[] {
  const offered = (sandbox.inject as (target: Members) => Members)({ sandbox })
  const added: string[] = []
  const args: unknown[] = []
  for (const name of names) {
    if (!offered[name]) continue
    if (target && !(name in target)) {
      target[name] = offered[name]
      added.push(name)
    } else args.push(offered[name])
  }
  sandbox.args = args
  return added
}

function leakWarning(threshold: number): string {
  return (
    `Sinon sandbox: The number of fakes in the sandbox has exceeded the leak threshold of ${threshold}. ` +
    'To avoid memory leaks, ensure you are restoring the sandbox after each test. ' +
    'To disable this warning, modify the leakThreshold property of your sandbox.'
  )
}
