import { LONGEST_DELAY, realTimeout } from '../runtime/real-time.ts'

/**
 * Keeps the process alive while requests are pending, as their sockets would. Without it a process whose
 * only timer is an `AbortSignal.timeout` would exit in the middle of a request.
 */
export class ProcessHold {
  #pending = 0
  #closed = false
  #stopTimer: (() => void) | undefined

  /** Gives the release, which may be called more than once. */
  take(): () => void {
    if (this.#pending++ === 0 && !this.#closed) this.#stopTimer = realTimeout(() => {}, LONGEST_DELAY)
    let released = false
    return () => {
      if (!released && --this.#pending === 0) this.#stopTimer?.()
      released = true
    }
  }

  /** Lets the process go for good, whatever is pending. */
  close(): void {
    this.#closed = true
    this.#stopTimer?.()
  }
}
