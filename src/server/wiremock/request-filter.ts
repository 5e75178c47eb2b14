import { AnswerError } from '../../dialects/wiremock/errors.ts'
import { compileRequestPattern } from '../../dialects/wiremock/matching/request-pattern.ts'
import { refuseCustomMatcher } from '../../dialects/wiremock/stub.ts'
import type { RequestPattern } from '../../dialects/wiremock/types.ts'
import { PASSTHROUGH } from '../../engine/outcome.ts'
import { runSteps } from '../../engine/runtime/maybe-async.ts'
import { findUnmetCondition, matchAddress } from '../../engine/resolution.ts'
import { createHandler, type Rule, rulesOf } from '../../engine/rules/rule.ts'
import { type Exchanged, requestOf } from './serve-events.ts'

/** A rule that only matches, for asking about requests that are over. */
export function ruleOfPattern(pattern: RequestPattern): Rule {
  refuseCustomMatcher(pattern, '')
  const handler = createHandler({ label: 'pattern', ...compileRequestPattern(pattern, ''), respond: () => PASSTHROUGH })
  return rulesOf(handler)[0] as Rule
}

export async function filterRequests<Event extends Exchanged>(events: readonly Event[], rule: Rule): Promise<Event[]> {
  const kept: Event[] = []
  for (const event of events) {
    const request = requestOf(event)
    const params = matchAddress(rule, request, {})
    try {
      if (params && !(await runSteps(findUnmetCondition(rule, request, params)))) kept.push(event)
    } catch (error) {
      // One request that was over a limit must not spoil every later question.
      if (!(error instanceof AnswerError)) throw error
    }
  }
  return kept
}
