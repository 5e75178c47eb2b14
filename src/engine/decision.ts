import { joinSinks } from './http/body-tap.ts'
import { type MaybePromise, runSteps, type Steps } from './runtime/maybe-async.ts'
import { failWith, type Outcome, PASSTHROUGH, type PassthroughWatcher } from './outcome.ts'
import type { IncomingRequest } from './http/request.ts'

/** One listener's dealings with one request. It ends with `conclude` or `withdraw`. */
export interface Handling {
  /** The listener's answer, or nothing when it has none. */
  answer(): Steps<Outcome | undefined>
  /** Nobody answered. Gives what the listener wants instead of a passthrough, if anything. */
  miss(): Steps<Outcome | undefined>
  /** Notes the outcome, and gives it back with whatever watches its body. */
  conclude(outcome: Outcome): Outcome
  /** Another listener answered. */
  withdraw(): void
}

export interface Listener {
  /** Nothing when the request is none of its business. */
  open(request: IncomingRequest): Handling | undefined
}

/** The first answer wins. A request that nobody answers goes out only if no listener objects. */
export function decideAmong(listeners: readonly Listener[], request: IncomingRequest): MaybePromise<Outcome> {
  return runSteps(decisionSteps(listeners, request))
}

function* decisionSteps(listeners: readonly Listener[], request: IncomingRequest): Steps<Outcome> {
  const unanswered: Handling[] = []
  try {
    for (const listener of listeners) {
      const handling = listener.open(request)
      if (!handling) continue
      const outcome = yield* handling.answer()
      if (outcome) {
        for (const other of unanswered) other.withdraw()
        return handling.conclude(outcome)
      }
      unanswered.push(handling)
    }
    let objection: Outcome | undefined
    for (const handling of unanswered) objection ??= yield* handling.miss()
    if (objection) return unanswered.reduce((outcome, handling) => handling.conclude(outcome), objection)
    return passThrough(unanswered)
  } catch (error) {
    return failWith(error)
  }
}

function passThrough(handlings: readonly Handling[]): Outcome {
  const watchers = handlings.flatMap((handling): PassthroughWatcher[] => {
    const outcome = handling.conclude(PASSTHROUGH)
    return outcome.type === 'passthrough' && outcome.watcher ? [outcome.watcher] : []
  })
  return { type: 'passthrough', watcher: joinWatchers(watchers) }
}

export function joinWatchers(watchers: readonly PassthroughWatcher[]): PassthroughWatcher | undefined {
  if (watchers.length <= 1) return watchers[0]
  return {
    respond: (head, decoded) => joinSinks(watchers.map((watcher) => watcher.respond(head, decoded))),
    fail: (error) => watchers.forEach((watcher) => watcher.fail(error)),
  }
}
