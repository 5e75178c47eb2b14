import { joinSinks, tapStream } from './http/body-tap.ts'
import { hasDocument } from './http/cookie-jar.ts'
import { type Handling, joinWatchers } from './decision.ts'
import { headerValue } from './http/headers.ts'
import { JournalRecord } from './journal/record.ts'
import { LedgerError } from './rules/ledger.ts'
import { isBypassed } from './http/markers.ts'
import { type MaybePromise, runSteps, settle, type Steps } from './runtime/maybe-async.ts'
import { findNearMisses, loadBodyToExplain, type NearMiss } from './misses/near-miss.ts'
import {
  type BodySink,
  failWith,
  isStreamed,
  type Outcome,
  PASSTHROUGH,
  type PassthroughWatcher,
  type ResponseHead,
  type ResponseOutcome,
} from './outcome.ts'
import type { IncomingRequest } from './http/request.ts'
import { Resolution, runFinishers } from './resolution.ts'
import { respondWithException } from './replies/resolver.ts'
import type { Rule } from './rules/rule.ts'
import { logThrown } from './runtime/log-thrown.ts'
import type { Scope } from './scope.ts'
import type { MatchSettings, Params } from './url/pattern.ts'

/** A request that no rule answered. */
export interface Miss {
  readonly request: IncomingRequest
  readonly scope: Scope
  /** The first rule that matched and then gave no answer. */
  readonly declinedBy?: Rule
  /** Costs time linear in the number of rules, so ask only when the answer will be shown. */
  nearMisses(): MaybePromise<NearMiss[]>
  /** The listener deals with the request itself, as a proxy does, so the journal calls it a passthrough. */
  excuse(): void
}

export interface ExchangeSettings extends MatchSettings {
  /** Replays mocked cookies. The default is to do so where there is a `document`. */
  readonly cookieJar?: boolean
  /**
   * What to do about a miss. Nothing lets the request go out as `unhandled`. A passthrough excuses it, so
   * that `verify()` does not count it. Any other outcome, or a throw, stops it.
   */
  readonly onMiss?: (miss: Miss) => MaybePromise<Outcome | undefined>
}

/** One request in one scope, from its arrival to its last byte: the rules, the journal and the events. */
export class Exchange extends Resolution implements Handling {
  declare readonly settings: ExchangeSettings
  readonly #record: JournalRecord
  readonly #replaysCookies: boolean
  #missed = false

  constructor(request: IncomingRequest, scope: Scope, settings: ExchangeSettings) {
    super(request, scope, settings)
    this.#replaysCookies = settings.cookieJar ?? hasDocument()
    if (this.#replaysCookies) scope.cookieJar.addTo(request)
    this.#record = new JournalRecord(request, scope)
  }

  *answer(): Steps<Outcome | undefined> {
    const { request, scope } = this
    try {
      scope.lifecycle.started(request)
      if (isBypassed(request)) return PASSTHROUGH
      const outcome = yield* this.steps()
      if (outcome) scope.lifecycle.matched(request, this.rule as Rule)
      return outcome
    } catch (error) {
      return this.#recover(error)
    }
  }

  *miss(): Steps<Outcome | undefined> {
    const { request, scope } = this
    this.#noteMiss()
    const declinedBy = [...(this.setbacks ?? [])].find(([, { reason }]) => reason === 'declined')?.[0]
    try {
      if (declinedBy) scope.lifecycle.matched(request, declinedBy)
      else scope.lifecycle.missed(request)
    } catch (error) {
      return this.#recover(error)
    }
    const nearMisses = (): MaybePromise<NearMiss[]> => runSteps(this.#explain())
    const excuse = (): void => void (this.#record.outcome = 'passthrough')
    try {
      const verdict = yield* settle(this.settings.onMiss?.({ request, scope, declinedBy, nearMisses, excuse }))
      if (verdict?.type !== 'passthrough') return verdict
      excuse()
      return undefined
    } catch (error) {
      return failWith(error)
    }
  }

  conclude(outcome: Outcome): Outcome {
    const record = this.#record
    // Another listener stopped the request before this one was told of the miss.
    if (!this.#missed && !this.rule && !record.error && !isBypassed(this.request)) this.#noteMiss()
    if (!this.#missed) record.outcome = verdictOn(outcome)
    record.enter()
    // As in MSW, there is no `request:end` after a throw or a refused miss.
    if (!record.error && !(this.#missed && outcome.type !== 'passthrough')) this.scope.lifecycle.ended(this.request)

    if (outcome.type === 'response') return this.#watchResponse(outcome)
    if (outcome.type === 'passthrough') {
      return {
        type: 'passthrough',
        watcher: joinWatchers([this.#watchPassthrough(), ...(outcome.watcher ? [outcome.watcher] : [])]),
      }
    }
    if (outcome.type === 'fault') record.fault = outcome.kind
    else record.noteResponse({ status: 101, headers: [] })
    this.#finish()
    return outcome
  }

  withdraw(): void {
    this.#record.withdraw()
    this.scope.lifecycle.ended(this.request)
    this.#runFinishers()
  }

  protected override claimed(rule: Rule, params: Params): void {
    this.#record.rule = rule
    this.#record.params = params
    this.#record.enter()
  }

  #noteMiss(): void {
    const { setbacks, settings } = this
    this.#missed = true
    this.#record.noteMiss(explainerOf(this.scope, setbacks, settings))
  }

  *#explain(): Steps<NearMiss[]> {
    yield* loadBodyToExplain(this.request, this.scope.journal.options.maxBodyBytes)
    return explainerOf(this.scope, this.setbacks, this.settings)(this.request)
  }

  #recover(error: unknown): Outcome {
    const { request, rule } = this
    this.#record.error = { thrown: error }
    if (error instanceof LedgerError) return error.outcome
    // The client broke off its own body, or it was refused for its size: the handler is not at fault.
    if (request.body?.failure && request.body.failure.error === error) return failWith(error)
    this.scope.lifecycle.threw(request, error)
    if (rule?.recover) return rule.recover(error, request)
    const site = rule?.declaredAt?.()
    const culprit = rule ? `The handler ${rule.label}${site ? ` (${site})` : ''}` : 'A life-cycle listener'
    logThrown(`${culprit} threw while it handled ${request.method} ${request.url}. The client gets a 500.`, error)
    return respondWithException(error)
  }

  #watchResponse(outcome: ResponseOutcome): ResponseOutcome {
    const { response } = outcome
    const { body } = response
    if (this.#replaysCookies) this.scope.cookieJar.takeFrom(this.request, response.headers)
    if (isStreamed(body)) {
      return {
        ...outcome,
        response: { ...response, ready: undefined, body: tapStream(body, this.#sinkFor('mocked', response)) },
      }
    }
    this.#record.noteResponse(response, body)
    this.scope.lifecycle.responded('mocked', this.request, response, body)
    this.#finish()
    return outcome
  }

  #watchPassthrough(): PassthroughWatcher {
    return {
      respond: (head, decoded) => this.#sinkFor('bypass', head, decoded),
      fail: (error): void => {
        this.#record.error = { thrown: error }
        this.#finish()
      },
    }
  }

  #sinkFor(kind: 'mocked' | 'bypass', head: ResponseHead, decoded?: boolean): BodySink {
    const kept = this.#record.noteStreamedResponse(head, decoded)
    const announced = this.scope.lifecycle.respondedWithStream(kind, this.request, head)
    // An event stream may never end, so those who wait for the request are told at its head.
    if (headerValue(head.headers, 'content-type')?.startsWith('text/event-stream')) this.#record.finish()
    const finish = (): void => this.#finish()
    return joinSinks([kept, ...(announced ? [announced] : []), { write(): void {}, end: finish, fail: finish }])
  }

  #finish(): void {
    this.#record.finish()
    this.#runFinishers()
  }

  #runFinishers(): void {
    if (this.finishers) void runFinishers(this.finishers)
  }
}

function verdictOn(outcome: Outcome): JournalRecord['outcome'] {
  if (outcome.type === 'response') return outcome.broken ? 'fault' : 'mocked'
  return outcome.type === 'upgrade' ? 'mocked' : outcome.type
}

/** Made apart from the exchange, so that a journal entry does not keep the request and its whole body alive. */
function explainerOf(
  scope: Scope,
  setbacks: Resolution['setbacks'],
  settings: MatchSettings,
): (request: IncomingRequest) => NearMiss[] {
  const layers = scope.layers()
  return (request) => findNearMisses(layers, request, settings, setbacks ?? new Map())
}
