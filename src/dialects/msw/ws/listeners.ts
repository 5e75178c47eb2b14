import { createEvent } from '../../../engine/transport/dom-events.ts'
import { isPromise } from '../../../engine/runtime/maybe-async.ts'

interface Subscription {
  readonly type: string
  readonly listener: unknown
  readonly once: boolean
  readonly group: number
}

/**
 * The listeners of one side of a connection. An `EventTarget` will not do: `stopPropagation()` has to stop
 * at the next handler, and a listener that throws must not end the process.
 */
export class Listeners {
  #subscriptions: readonly Subscription[] = []
  #group = 0
  readonly #onError: (error: unknown) => void

  constructor(onError: (error: unknown) => void) {
    this.#onError = onError
  }

  /** Listeners that are added from now on belong to another handler. */
  nextGroup(): void {
    this.#group++
  }

  add(type: string, listener: unknown, options?: AddEventListenerOptions | boolean): void {
    const { once = false, signal } = typeof options === 'object' ? options : {}
    if (signal?.aborted || this.#subscriptions.some((other) => other.type === type && other.listener === listener))
      return
    this.#subscriptions = [...this.#subscriptions, { type, listener, once, group: this.#group }]
    signal?.addEventListener('abort', () => this.remove(type, listener), { once: true })
  }

  remove(type: string, listener: unknown): void {
    this.#subscriptions = this.#subscriptions.filter((other) => other.type !== type || other.listener !== listener)
  }

  /** Whether what follows by default may go ahead. */
  emit(kind: string, type: string, fields: object, target?: object): boolean {
    const subscriptions = this.#subscriptions.filter((subscription) => subscription.type === type)
    if (subscriptions.length === 0) return true
    let [group, lastGroup, prevented] = [0, Infinity, false]
    const event = createEvent(kind, type, { ...fields, cancelable: true })
    const shown = (value: unknown): PropertyDescriptor => ({ value, configurable: true, writable: true })
    Object.defineProperties(event, {
      target: shown(target),
      currentTarget: shown(target),
      defaultPrevented: { get: () => prevented },
      preventDefault: shown(() => void (prevented = true)),
      stopPropagation: shown(() => void (lastGroup = Math.min(lastGroup, group))),
      stopImmediatePropagation: shown(() => void (lastGroup = -1)),
    })
    for (const subscription of subscriptions) {
      group = subscription.group
      if (group > lastGroup) break
      if (!this.#subscriptions.includes(subscription)) continue
      const listener = subscription.listener as EventListenerOrEventListenerObject
      if (subscription.once) this.remove(type, listener)
      guard(
        () => ('handleEvent' in listener ? listener.handleEvent(event) : listener.call(target, event)),
        this.#onError,
      )
    }
    return !prevented
  }
}

/** Calls user code, and reports a throw or a rejection. */
export function guard(action: () => unknown, onError: (error: unknown) => void): void {
  try {
    const result = action()
    if (isPromise(result)) result.then(undefined, onError)
  } catch (error) {
    onError(error)
  }
}
