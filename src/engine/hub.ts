import { decideAmong, type Listener } from './decision.ts'
import type { MaybePromise } from './runtime/maybe-async.ts'
import type { Outcome } from './outcome.ts'
import { applyAll, type Undo } from './runtime/patch.ts'
import type { IncomingRequest } from './http/request.ts'
import { sharedByCopies } from './runtime/shared.ts'

/** All that a source knows of the engine. It never throws and never rejects. */
export type Decide = (request: IncomingRequest) => MaybePromise<Outcome>

/** One transport, turned into requests and outcomes. */
export interface Source {
  /** Sources of one name are the same source, whichever copy of the package they come from. */
  readonly name: string
  /**
   * Gives nothing where the transport does not exist. `pin` gives a `decide` that asks those who are listening
   * now, for a request that is decided some time after it was made: a `close()` between the two must not let it out.
   */
  attach(decide: Decide, pin: () => Decide): Undo | undefined
}

interface Hub {
  /** Newest first. Replaced, not changed, so that a request in flight keeps its list. */
  listeners: readonly Listener[]
  readonly attached: Map<string, { users: number; readonly detach: Undo | undefined }>
}

const HUB: unique symbol = Symbol.for('mockloom.hub.1')

/** Starts asking `listener` about the requests of these sources, before all earlier listeners. */
export function joinHub(listener: Listener, sources: readonly Source[]): Undo {
  const hub = processHub()
  return applyAll([
    ...sources.map((source) => () => shareSource(hub, source)),
    () => {
      hub.listeners = [listener, ...hub.listeners]
      return () => {
        hub.listeners = hub.listeners.filter((other) => other !== listener)
      }
    },
  ])
}

/** Everything that is listening in this process, newest first. */
export function hubListeners(): readonly Listener[] {
  return processHub().listeners
}

function processHub(): Hub {
  return sharedByCopies<Hub>(HUB, () => ({ listeners: [], attached: new Map() }))
}

function shareSource(hub: Hub, source: Source): Undo {
  const { attached } = hub
  const pin =
    ({ listeners } = hub): Decide =>
    (request) =>
      decideAmong(listeners, request)
  const share = attached.get(source.name) ?? { users: 0, detach: source.attach((request) => pin()(request), pin) }
  attached.set(source.name, share)
  share.users++
  return () => {
    if (--share.users > 0) return
    attached.delete(source.name)
    share.detach?.()
  }
}
