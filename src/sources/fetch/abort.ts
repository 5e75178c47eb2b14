import { domException } from '../../engine/transport/dom-events.ts'
import { onAbort } from '../../engine/runtime/on-abort.ts'
import { web } from '../../engine/runtime/platform.ts'

/** Older DOMs give a signal no `reason`. */
export function reasonOf(signal: AbortSignal): unknown {
  return signal.reason === undefined ? domException('AbortError', 'This operation was aborted') : signal.reason
}

export function throwIfAborted(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw reasonOf(signal)
}

/** Settles as `pending` does, unless the signal aborts first. A value that comes too late goes to `discard`. */
export function unlessAborted<Value>(
  pending: Promise<Value>,
  signal: AbortSignal | undefined,
  discard?: (value: Value) => void,
): Promise<Value> {
  if (!signal) return pending
  return new Promise((resolve, reject) => {
    const stopWatching = onAbort(signal, () => reject(reasonOf(signal)))
    if (signal.aborted) reject(reasonOf(signal))
    pending
      .then((value) => (signal.aborted ? discard?.(value) : resolve(value)), reject)
      .finally(stopWatching)
      .catch(reject)
  })
}

/** A signal that the platform's own `fetch` and `Request` accept, in place of a DOM emulator's. */
export function toPlatformSignal(signal: AbortSignal | null | undefined): AbortSignal | null | undefined {
  if (!signal || signal instanceof web.AbortSignal) return signal
  const foreign = signal as AbortSignal
  const controller = new web.AbortController()
  const abort = (): void => controller.abort(reasonOf(foreign))
  if (foreign.aborted) abort()
  else onAbort(foreign, abort)
  return controller.signal
}
