import type { Clock, Config } from '@sinonjs/fake-timers'
import { kindOf } from '../match/kind.ts'
import type { Members, Platform } from './context.ts'
import { defineHidden, DISPOSE } from './intrinsics.ts'
import type { SinonFakeTimers } from './types/sandbox.ts'

interface Installer {
  install(config: Config): Clock
}

export interface FakeTimersLibrary extends Installer {
  withGlobal(global: never): Installer
}

const TIMER_NAMES = [
  'setTimeout',
  'clearTimeout',
  'setInterval',
  'clearInterval',
  'Date',
  'setImmediate',
  'clearImmediate',
  'performance',
  'queueMicrotask',
  'requestAnimationFrame',
  'cancelAnimationFrame',
  'requestIdleCallback',
  'cancelIdleCallback',
]

const globals = globalThis as unknown as Members

/** The real timers, taken before a test can fake them. */
export const timers: Members = Object.fromEntries(
  TIMER_NAMES.filter((name) => globals[name]).map((name) => [name, globals[name]]),
)

let library: FakeTimersLibrary | undefined

export function installClock(platform: Platform, startOrConfig: unknown = 0): SinonFakeTimers {
  const isStart = typeof startOrConfig === 'number' || kindOf(startOrConfig) === 'Date'
  if (!isStart && (typeof startOrConfig !== 'object' || startOrConfig === null)) {
    throw new TypeError('useFakeTimers expected epoch or config object. See https://github.com/sinonjs/sinon')
  }
  const { global, ...config } = (isStart ? { now: startOrConfig } : startOrConfig) as Config & { global?: never }
  library ??= withRealTimers(platform.loadFakeTimers)
  const clock = (global ? library.withGlobal(global) : library).install(config) as SinonFakeTimers
  clock.restore = clock.uninstall
  defineHidden(clock, DISPOSE, () => clock.restore())
  return clock
}

/** The library takes the timers that it finds when it loads for the real ones, and by then a test may have stubbed some. */
function withRealTimers<Result>(action: () => Result): Result {
  const swapped = Object.keys(timers)
    .filter((name) => globals[name] !== timers[name])
    .map((name) => [name, globals[name]] as const)
  for (const [name] of swapped) Reflect.set(globals, name, timers[name])
  try {
    return action()
  } finally {
    for (const [name, stubbed] of swapped) Reflect.set(globals, name, stubbed)
  }
}
