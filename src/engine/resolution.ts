import type { Refusal } from './rules/ledger.ts'
import { logThrown } from './runtime/log-thrown.ts'
import { onAbort } from './runtime/on-abort.ts'
import { isPromise, type MaybePromise, runSteps, settle, type Steps } from './runtime/maybe-async.ts'
import type { Outcome } from './outcome.ts'
import type { IncomingRequest } from './http/request.ts'
import { byRank, type Candidate, NO_CANDIDATES } from './rules/rule-set.ts'
import { acceptsMethod, type Condition, type Rule, type RuleContext } from './rules/rule.ts'
import type { Scope } from './scope.ts'
import { type MatchSettings, type Params, urlSeenBy } from './url/pattern.ts'

/** Why a rule with the right method and URL did not answer. */
export type Setback =
  Refusal | { readonly reason: 'declined' } | { readonly reason: 'condition'; readonly condition: Condition }

/** The method and URL part of matching: the params, or nothing. */
export function matchAddress(rule: Rule, request: IncomingRequest, settings: MatchSettings): Params | undefined {
  if ((rule.protocol ?? 'http') !== request.protocol || !acceptsMethod(rule, request)) return undefined
  return rule.url ? rule.url.match(urlSeenBy(rule.url, request), settings) : {}
}

/** The first condition that the request fails. */
export function* findUnmetCondition(
  rule: Rule,
  request: IncomingRequest,
  params: Params,
): Steps<Condition | undefined> {
  for (const condition of rule.conditions ?? []) {
    if (condition.needsBody && request.body) yield* settle(request.body.load())
    const verdict = condition.test(request, params)
    if (!(isPromise(verdict) ? yield verdict : verdict)) return condition
  }
  return undefined
}

/** One request's way through a scope's rules. */
export class Resolution {
  readonly request: IncomingRequest
  readonly scope: Scope
  readonly settings: MatchSettings
  /** The rule that is being asked, or that answered or threw. */
  rule: Rule | undefined
  candidates: readonly Candidate[] = NO_CANDIDATES
  setbacks: Map<Rule, Setback> | undefined
  finishers: (() => unknown)[] | undefined

  constructor(request: IncomingRequest, scope: Scope, settings: MatchSettings) {
    this.request = request
    this.scope = scope
    this.settings = settings
  }

  /** The first rule's outcome, or nothing when none answers. */
  *steps(): Steps<Outcome | undefined> {
    const { request, scope, settings } = this
    for (const layer of scope.layers()) {
      let queue = layer.candidates(request)
      for (let index = 0; index < queue.length; index++) {
        const candidate = queue[index] as (typeof queue)[number]
        const { rule } = candidate
        if (!rule) {
          const key = yield* settle(request.derive(candidate.read))
          const keyed = key === undefined ? undefined : candidate.byValue.get(key)
          if (keyed) queue = [...queue.slice(0, index + 1), ...[...keyed, ...queue.slice(index + 1)].sort(byRank)]
          continue
        }
        const params = matchAddress(rule, request, settings)
        if (!params) continue
        this.rule = rule
        this.candidates = queue
        const result = yield* this.#ask(rule, params)
        if ('type' in result) return result
        ;(this.setbacks ??= new Map()).set(rule, result)
      }
    }
    this.rule = undefined
    return undefined
  }

  /** A rule has taken the request and is about to respond. */
  protected claimed(_rule: Rule, _params: Params): void {}

  *#ask(rule: Rule, params: Params): Steps<Outcome | Setback> {
    const { ledger } = this.scope
    if (rule.conditions) {
      const refusal = ledger.refusalOf(rule)
      if (refusal) return refusal
      const condition = yield* findUnmetCondition(rule, this.request, params)
      if (condition) return { reason: 'condition', condition }
    }
    const claim = ledger.claim(rule, this)
    const use = isPromise(claim) ? yield* settle(claim) : claim
    if (typeof use !== 'number') return use
    if (rule.whenSpent === 'remove' && use === rule.uses) this.scope.remove(rule.handler)
    this.claimed(rule, params)
    const answer = rule.respond(new Context(this, rule, params, use))
    return (isPromise(answer) ? yield* settle(answer) : answer) ?? { reason: 'declined' }
  }
}

/** Last in, first out, as resources are released. One that fails does not stop the others. */
export async function runFinishers(finishers: (() => unknown)[]): Promise<void> {
  for (let finisher = finishers.pop(); finisher; finisher = finishers.pop()) {
    try {
      await finisher()
    } catch (error) {
      logThrown('A callback given to `finalize` threw.', error)
    }
  }
}

class Context implements RuleContext {
  readonly request: IncomingRequest
  readonly scope: Scope
  readonly settings: MatchSettings
  readonly params: Params
  readonly use: number
  readonly rule: Rule
  readonly #resolution: Resolution

  constructor(resolution: Resolution, rule: Rule, params: Params, use: number) {
    this.request = resolution.request
    this.scope = resolution.scope
    this.settings = resolution.settings
    this.params = params
    this.use = use
    this.#resolution = resolution
    this.rule = rule
  }

  release(): void {
    this.scope.ledger.release(this.rule)
  }

  onFinish(callback: () => unknown): void {
    ;(this.#resolution.finishers ??= []).push(callback)
  }

  finishOnAbort(): void {
    const finishers = (this.#resolution.finishers ??= [])
    if (this.request.description.signal)
      finishers.push(onAbort(this.request.signal, () => void runFinishers(finishers)))
  }

  resolve(request: IncomingRequest): MaybePromise<Outcome | undefined> {
    const inner = new Resolution(request, this.scope, this.settings)
    inner.finishers = this.#resolution.finishers ??= []
    return runSteps(inner.steps())
  }
}
