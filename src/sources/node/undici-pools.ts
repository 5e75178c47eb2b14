import type { EventEmitter } from 'node:events'
import { applyAll, patch, type Undo } from '../../engine/runtime/patch.ts'
import { hiddenField } from './hidden-field.ts'

/** Each entry is one request. */
interface PoolQueue {
  push(this: PoolQueue, entry: object): void
  shift(this: PoolQueue): object | null
}

export interface QueueWatcher {
  /** `ahead` is given for an entry that was found waiting: the request that holds its connection. */
  entered(entry: object, ahead?: object): void
  /** Unless the pool is being destroyed, its request is created next. */
  left(entry: object): void
}

const RELAYED_EVENTS = ['disconnect', 'connect', 'connectionError']

/** One for each copy of undici that has been met, so that the next attachment watches it from the start. */
const queuePrototypes = new Set<PoolQueue>()
const seenEntries = new WeakSet<object>()

/**
 * A pool whose connections are all busy keeps further requests in a queue, of which no diagnostics channel tells.
 * They would leave it in the context of some other request, and perhaps after a `close()`.
 */
export class UndiciPools {
  readonly #watcher: QueueWatcher
  readonly #clients = new WeakSet<object>()
  readonly #patched = new Map<PoolQueue, { readonly original: PoolQueue; readonly undo: Undo }>()

  constructor(watcher: QueueWatcher) {
    this.#watcher = watcher
  }

  watch(): Undo {
    for (const prototype of queuePrototypes) this.#patch(prototype)
    return () => this.#patched.forEach(({ undo }) => undo())
  }

  /** Only a connected socket or session leads to its pool, so some requests may be waiting by then. */
  meet(connection: object): void {
    const client = clientOf(connection)
    if (!client || this.#clients.has(client)) return
    this.#clients.add(client)
    const ahead = hiddenField<object[]>(client, 'queue')?.at(-1)
    for (const pool of poolsAbove(client)) this.#adopt(hiddenField<PoolQueue>(pool, 'queue'), ahead)
  }

  #adopt(queue: PoolQueue | undefined, ahead: object | undefined): void {
    if (!queue || Array.isArray(queue)) return
    const prototype = Object.getPrototypeOf(queue) as PoolQueue
    queuePrototypes.add(prototype)
    const { push, shift } = this.#patched.get(prototype)?.original ?? this.#patch(prototype)
    const entries: object[] = []
    for (let entry = shift.call(queue); entry; entry = shift.call(queue)) entries.push(entry)
    for (const entry of entries) {
      push.call(queue, entry)
      this.#note(entry, ahead)
    }
  }

  #note(entry: object, ahead?: object): void {
    if (!seenEntries.has(entry)) this.#watcher.entered(entry, ahead)
    seenEntries.add(entry)
  }

  #patch(prototype: PoolQueue): PoolQueue {
    const original: PoolQueue = { push: prototype.push, shift: prototype.shift }
    const watcher = this.#watcher
    const note = (entry: object): void => this.#note(entry)
    const undo = applyAll([
      () =>
        patch(prototype, 'push', function (this: PoolQueue, entry: object): void {
          note(entry)
          original.push.call(this, entry)
        }),
      () =>
        patch(prototype, 'shift', function (this: PoolQueue): object | null {
          const entry = original.shift.call(this)
          if (entry) watcher.left(entry)
          return entry
        }),
    ])
    this.#patched.set(prototype, { original, undo })
    return original
  }
}

/** The request that undici writes next, if the connection is undici's. */
export function nextRequestOn(connection: object): object | undefined {
  const client = clientOf(connection)
  return hiddenField<object[]>(client, 'queue')?.[hiddenField<number>(client, 'pending index') ?? 0]
}

function clientOf(connection: object): EventEmitter | undefined {
  return hiddenField(connection, 'client') ?? hiddenField(hiddenField<object>(connection, 'http2Session'), 'client')
}

/** The client's pool, and the `BalancedPool` that this belongs to. Each marks its members. */
function poolsAbove(client: EventEmitter): EventEmitter[] {
  const pool = hiddenField(client, 'needDrain') === undefined ? undefined : ownerOf(client, 1)
  const balancer = pool && hiddenField(pool, 'kWeight') !== undefined ? ownerOf(pool, 2) : undefined
  return [pool, balancer].filter((one) => !!one)
}

/**
 * A member holds no reference to its pool, only listeners that repeat its events there. One is called, unheard.
 * The pool adds `listeners` for each event, so where there are more, the first may be the user's.
 */
function ownerOf(member: EventEmitter, listeners: number): EventEmitter | undefined {
  const event = RELAYED_EVENTS.find((name) => member.listenerCount(name) === listeners)
  if (event === undefined) return undefined
  let dispatcherPrototype: object = member
  while (!Object.hasOwn(Object.getPrototypeOf(dispatcherPrototype) as object, 'emit')) {
    dispatcherPrototype = Object.getPrototypeOf(dispatcherPrototype) as object
  }
  const emitters: EventEmitter[] = []
  const undo = patch(dispatcherPrototype, 'emit', function (this: EventEmitter): void {
    emitters.push(this)
  })
  try {
    member.listeners(event)[0]?.call(member, undefined, [])
  } finally {
    undo()
  }
  return emitters[0]
}
