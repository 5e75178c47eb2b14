import { createRequire } from 'node:module'
import { inspect } from 'node:util'
import type { FakeTimersLibrary } from '../../doubles/clock.ts'
import type { Platform } from '../../doubles/context.ts'

// Taken at load, before a test can fake it.
const { nextTick } = process

export const platform: Platform = {
  inspect: (value) => inspect(value),
  useColors: () => Boolean(process.stdout?.isTTY && process.stdout.hasColors()),
  defer: (callback) => nextTick(callback),
  warn: (message) => process.emitWarning(message),
  loadFakeTimers: () => createRequire(import.meta.url)('@sinonjs/fake-timers') as FakeTimersLibrary,
}
