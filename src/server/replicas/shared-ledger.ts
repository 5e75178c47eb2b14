import {
  type Claimant,
  FIRST_SCENARIO_STATE,
  Ledger,
  LedgerError,
  type Refusal,
  type StepList,
} from '../../engine/rules/ledger.ts'
import { type MaybePromise, runSteps } from '../../engine/runtime/maybe-async.ts'
import type { Rule, RuleContext } from '../../engine/rules/rule.ts'
import { messageOf } from '../../match/message-of.ts'
import { respondWithText } from '../text-response.ts'
import type { Link, SendBatch } from './link.ts'
import { findRivals, needsAgreement } from './rivals.ts'
import { mapOfPairs } from './scripts.ts'

/** How one rule is counted. */
interface Tally {
  readonly key: string
  /** Redis decides each use. Otherwise uses are only counted, in batches. */
  readonly agreed: boolean
  unsent: number
}

type Verdict = number | Refusal

/** Use counts and scenario states in Redis. What it holds itself is for showing, and never decides a claim. */
export class SharedLedger extends Ledger {
  readonly #link: Link
  readonly #keyOf: (rule: Rule) => string | undefined
  readonly #tallies = new WeakMap<Rule, Tally | null>()
  readonly #unsent = new Map<Rule, Tally>()
  /** Verdicts on rivals that a request has yet to ask. */
  readonly #foregone = new WeakMap<Claimant, Map<Rule, Verdict>>()
  /** The steps that a request has taken so far, which tells a sequence from those within it. */
  readonly #trails = new WeakMap<RuleContext, string>()
  #knownUses = new Map<string, number>()
  #knownStates = new Map<string, string>()

  constructor(link: Link, keyOf: (rule: Rule) => string | undefined) {
    super()
    this.#link = link
    this.#keyOf = keyOf
  }

  override usesOf(rule: Rule): number {
    const tally = this.#tallyOf(rule)
    return tally ? (this.#knownUses.get(tally.key) ?? 0) + tally.unsent : super.usesOf(rule)
  }

  override stateOf(scenario: string): string {
    return this.#knownStates.get(scenario) ?? FIRST_SCENARIO_STATE
  }

  override refusalOf(rule: Rule): Refusal | undefined {
    return this.#tallyOf(rule)?.agreed ? undefined : super.refusalOf(rule)
  }

  override claim(rule: Rule, claimant?: Claimant): MaybePromise<Verdict> {
    const tally = this.#tallyOf(rule)
    if (!tally) return super.claim(rule)
    if (!tally.agreed) return super.refusalOf(rule) ?? this.#count(rule, tally, 1)
    // Nobody waits for a claim that is made for no request, so it must not reject.
    if (!claimant)
      return this.#agree([rule]).then(
        ([verdict]) => verdict as Verdict,
        () => 0,
      )
    return this.#foregone.get(claimant)?.get(rule) ?? this.#agreeAmongRivals(rule, claimant)
  }

  override release(rule: Rule): void {
    const tally = this.#tallyOf(rule)
    if (!tally) super.release(rule)
    else if (!tally.agreed) this.#count(rule, tally, -1)
    // If Redis has gone, the use stays taken, which never lets a rule answer too often.
    else this.#link.run('release', [tally.key]).catch(() => {})
  }

  override takeStep(list: StepList, context: RuleContext): MaybePromise<number> {
    const tally = this.#tallyOf(context.rule)
    if (!tally) return super.takeStep(list, context)
    // Replicas may have their files in different folders.
    const site = list.declaredAt()?.replace(/.*[\\/]/, '') ?? ''
    const key = `${this.#trails.get(context) ?? `sequence:${tally.key}`}:${site}`
    return this.#ask(context.rule, [key, '', '', '', '']).then(([use]) => {
      const index = Math.min(use as number, list.length) - 1
      this.#trails.set(context, `${key}:${index}`)
      return index
    })
  }

  override async setState(scenario: string, state: string): Promise<void> {
    await this.#link.run('setState', [scenario, state])
  }

  override resetScenarios(): Promise<void> {
    return this.#link.commit({ clear: ['scenarios'] })
  }

  override reset(): void {
    super.reset()
    this.#forget((key) => !key.startsWith('lasting:'))
  }

  override restoreUses(): void {
    super.restoreUses()
    this.#forget(() => true)
  }

  /** Brings `usesOf` and `stateOf` up to what Redis has. */
  async refresh(): Promise<void> {
    const [uses, states] = (await this.#link.run('readLedger')) as [string[], string[]]
    this.#knownUses = new Map([...mapOfPairs(uses)].map(([key, count]) => [key, Number(count)]))
    this.#knownStates = mapOfPairs(states)
  }

  async flush(send: SendBatch): Promise<boolean> {
    // The count of a mapping that has been edited or removed went with it.
    const batch = [...this.#unsent].map(([rule, tally]) => ({ rule, tally, hits: tally.unsent }))
    const pairs = batch.flatMap(({ rule, tally, hits }) => (this.#keyOf(rule) === tally.key ? [tally.key, hits] : []))
    if (pairs.length > 0 && !(await send('addHits', pairs))) return false
    for (const { rule, tally, hits } of batch) {
      if (!this.#unsent.has(rule)) continue
      this.#knownUses.set(tally.key, (this.#knownUses.get(tally.key) ?? 0) + hits)
      if ((tally.unsent -= hits) === 0) this.#unsent.delete(rule)
    }
    return true
  }

  #count(rule: Rule, tally: Tally, uses: number): number {
    if (tally.unsent === 0) this.#unsent.set(rule, tally)
    return (tally.unsent += uses)
  }

  async #agreeAmongRivals(rule: Rule, claimant: Claimant): Promise<Verdict> {
    const rivals = await runSteps(findRivals(rule, claimant))
    const verdicts = await this.#agree(rivals)
    if (verdicts.length > 1)
      this.#foregone.set(claimant, new Map(verdicts.map((verdict, index) => [rivals[index] as Rule, verdict])))
    return verdicts[0] as Verdict
  }

  async #agree(rivals: readonly Rule[]): Promise<Verdict[]> {
    const keys = rivals.map((rule) => (this.#tallyOf(rule) as Tally).key)
    const terms = rivals.flatMap(({ uses, scenario }, index) => [
      keys[index] as string,
      Number.isFinite(uses) ? String(uses) : '',
      scenario?.name ?? '',
      ...[scenario?.requires, scenario?.next].map((state) => (state === undefined ? '' : `=${state}`)),
    ])
    return (await this.#ask(rivals[0] as Rule, terms)).map((verdict, index) => {
      if (typeof verdict === 'string') return { reason: 'scenario', state: verdict }
      this.#knownUses.set(keys[index] as string, verdict || (rivals[index]?.uses ?? 0))
      return verdict || { reason: 'spent' }
    })
  }

  async #ask({ label }: Rule, terms: readonly string[]): Promise<(string | number)[]> {
    try {
      return (await this.#link.run('claim', [FIRST_SCENARIO_STATE, ...terms])) as (string | number)[]
    } catch (error) {
      const message = `The answer of ${label} depends on earlier requests. ${messageOf(error)}`
      throw new LedgerError(message, respondWithText(503, message, [['retry-after', '1']]))
    }
  }

  #tallyOf(rule: Rule): Tally | null {
    let tally = this.#tallies.get(rule)
    if (tally !== undefined) return tally
    // A scenario goes by its name, so it is shared even when the rule is not.
    const key = this.#keyOf(rule) ?? (rule.scenario && `rule:added:${rule.label}`)
    tally = key === undefined ? null : { key, agreed: needsAgreement(rule), unsent: 0 }
    this.#tallies.set(rule, tally)
    return tally
  }

  #forget(chosen: (key: string) => boolean): void {
    for (const key of this.#knownUses.keys()) if (chosen(key)) this.#knownUses.delete(key)
    for (const [rule, tally] of this.#unsent) if (chosen(tally.key) && this.#unsent.delete(rule)) tally.unsent = 0
  }
}
