type Listener<Arguments extends unknown[]> = (...parameters: Arguments) => unknown

/** The listening side of an emitter, as `network.events` shows it. Its methods work when detached. */
export interface Events<EventMap extends Record<keyof EventMap, unknown[]>> {
  readonly on: <Name extends keyof EventMap>(
    name: Name,
    listener: Listener<EventMap[Name]>,
    options?: { once?: boolean; signal?: AbortSignal },
  ) => Events<EventMap>
  readonly once: <Name extends keyof EventMap>(name: Name, listener: Listener<EventMap[Name]>) => Events<EventMap>
  readonly removeListener: <Name extends keyof EventMap>(
    name: Name,
    listener: Listener<EventMap[Name]>,
  ) => Events<EventMap>
  readonly removeAllListeners: (name?: keyof EventMap) => Events<EventMap>
}

interface Subscription {
  readonly listener: unknown
  readonly once: boolean
}

export class Emitter<EventMap extends Record<keyof EventMap, unknown[]>> {
  /** Lists are replaced, not changed, so that an emit in progress keeps its own. */
  readonly #subscriptions = new Map<keyof EventMap, readonly Subscription[]>()

  readonly events: Events<EventMap> = {
    on: (name, listener, { once = false, signal } = {}) => {
      if (signal?.aborted) return this.events
      this.#subscriptions.set(name, [...(this.#subscriptions.get(name) ?? []), { listener, once }])
      signal?.addEventListener('abort', () => this.events.removeListener(name, listener), { once: true })
      return this.events
    },
    once: (name, listener) => this.events.on(name, listener, { once: true }),
    removeListener: (name, listener) => {
      const rest = this.#subscriptions.get(name)?.filter((subscription) => subscription.listener !== listener)
      if (rest?.length) this.#subscriptions.set(name, rest)
      else this.#subscriptions.delete(name)
      return this.events
    },
    removeAllListeners: (name) => {
      if (name === undefined) this.#subscriptions.clear()
      else this.#subscriptions.delete(name)
      return this.events
    },
  }

  isHeard(name: keyof EventMap): boolean {
    return this.#subscriptions.size > 0 && this.#subscriptions.has(name)
  }

  emit<Name extends keyof EventMap>(name: Name, ...parameters: EventMap[Name]): void {
    for (const subscription of this.#subscriptions.get(name) ?? []) {
      const listener = subscription.listener as Listener<EventMap[Name]>
      if (subscription.once) this.events.removeListener(name, listener)
      listener(...parameters)
    }
  }
}
