import { andThen, type MaybePromise } from '../../engine/runtime/maybe-async.ts'
import { failWith, type Outcome } from '../../engine/outcome.ts'
import { attachRules, type Condition, type Handler, type Rule, type RuleContext } from '../../engine/rules/rule.ts'
import type { UrlPattern } from '../../engine/url/pattern.ts'
import type { ConfigReader } from './config-reader.ts'
import { conditionsOf, routeOf } from './matching.ts'
import type { Answer } from './replies.ts'
import type { ConfigMatcher, UrlMatcher } from './types.ts'

export interface StubDefinition {
  /** Absent for `onAny`. */
  readonly method: string | undefined
  readonly url: UrlMatcher | undefined
  readonly matcher: ConfigMatcher
  readonly once: boolean
  readonly answer: Answer
  readonly declaredAt: () => string | undefined
}

/** One `onVerb(…).reply(…)` as a rule. A later definition for the same request takes its place in the order. */
export class Stub implements Rule {
  definition: StubDefinition
  readonly handler: Handler = attachRules({}, [this])
  readonly url: UrlPattern
  readonly conditions: readonly Condition[]
  readonly uses: number | undefined
  readonly whenSpent = 'remove' as const
  readonly #configOf: ConfigReader

  constructor(definition: StubDefinition, configOf: ConfigReader) {
    this.#configOf = configOf
    this.definition = definition
    this.url = { route: routeOf(definition.url), match: () => ({}), explain: () => [] }
    this.conditions = conditionsOf(definition.url, definition.matcher, configOf)
    this.uses = definition.once ? 1 : undefined
  }

  get method(): string | undefined {
    return this.definition.method
  }

  get label(): string {
    return `${this.method ?? 'ANY'} ${String(this.definition.url ?? '(any URL)')}`
  }

  get declaredAt(): () => string | undefined {
    return this.definition.declaredAt
  }

  respond({ request }: RuleContext): MaybePromise<Outcome> {
    return andThen(request.body?.load(), () => this.definition.answer(this.#configOf(request)))
  }

  recover(error: unknown): Outcome {
    return failWith(error)
  }
}
