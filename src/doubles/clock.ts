import type { Clock, Config } from '@sinonjs/fake-timers'
import { kindOf } from '../match/kind.ts'
import { captureCallSite, describeCallSite } from './call-site.ts'
import type { Callable, Members, Platform } from './context.ts'
import { apply, defineHidden, DISPOSE } from './intrinsics.ts'
import type { FakeClock } from './types/sandbox.ts'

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

export function installClock(platform: Platform, startOrConfig: unknown = 0): FakeClock {
  const isStart = typeof startOrConfig === 'number' || kindOf(startOrConfig) === 'Date'
  if (!isStart && (typeof startOrConfig !== 'object' || startOrConfig === null)) {
    throw new TypeError('useFakeTimers expected epoch or config object. See https://github.com/sinonjs/sinon')
  }
  const { global, ...config } = (isStart ? { now: startOrConfig } : startOrConfig) as Config & { global?: never }
  library ??= withRealTimers(platform.loadFakeTimers)
  const queues = jobQueuesOf(global ?? globals)
  const clock = (global ? library.withGlobal(global) : library).install(config) as FakeClock
  for (const queue of queues) keepRealForRuntime(clock, queue)
  clock.restore = clock.uninstall
  defineHidden(clock, DISPOSE, () => clock.restore())
  return clock
}

interface JobQueue {
  readonly holder: Members
  readonly name: 'nextTick' | 'queueMicrotask'
  readonly real: Callable
}

const RUNTIME_CODE = /[( ]node:|[\\/]node_modules[\\/]undici[\\/]/

/** Only Node has code of its own that goes through these. */
function jobQueuesOf(global: Members): JobQueue[] {
  const process = global.process as Members | undefined
  if (!process) return []
  return [
    { holder: process, name: 'nextTick', real: process.nextTick as Callable },
    { holder: global, name: 'queueMicrotask', real: global.queueMicrotask as Callable },
  ]
}

/**
 * Node's streams and sockets call the same `nextTick` and `queueMicrotask` as the test does. If those calls
 * were faked, no request would finish, and reading a `Response` would loop for ever.
 */
function keepRealForRuntime(clock: Members, { holder, name, real }: JobQueue): void {
  const installed = holder[name] as Callable
  if (installed === real) return
  const faked = clock[name] as Callable
  const route = (...args: unknown[]): unknown =>
    RUNTIME_CODE.test(describeCallSite(captureCallSite(installed)))
      ? apply(real, holder, args)
      : apply(faked, clock, args)
  // The library notes on its own function how to uninstall it.
  clock[name] = Object.assign(route, faked)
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
