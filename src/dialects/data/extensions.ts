import { tablesOf } from '../../data/database.ts'
import type { Key } from '../../data/lookup.ts'
import type { Table } from '../../data/table.ts'
import { transact } from '../../data/transaction.ts'
import { builtinModule } from '../../engine/runtime/platform.ts'
import type { Extension } from './collection/collection.ts'
import { persist, type PersistOptions } from './persist.ts'

export interface SyncOptions {
  /** Pairs the collection with its twin in other tabs. Unless stated, they pair by the order of their creation. */
  readonly key?: string
}

/** The rows that were written, and the keys of those that were deleted. */
interface Changes {
  readonly written: readonly (readonly [Key, unknown])[]
  readonly deleted: readonly Key[]
}

/** Has the version of `Changes` in it, so that tabs of different releases do not hear each other. */
const CHANNEL = 'mockloom.data.1'

const counts = { persisted: 0, synchronised: 0 }
const persisted = /* @__PURE__ */ new WeakSet<object>()

/** Keeps a collection over a reload. Without a `key`, it is known by its place among the persisted collections. */
export function persistExtension(options: Partial<PersistOptions> = {}): Extension {
  return {
    name: 'persist',
    extend(collection) {
      persisted.add(collection)
      persist(collection, { ...options, key: options.key ?? `mockloom.collection.${++counts.persisted}` })
    },
  }
}

/** Repeats a collection's changes in the origin's other tabs. It does nothing outside a browser. */
export function syncExtension(options: SyncOptions = {}): Extension {
  return {
    name: 'sync',
    extend(collection) {
      // Under jsdom the channel would be Node's, which reaches other test files and keeps the process alive.
      if (typeof BroadcastChannel !== 'function' || builtinModule('os')) return
      const channel = new BroadcastChannel(`${CHANNEL} ${options.key ?? ++counts.synchronised}`)
      const [table] = tablesOf('sync', collection).values()
      // The storage keeps a persisted collection in step, and each would report the other's writes as news.
      relayChanges(table as Table<unknown>, channel, () => !persisted.has(collection))
    },
  }
}

function relayChanges(table: Table<unknown>, channel: BroadcastChannel, isWanted: () => boolean): void {
  let known = new Map(table.contents())
  let isScheduled = false

  const send = (): void => {
    isScheduled = false
    const before = known
    known = new Map(table.contents())
    const written = [...known].filter(([key, row]) => before.get(key) !== row)
    const deleted = [...before.keys()].filter((key) => !known.has(key))
    try {
      if (written.length + deleted.length > 0) channel.postMessage({ written, deleted } satisfies Changes)
    } catch (error) {
      console.error('[mockloom] A change stays in this tab, since it holds a value that cannot be cloned.\n', error)
    }
  }
  table.watchers.add(() => {
    if (isScheduled || !isWanted()) return
    isScheduled = true
    void Promise.resolve().then(send)
  })
  channel.onmessage = ({ data: { written, deleted } }: MessageEvent<Changes>) => {
    transact(() => {
      for (const [key, row] of written) table.set(key, row)
      for (const key of deleted) table.delete(key)
    })
    known = new Map(table.contents())
  }
}
