import type { MaybePromise } from '../runtime/maybe-async.ts'
import type { Outcome } from '../outcome.ts'
import type { IncomingRequest, Protocol } from '../http/request.ts'
import type { Scope } from '../scope.ts'
import type { MatchSettings, Params, UrlPattern } from '../url/pattern.ts'

/** One way in which a request is not what a rule asks for. Both sides are ready to print. */
export interface Difference {
  /** Such as `method`, `query page` or `body.items[0].sku`. */
  readonly part: string
  readonly expected: string
  readonly received: string
  /** Ranks near misses: about 0.3 for a detail, 1 for a wholly different path segment. */
  readonly distance?: number
}

/** A demand on a request besides its method and URL. */
export interface Condition {
  /** The body is loaded before `test` and `explain` are called. */
  readonly needsBody?: boolean
  /** May add to `params`. */
  test(request: IncomingRequest, params: Params): MaybePromise<boolean>
  /**
   * What differs; nothing when the condition holds. It is called only after a miss, for any rule and perhaps
   * much later. Leave it out for a user's predicate: the report then says that the predicate said no.
   */
  explain?(request: IncomingRequest): Difference[]
}

/** Narrows rules that share a URL by a value in the request, such as a GraphQL operation's name. */
export interface RuleKey {
  /** Rules that share this function share one call of it. */
  readonly read: (request: IncomingRequest) => MaybePromise<string | undefined>
  readonly value: string
}

export interface ScenarioStep {
  readonly name: string
  /** The state in which the rule answers. Absent means any. */
  readonly requires?: string
  readonly next?: string
}

export interface RuleContext {
  readonly rule: Rule
  readonly request: IncomingRequest
  readonly params: Params
  readonly scope: Scope
  readonly settings: MatchSettings
  /** Which use of the rule this is in this scope, from 1. */
  readonly use: number
  /** Gives the use back. */
  release(): void
  /** Runs when the request is over: answered with its body sent, cancelled or failed. */
  onFinish(callback: () => unknown): void
  /** Runs those callbacks as soon as the client gives up, even if the rule never answers. */
  finishOnAbort(): void
  /** Asks the same scope about another request, such as one operation of a batch, without a journal entry. */
  resolve(request: IncomingRequest): MaybePromise<Outcome | undefined>
}

/** The one thing that a dialect builds. A rule holds no state; its scope's ledger does. */
export interface Rule {
  /** What the user holds, and what the journal shows. */
  readonly handler: Handler
  /** How reports show the rule, such as `GET /users/:id`. */
  readonly label: string
  readonly name?: string
  /** The file and line that declared it. */
  readonly declaredAt?: () => string | undefined

  /** `http` unless stated. */
  readonly protocol?: Protocol
  /** In upper case. Absent means any. */
  readonly method?: string | RegExp
  readonly url?: UrlPattern
  /** Only a hint for the index: `conditions` must still demand the same. */
  readonly key?: RuleKey
  readonly conditions?: readonly Condition[]
  readonly scenario?: ScenarioStep

  /** Lower goes first among rules that were added together; ties keep their order. 0 unless stated. */
  readonly priority?: number
  /** How often it answers. Absent means without end. */
  readonly uses?: number
  /** Its answer depends on `use`, so servers that act as one must agree on that number. */
  readonly answersInOrder?: boolean
  /** `verify()` fails while it has been used less often than this. */
  readonly expectedUses?: number
  /** A used-up rule is passed over, and named in near misses, unless it is removed. */
  readonly whenSpent?: 'skip' | 'remove'
  /** Only `restoreHandlers` gives its uses back, not `resetHandlers`. */
  readonly staysUsedOnReset?: boolean
  /** Given to `resetHandlers`, it stands in for the initial handlers only until the next reset. */
  readonly replacesUntilReset?: boolean

  /** Nothing means that the next rule is asked. */
  respond(context: RuleContext): MaybePromise<Outcome | undefined>
  /** What the client gets when `respond` or a condition throws, in place of a 500 and a logged stack. */
  recover?(error: unknown, request: IncomingRequest): Outcome
  /** Called by `restoreHandlers`. */
  restore?(): void
}

/** Anything that a `Network` accepts, in any dialect. A class says `declare readonly '~rules': unknown`. */
export interface Handler {
  /** Not for use. A plain key with an opaque type lets handlers pass between copies and builds of the package. */
  readonly '~rules': unknown
}

export function isHandler(value: unknown): value is Handler {
  return typeof value === 'object' && value !== null && '~rules' in value
}

export function rulesOf(handler: Handler): readonly Rule[] {
  return handler['~rules'] as readonly Rule[]
}

/** Makes an object a handler, without showing its rules to printers and deep comparisons. */
export function attachRules<Target extends object>(target: Target, rules: readonly Rule[]): Target & Handler {
  return Object.defineProperty(target, '~rules', { value: rules, configurable: true }) as Target & Handler
}

/** A handler for a dialect that has no handler objects of its own. */
export function createHandler(...definitions: Omit<Rule, 'handler'>[]): Handler {
  const rules: Rule[] = []
  const handler = attachRules({}, rules)
  for (const definition of definitions) rules.push({ ...definition, handler })
  return handler
}

export function acceptsMethod({ method }: Pick<Rule, 'method'>, request: IncomingRequest): boolean {
  if (method === undefined || method === request.method) return true
  const received = request.method.toUpperCase()
  return typeof method === 'string' ? method === received : received.search(method) !== -1
}
