import type { IncomingRequest } from '../http/request.ts'
import { onAbort } from '../runtime/on-abort.ts'

type Timer = ReturnType<typeof setTimeout>

const pending = /* @__PURE__ */ new Set<Timer>()
let requestInHand: IncomingRequest | undefined

/** A wait that the user asked for, so it runs on the global timer and a fake clock governs it. */
export function wait(milliseconds: number): Promise<void> {
  const signal = requestInHand?.signal
  return new Promise((resolve) => {
    const timer = setTimeout(() => {
      pending.delete(timer)
      stopWatching?.()
      resolve()
    }, milliseconds)
    pending.add(timer)
    // Once the client has given up, the wait alone should not keep the process alive.
    const stopWatching = signal && onAbort(signal, () => (timer as Partial<NodeJS.Timeout>).unref?.())
  })
}

/** Ties the waits that `work` starts before its first `await` to this request. */
export function onBehalfOf<Result>(request: IncomingRequest, work: () => Result): Result {
  const outer = requestInHand
  requestInHand = request
  try {
    return work()
  } finally {
    requestInHand = outer
  }
}

/** Whatever is waiting never resumes, so a resolver of the last story cannot touch the next one. */
export function cancelPendingDelays(): void {
  for (const timer of pending) clearTimeout(timer)
  pending.clear()
}
