import { mappingOf } from '../../dialects/wiremock/stub.ts'
import type { Claimant } from '../../engine/rules/ledger.ts'
import type { Steps } from '../../engine/runtime/maybe-async.ts'
import { findUnmetCondition, matchAddress } from '../../engine/resolution.ts'
import type { Rule } from '../../engine/rules/rule.ts'

/**
 * A scenario's rule, and the later ones that would be asked if it were refused. They must be settled in one step:
 * asked one by one, a request could miss every state while other requests move the scenario on.
 */
export function* findRivals(first: Rule, { request, settings, candidates }: Claimant): Steps<Rule[]> {
  const rivals = [first]
  for (const { rule } of candidates.slice(candidates.findIndex((candidate) => candidate.rule === first) + 1)) {
    if (!rule || rivals.at(-1)?.scenario?.requires === undefined) break
    const params = matchAddress(rule, request, settings)
    if (!params) continue
    // Other dialects' conditions may be a user's code, which must not run twice.
    if (!mappingOf(rule)) break
    try {
      if (yield* findUnmetCondition(rule, request, params)) continue
    } catch {
      // It throws again if the request gets that far.
      break
    }
    if (!needsAgreement(rule)) break
    rivals.push(rule)
  }
  return rivals
}

/** Whether the rule answers, or what it answers, depends on the requests before. */
export function needsAgreement({ uses, answersInOrder, scenario }: Rule): boolean {
  return Number.isFinite(uses) || answersInOrder === true || (scenario?.requires ?? scenario?.next) !== undefined
}
