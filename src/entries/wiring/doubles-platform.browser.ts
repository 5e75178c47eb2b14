import * as fakeTimers from '@sinonjs/fake-timers'
import type { Platform } from '../../doubles/context.ts'
import { inspect } from '../../doubles/inspect.ts'

export const platform: Platform = {
  inspect,
  useColors: () => false,
  // As in Sinon, a fake clock holds these back in a browser.
  defer: (callback) => void setTimeout(callback, 0),
  warn: (message) => console.warn(message),
  loadFakeTimers: () => fakeTimers,
}
