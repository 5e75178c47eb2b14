import type { Ledger } from '../../engine/rules/ledger.ts'
import { type MaybePromise, runSteps } from '../../engine/runtime/maybe-async.ts'
import type { Outcome } from '../../engine/outcome.ts'
import type { IncomingRequest } from '../../engine/http/request.ts'
import { attachRules, type Condition, type Handler, type Rule, type RuleContext } from '../../engine/rules/rule.ts'
import type { UrlPattern } from '../../engine/url/pattern.ts'
import type { Interceptor } from './interceptor.ts'
import { conditionsOf, patternOf } from './matching.ts'
import { playBack, type Reply } from './playback.ts'

/** An interceptor that has a reply, as the engine sees it. Its uses are counted by the ledger of whoever holds it. */
export class InterceptorRule implements Rule {
  readonly interceptor: Interceptor
  readonly handler: Handler
  readonly method: string
  readonly conditions: readonly Condition[]
  readonly declaredAt: () => string | undefined
  url: UrlPattern
  reply: Reply
  /** The ledger's count at which it is used up. */
  limit: number
  /** `lent`: a `Network` holds it in place of nock. `over`: used up or removed. */
  state: 'live' | 'lent' | 'over' = 'live'
  #ledger: Ledger

  constructor(interceptor: Interceptor, reply: Reply, limit: number, declaredAt: () => string | undefined) {
    this.interceptor = interceptor
    this.handler = attachRules({}, [this])
    this.method = interceptor.method
    this.url = patternOf(interceptor)
    this.conditions = conditionsOf(interceptor)
    this.declaredAt = declaredAt
    this.reply = reply
    this.limit = limit
    this.#ledger = interceptor.scope.registry.ledger
  }

  get label(): string {
    const { scope, path } = this.interceptor
    const origin = scope.origin.only ?? String(scope.basePath)
    return `${this.method} ${origin}${typeof path === 'string' ? path : ` ${typeof path === 'function' ? '(function)' : String(path)}`}`
  }

  get used(): number {
    return this.#ledger.usesOf(this)
  }

  get uses(): number | undefined {
    return this.state !== 'over' && this.interceptor.scope.shouldPersist() ? undefined : this.limit
  }

  get expectedUses(): number {
    return this.interceptor.optional ? 0 : (this.uses ?? 1)
  }

  get isActive(): boolean {
    return this.state !== 'over' && this.used < (this.uses ?? Infinity)
  }

  get isPending(): boolean {
    return this.isActive && this.used < this.expectedUses
  }

  respond({ request, scope, use }: RuleContext): MaybePromise<Outcome> {
    this.#ledger = scope.ledger
    if (this.state === 'live') {
      // Uses are free while the scope persists.
      if (this.uses === undefined) this.limit++
      else if (use >= this.limit) this.interceptor.scope.registry.retire(this)
    }
    return runSteps(playBack(this.interceptor, this.reply, request))
  }

  recover(error: unknown, request: IncomingRequest): Outcome {
    return this.interceptor.scope.registry.edition.fail(request, error)
  }
}
