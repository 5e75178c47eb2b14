import { builtinModule, web } from './platform.ts'

/** The longest wait that a timer can hold, in milliseconds. A longer one fires at once. */
export const LONGEST_DELAY = 2_147_483_647

// Taken at load, before a test can fake them.
const { setTimeout: startTimer, clearTimeout: stopTimer } = builtinModule<typeof globalThis>('timers') ?? web
const clock = web.performance as Performance | undefined
const elapsed: () => number = clock ? clock.now.bind(clock) : Date.now
const epoch = clock?.timeOrigin ?? (clock ? Date.now() - elapsed() : 0)

/** Milliseconds since 1970, with a fraction, whatever a fake clock says. */
export function realNow(): number {
  return epoch + elapsed()
}

/** A timeout that no fake clock can stop, of at most `LONGEST_DELAY`. Returns its cancellation. */
export function realTimeout(callback: () => void, milliseconds: number): () => void {
  const timer = startTimer(callback, Math.min(milliseconds, LONGEST_DELAY))
  return () => stopTimer(timer)
}

export function realSleep(milliseconds: number): Promise<void> {
  return new Promise((resolve) => realTimeout(resolve, milliseconds))
}
