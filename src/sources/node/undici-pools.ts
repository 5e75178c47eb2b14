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

const RELAYED_EVENTS = ['connect', 'disconnect', 'connectionError']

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
    const queue = hiddenField<PoolQueue>(poolOf(client), 'queue')
    if (!queue || Array.isArray(queue)) return
    const prototype = Object.getPrototypeOf(queue) as PoolQueue
    queuePrototypes.add(prototype)
    const { push, shift } = this.#patched.get(prototype)?.original ?? this.#patch(prototype)
    const entries: object[] = []
    for (let entry = shift.call(queue); entry; entry = shift.call(queue)) entries.push(entry)
    const ahead = hiddenField<object[]>(client, 'queue')?.at(-1)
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

/** A client holds no reference to its pool, only listeners that repeat its events there. One is called, unheard. */
function poolOf(client: EventEmitter): object | undefined {
  // A pool sets this on a client the first time that it is busy.
  if (hiddenField(client, 'needDrain') === undefined) return undefined
  const event = RELAYED_EVENTS.find((name) => client.listenerCount(name) === 1)
  if (event === undefined) return undefined
  let dispatcherPrototype: object = client
  while (!Object.hasOwn(dispatcherPrototype, 'closed') && 'closed' in dispatcherPrototype) {
    dispatcherPrototype = Object.getPrototypeOf(dispatcherPrototype) as object
  }
  const emitters: object[] = []
  const undo = patch(dispatcherPrototype, 'emit', function (this: object): void {
    emitters.push(this)
  })
  try {
    client.listeners(event)[0]?.call(client, undefined, [])
  } finally {
    undo()
  }
  return emitters[0]
}
