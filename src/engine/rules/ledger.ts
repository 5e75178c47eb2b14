import type { MaybePromise } from '../runtime/maybe-async.ts'
import type { Outcome } from '../outcome.ts'
import type { IncomingRequest } from '../http/request.ts'
import type { Candidate } from './rule-set.ts'
import type { Rule, RuleContext } from './rule.ts'
import type { MatchSettings } from '../url/pattern.ts'

export const FIRST_SCENARIO_STATE = 'Started'

/** Why a rule that matches may not answer now. */
export type Refusal = { readonly reason: 'spent' } | { readonly reason: 'scenario'; readonly state: string }

/** The request that wants a rule. A ledger that has to wait can settle all its rival rules in one step. */
export interface Claimant {
  readonly request: IncomingRequest
  readonly settings: MatchSettings
  /** The rules of the layer that is being asked, in order. */
  readonly candidates: readonly Candidate[]
}

/** A list of replies that requests go through in turn. */
export interface StepList {
  readonly length: number
  readonly declaredAt: () => string | undefined
}

/** A ledger cannot tell whose turn it is. That is no fault of the rule, so the client gets `outcome`. */
export class LedgerError extends Error {
  readonly outcome: Outcome

  constructor(message: string, outcome: Outcome) {
    super(message)
    this.outcome = outcome
  }
}

/** A scope's use counts and scenario states. A store that shares them between processes extends it. */
export class Ledger {
  #counts = new WeakMap<object, number>()
  #lastingCounts = new WeakMap<object, number>()
  #retired: WeakSet<Rule> | undefined
  readonly #states = new Map<string, string>()

  usesOf(rule: Rule): number {
    return this.#countsOf(rule).get(rule) ?? 0
  }

  /** A look ahead that spares the conditions; `claim` has the last word. */
  refusalOf(rule: Rule): Refusal | undefined {
    if ((rule.uses !== undefined && this.usesOf(rule) >= rule.uses) || this.#retired?.has(rule))
      return { reason: 'spent' }
    if (rule.scenario?.requires === undefined) return undefined
    const state = this.stateOf(rule.scenario.name)
    return state === rule.scenario.requires ? undefined : { reason: 'scenario', state }
  }

  /** Checks, counts and moves the scenario in one step, so two requests never share a last use. Gives the use's number. */
  claim(rule: Rule, _claimant?: Claimant): MaybePromise<number | Refusal> {
    const refusal = this.refusalOf(rule)
    if (refusal) return refusal
    const use = this.usesOf(rule) + 1
    this.#countsOf(rule).set(rule, use)
    if (rule.scenario?.next !== undefined) this.#states.set(rule.scenario.name, rule.scenario.next)
    return use
  }

  release(rule: Rule): void {
    this.#countsOf(rule).set(rule, Math.max(0, this.usesOf(rule) - 1))
  }

  /** Spends a rule until `restoreUses`, whatever its count. False if it was retired already. */
  retire(rule: Rule): boolean {
    if (this.#retired?.has(rule)) return false
    ;(this.#retired ??= new WeakSet()).add(rule)
    return true
  }

  /** Undoes `retire`. */
  reinstate(rule: Rule): void {
    this.#retired?.delete(rule)
  }

  /** How often this has been called for `key` before, in this process. */
  advance(key: object): number {
    const position = this.#counts.get(key) ?? 0
    this.#counts.set(key, position + 1)
    return position
  }

  /** The index of the step whose turn it is. The last one repeats. */
  takeStep(list: StepList, _context: RuleContext): MaybePromise<number> {
    return Math.min(this.advance(list), list.length - 1)
  }

  stateOf(scenario: string): string {
    return this.#states.get(scenario) ?? FIRST_SCENARIO_STATE
  }

  setState(scenario: string, state: string): MaybePromise<void> {
    this.#states.set(scenario, state)
  }

  resetScenarios(): MaybePromise<void> {
    this.#states.clear()
  }

  /** Starts afresh, but for the rules that stay used on a reset. */
  reset(): void {
    this.#counts = new WeakMap()
    this.#states.clear()
  }

  restoreUses(): void {
    this.#counts = new WeakMap()
    this.#lastingCounts = new WeakMap()
    this.#retired = undefined
  }

  #countsOf(rule: Rule): WeakMap<object, number> {
    return rule.staysUsedOnReset ? this.#lastingCounts : this.#counts
  }
}
