type Listener<Arguments extends unknown[]> = (...parameters: Arguments) => unknown

type ArgumentsOf<EventMap, Name> = Extract<Name extends keyof EventMap ? EventMap[Name] : never, unknown[]>

/** A listener of `'*'` hears every event. */
type ListenerOf<EventMap, Name> = Listener<
  Name extends '*' ? [event: ArgumentsOf<EventMap, keyof EventMap>[0]] : ArgumentsOf<EventMap, Name>
>

/** The listening side of an emitter, as `network.events` shows it. Its methods work when detached. */
export interface Events<EventMap extends Record<keyof EventMap, unknown[]>> {
  readonly on: <Name extends keyof EventMap | '*'>(
    name: Name,
    listener: ListenerOf<EventMap, Name>,
    options?: { once?: boolean; signal?: AbortSignal },
  ) => Events<EventMap>
  readonly once: <Name extends keyof EventMap | '*'>(
    name: Name,
    listener: ListenerOf<EventMap, Name>,
  ) => Events<EventMap>
  readonly removeListener: <Name extends keyof EventMap | '*'>(
    name: Name,
    listener: ListenerOf<EventMap, Name>,
  ) => Events<EventMap>
  readonly removeAllListeners: (name?: keyof EventMap | '*') => Events<EventMap>
}

interface Subscription {
  readonly listener: Listener<never>
  readonly once: boolean
}

export class Emitter<EventMap extends Record<keyof EventMap, unknown[]>> {
  /** Lists are replaced, not changed, so that an emit in progress keeps its own. */
  readonly #subscriptions = new Map<keyof EventMap | '*', readonly Subscription[]>()

  readonly events: Events<EventMap> = {
    on: (name, listener, { once = false, signal } = {}) => {
      if (typeof listener !== 'function') {
        throw new TypeError(
          `[mockloom] The listener of ${String(name)} is no function. Write \`on(name, (event) => {})\`.`,
        )
      }
      if (signal?.aborted) return this.events
      const subscription = { listener, once }
      this.#subscriptions.set(name, [...(this.#subscriptions.get(name) ?? []), subscription])
      signal?.addEventListener('abort', () => this.#remove(name, subscription), { once: true })
      return this.events
    },
    once: (name, listener) => this.events.on(name, listener, { once: true }),
    removeListener: (name, listener) => {
      this.#remove(
        name,
        this.#subscriptions.get(name)?.findLast((subscription) => subscription.listener === listener),
      )
      return this.events
    },
    removeAllListeners: (name) => {
      if (name === undefined) this.#subscriptions.clear()
      else this.#subscriptions.delete(name)
      return this.events
    },
  }

  isHeard(name: keyof EventMap): boolean {
    return this.#subscriptions.size > 0 && (this.#subscriptions.has(name) || this.#subscriptions.has('*'))
  }

  emit<Name extends keyof EventMap>(name: Name, ...parameters: EventMap[Name]): void {
    this.emitTo(() => true, name, parameters)
  }

  /** Calls only the listeners that `accepts` picks by the number of parameters that they declare. */
  emitTo<Name extends keyof EventMap>(
    accepts: (arity: number) => boolean,
    name: Name,
    parameters: EventMap[Name],
  ): void {
    for (const listener of this.listenersOf(name, accepts)) Reflect.apply(listener, undefined, parameters)
  }

  /** For a caller that waits between listeners. One that listens once is removed as it is given. */
  *listenersOf(name: keyof EventMap, accepts?: (arity: number) => boolean): Generator<Listener<never>> {
    for (const key of [name, '*'] as const) {
      for (const subscription of this.#subscriptions.get(key) ?? []) {
        const { listener, once } = subscription
        if (accepts?.(listener.length) === false) continue
        if (once) this.#remove(key, subscription)
        yield listener
      }
    }
  }

  #remove(name: keyof EventMap | '*', removed: Subscription | undefined): void {
    const rest = this.#subscriptions.get(name)?.filter((subscription) => subscription !== removed)
    if (rest?.length) this.#subscriptions.set(name, rest)
    else this.#subscriptions.delete(name)
  }
}
