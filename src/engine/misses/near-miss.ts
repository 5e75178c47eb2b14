import { settle, type Steps } from '../runtime/maybe-async.ts'
import { realTimeout } from '../runtime/real-time.ts'
import type { IncomingRequest } from '../http/request.ts'
import type { Setback } from '../resolution.ts'
import type { RuleSet } from '../rules/rule-set.ts'
import { acceptsMethod, type Difference, type Rule } from '../rules/rule.ts'
import { rulesIn } from '../scope.ts'
import { type MatchSettings, urlSeenBy } from '../url/pattern.ts'

export interface NearMiss {
  readonly rule: Rule
  readonly differences: readonly Difference[]
  /** Why a rule that fits still did not answer. */
  readonly remark: string | undefined
  readonly distance: number
}

const MAX_SHOWN = 3
/** A runner-up is shown only if it is about as near as the nearest. */
const RUNNER_UP_MARGIN = 0.35
const DETAIL_DISTANCE = 0.3
const METHOD_DISTANCE = 0.5
/** A rule without a URL fits every request equally, so any rule with a similar URL says more. */
const NO_URL_DISTANCE = 0.6
/** How long a report waits for a body that is still on its way. */
const BODY_PATIENCE_MS = 200

/** The rules that came nearest to answering, nearest first, in one pass over all of them. */
export function findNearMisses(
  layers: readonly RuleSet[],
  request: IncomingRequest,
  settings: MatchSettings,
  setbacks?: ReadonlyMap<Rule, Setback>,
): NearMiss[] {
  let nearest: NearMiss[] = []
  for (const rule of rulesIn(layers)) {
    if ((rule.protocol ?? 'http') !== request.protocol) continue
    const toBeat = nearest[MAX_SHOWN - 1]?.distance ?? Infinity
    const miss = measure(rule, request, settings, setbacks, toBeat)
    if (miss) nearest = [...nearest, miss].sort((a, b) => a.distance - b.distance).slice(0, MAX_SHOWN)
  }
  return nearest.filter(({ distance }) => distance <= (nearest[0] as NearMiss).distance + RUNNER_UP_MARGIN)
}

/** Gives a body a moment to arrive. A client may be holding it back until it has an answer. */
export function* loadBodyToExplain({ body }: IncomingRequest, limit: number): Steps<void> {
  if (!body || body.content !== undefined) return
  yield* settle(
    new Promise<void>((resolve) => {
      const cancel = realTimeout(resolve, BODY_PATIENCE_MS)
      const done = (): void => resolve(cancel())
      Promise.resolve(body.prefetch(limit)).then(done, done)
    }),
  )
}

function measure(
  rule: Rule,
  request: IncomingRequest,
  settings: MatchSettings,
  setbacks: ReadonlyMap<Rule, Setback> | undefined,
  toBeat: number,
): NearMiss | undefined {
  const setback = setbacks?.get(rule)
  const differences = addressDifferences(rule, request, settings)
  const addressDistance = sumOf(differences) + (rule.url || setback?.reason === 'declined' ? 0 : NO_URL_DISTANCE)
  if (addressDistance >= toBeat) return undefined
  const details = conditionDifferences(rule, request)
  // However many details differ, the right address counts for more.
  const distance = addressDistance + sumOf(details) / (1 + sumOf(details))
  if (distance >= toBeat) return undefined
  differences.push(...details)
  const fits = differences.length === 0
  // Any rule that fits was asked, and so has a setback, unless its key spared it or it was not there yet.
  const isLate = fits && setbacks && !setback && !rule.key
  const remark = isLate ? 'it was added after this request came' : remarkOn(rule, setback, fits)
  return !fits || remark ? { rule, differences, remark, distance } : undefined
}

function addressDifferences(rule: Rule, request: IncomingRequest, settings: MatchSettings): Difference[] {
  const differences: Difference[] = acceptsMethod(rule, request)
    ? []
    : [{ part: 'method', expected: String(rule.method), received: request.method, distance: METHOD_DISTANCE }]
  const url = rule.url && urlSeenBy(rule.url, request)
  if (rule.url && url && !rule.url.match(url, settings)) differences.push(...rule.url.explain(url, settings))
  return differences
}

export function conditionDifferences({ conditions = [] }: Rule, request: IncomingRequest): Difference[] {
  return conditions.flatMap((condition) => {
    if (condition.needsBody && request.body && request.body.content === undefined) return []
    try {
      return condition.explain?.(request) ?? []
    } catch {
      // A user's test function may throw on a request that was never meant for its rule.
      return []
    }
  })
}

function remarkOn(rule: Rule, setback: Setback | undefined, fits: boolean): string | undefined {
  const opening = fits ? 'matches, but' : 'besides,'
  switch (setback?.reason) {
    case 'spent':
      return `${opening} it is used up: it answers ${(rule.uses ?? 1) === 1 ? 'once' : `${rule.uses} times`}`
    case 'scenario':
      return `${opening} scenario ${JSON.stringify(rule.scenario?.name)} is in state ${JSON.stringify(setback.state)}, not ${JSON.stringify(rule.scenario?.requires)}`
    case 'declined':
      return 'matches, but its resolver returned nothing'
    case 'condition':
      if (!setback.condition.explain) return 'its predicate returned false'
      if (!fits) return undefined
      return setback.condition.needsBody
        ? 'its body condition failed, on a body too long for the journal'
        : 'one of its conditions failed'
    case undefined:
      return undefined
  }
}

function sumOf(differences: readonly Difference[]): number {
  return differences.reduce((sum, { distance = DETAIL_DISTANCE }) => sum + distance, 0)
}
