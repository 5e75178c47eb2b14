/* eslint-disable @typescript-eslint/no-explicit-any -- the defaults are MSW's, which subclasses rely on */
import { captureSite } from '../../engine/rules/declaration-site.ts'
import type { Ledger } from '../../engine/rules/ledger.ts'
import { runSteps } from '../../engine/runtime/maybe-async.ts'
import { failWith, type Outcome } from '../../engine/outcome.ts'
import type { IncomingRequest } from '../../engine/http/request.ts'
import { findUnmetCondition } from '../../engine/resolution.ts'
import { respondWithException } from '../../engine/replies/resolver.ts'
import {
  acceptsMethod,
  attachRules,
  type Condition,
  type Handler,
  type Rule,
  type RuleContext,
} from '../../engine/rules/rule.ts'
import type { Params } from '../../engine/url/pattern.ts'
import { checkResolver, readOptions } from './handler-options.ts'
import { type CommonInfo, commonInfo } from './resolver-info.ts'
import { type Interpreter, interpretResponse, ResolverRunner } from './resolver-runner.ts'
import { incomingOf, resolutionAmong, responseOf } from './standalone.ts'
import type { RequestHandlerOptions, Resolver, ResponseResolutionContext } from './types.ts'

export interface RequestHandlerDefaultInfo {
  header: string
}

/** What `listHandlers()` gives. Handlers of other dialects may lack `info`. */
export type AnyHandler = Handler & { readonly kind?: string; info?: any; isUsed?: boolean }

export interface RequestHandlerExecutionResult<ParsedResult> {
  handler: RequestHandler
  parsedResult?: ParsedResult
  request: Request
  requestId: string
  response?: Response
}

interface RunArguments {
  request: Request
  requestId: string
  resolutionContext?: ResponseResolutionContext
}

/** How one of our own kinds of handler matches and calls its resolver, in terms that the engine can index. */
export interface Declaration extends Pick<
  Rule,
  'method' | 'url' | 'key' | 'conditions' | 'declaredAt' | 'recover' | 'restore'
> {
  /** The class whose methods say the same. A subclass that replaces one, or must add `predicate`, is asked through its methods. */
  readonly native: RequestHandler
  readonly label?: string
  /** The options that it reads besides those of every handler. */
  readonly ownOptions?: readonly string[]
  /** Asked after the conditions of the options, since they run a user's code. */
  readonly predicates?: readonly Condition[]
  /** The resolver's arguments, given the ones that every kind of handler has. */
  argumentsFor(info: CommonInfo, context: RuleContext): unknown[]
  readonly interpret?: Interpreter
  /** May answer in place of the resolver. */
  readonly preempt?: (context: RuleContext) => ReturnType<Rule['respond']>
}

const OVERRIDABLE = ['parse', 'predicate', 'extendResolverArgs', 'run'] as const

/** The base of `http`, `graphql` and `rest` handlers. A subclass needs only `predicate` and `log`. */
export abstract class RequestHandler<
  Info extends RequestHandlerDefaultInfo = RequestHandlerDefaultInfo,
  ParsedResult extends Record<string, any> | undefined = any,
  Extras extends Record<string, unknown> = any,
  Options extends RequestHandlerOptions = RequestHandlerOptions,
> implements Handler {
  declare readonly '~rules': unknown
  readonly kind = 'request' as const
  info: Info & { callFrame?: string }
  protected resolver: Resolver<Extras, any, any>
  /** The handler by its declaration, if it has one, or else the rule that only runs its resolver. */
  readonly #rule: Rule
  readonly #declaration: Declaration | undefined
  readonly #runner: ResolverRunner
  #isUsed = false
  /** Where a one-time handler last answered. */
  #spentIn: [Ledger, Rule] | undefined

  constructor(args: { info: Info; resolver: Resolver<any, any, any>; options?: Options }, declaration?: Declaration) {
    const { info, resolver } = args
    const options = args.options ?? ({} as Options)
    checkResolver(info.header, resolver)
    const declaredAt = declaration?.declaredAt ?? captureSite(new.target)
    const isOurClass = new.target.prototype === declaration?.native
    const fields = readOptions(info.header, options, isOurClass ? (declaration.ownOptions ?? []) : undefined)
    const conditions = [...(declaration?.conditions ?? []), ...fields.conditions, ...(declaration?.predicates ?? [])]
    this.info = Object.defineProperty({ ...info }, 'callFrame', {
      get: declaredAt,
      enumerable: true,
      configurable: true,
    })
    this.resolver = resolver
    this.#declaration = declaration
    this.#runner = new ResolverRunner(declaration?.interpret ?? interpretResponse, (used) => (this.#isUsed = used))
    const native = declaration && Reflect.has(declaration.native, 'predicate') ? declaration.native : undefined
    const isNative = native && OVERRIDABLE.every((name) => this[name] === native[name])
    this.#rule = {
      ...fields,
      handler: this,
      label: declaration?.label ?? info.header,
      declaredAt,
      method: declaration?.method,
      url: declaration?.url,
      key: declaration?.key,
      conditions: conditions.length > 0 ? conditions : undefined,
      respond: (context) => this.#respond(context),
      recover: declaration?.recover ?? reportException,
      restore: () => {
        if (fields.uses !== undefined) this.#isUsed = false
        declaration?.restore?.()
      },
    }
    attachRules(this, [isNative ? this.#rule : this.#ruleOfMethods(native ? [] : fields.conditions)])
  }

  /** Whether it has answered. A generator counts as used once it is done. */
  get isUsed(): boolean {
    return this.#isUsed
  }

  /** `false` lets a one-time handler answer again. */
  set isUsed(isUsed: boolean) {
    if (this.#isUsed && !isUsed) this.#spentIn?.[0].release(this.#spentIn[1])
    this.#isUsed = isUsed
  }

  abstract predicate(args: {
    request: Request
    parsedResult: ParsedResult
    resolutionContext?: ResponseResolutionContext
  }): boolean | Promise<boolean>

  abstract log(args: { request: Request; response: Response; parsedResult: ParsedResult }): unknown

  /** Works out whatever `predicate` and `extendResolverArgs` need to know about a request. */
  parse(_args: { request: Request; resolutionContext?: ResponseResolutionContext }): Promise<ParsedResult> {
    return Promise.resolve({} as ParsedResult)
  }

  /** Whether the handler matches, without running its resolver. */
  async test(args: { request: Request; resolutionContext?: ResponseResolutionContext }): Promise<boolean> {
    return this.predicate({ ...args, parsedResult: await this.parse(args) })
  }

  /** Matches a request and runs the resolver, apart from any server. `null` means no match. */
  async run({
    request,
    requestId,
    resolutionContext,
  }: RunArguments): Promise<RequestHandlerExecutionResult<ParsedResult> | null> {
    const isOnce = this.#rule.staysUsedOnReset
    if (isOnce && this.isUsed) return null
    const unread = request.bodyUsed ? request : request.clone()
    const parsedResult = await this.parse({ request, resolutionContext })
    if (!(await this.predicate({ request, parsedResult, resolutionContext })) || (isOnce && this.isUsed)) return null

    const incoming = incomingOf(unread)
    if (this.#rule.conditions?.some(({ needsBody }) => needsBody)) await incoming.body?.load()
    const extras = { ...this.extendResolverArgs({ request, parsedResult }), request, requestId }
    const rule: Rule = {
      handler: this,
      label: this.#rule.label,
      respond: (context) => this.#respond(context, extras, rule),
    }
    const response = await responseOf(resolutionAmong([attachRules({}, [rule])], incoming, resolutionContext))
    return { handler: this, request: unread, requestId, response, parsedResult }
  }

  /** What the resolver gets besides `request`, `requestId` and `finalize`. */
  protected extendResolverArgs(_args: { request: Request; parsedResult: ParsedResult }): Extras {
    return {} as Extras
  }

  /** Whether the request has the declared method and meets the conditions. They may add to `params`. */
  protected async meetsDemands(request: Request, params: Params = {}): Promise<boolean> {
    const incoming = incomingOf(request)
    return acceptsMethod(this.#rule, incoming) && !(await runSteps(findUnmetCondition(this.#rule, incoming, params)))
  }

  #respond(context: RuleContext, extras?: object, rule: Rule = this.#rule): ReturnType<Rule['respond']> {
    const declaration = this.#declaration
    if (rule.staysUsedOnReset) this.#spentIn = [context.scope.ledger, rule]
    return (
      (extras ? undefined : declaration?.preempt?.(context)) ??
      this.#runner.answer(rule, context, (finalize) => {
        const info = commonInfo(context, finalize)
        const parameters = declaration?.argumentsFor(info, context) ?? [info]
        if (extras) Object.defineProperties(parameters[0], Object.getOwnPropertyDescriptors(extras))
        return Reflect.apply(this.resolver, undefined, parameters) as unknown
      })
    )
  }

  /** A subclass's own methods decide, so the engine can neither index the rule nor say what differs. */
  #ruleOfMethods(conditions: Condition[]): Rule {
    const matches = new WeakMap<
      IncomingRequest,
      { result?: RequestHandlerExecutionResult<ParsedResult>; extras?: object }
    >()
    const test = async (incoming: IncomingRequest): Promise<boolean> => {
      const args = { request: incoming.toRequest(), requestId: incoming.id }
      if (this.run !== (this.#declaration?.native ?? RequestHandler.prototype).run) {
        const result = await this.run(args)
        return result !== null && Boolean(matches.set(incoming, { result }))
      }
      const parsedResult = await this.parse(args)
      if (!(await this.predicate({ request: incoming.toRequest(), parsedResult }))) return false
      matches.set(incoming, { extras: this.extendResolverArgs({ request: incoming.toRequest(), parsedResult }) })
      return true
    }
    const rule: Rule = {
      ...this.#rule,
      method: undefined,
      url: undefined,
      key: undefined,
      conditions: [...conditions, { test }],
      respond: (context) => {
        const { result, extras } = matches.get(context.request) ?? {}
        return result ? interpretResponse(result.response, context, rule) : this.#respond(context, extras, rule)
      },
    }
    return rule
  }
}

export function reportException(error: unknown, { method, url }: IncomingRequest): Outcome {
  console.error(error)
  console.error(
    `[MSW] Encountered an unhandled exception during the handler lookup for "${method} ${url}". ` +
      'Please see the original error above.',
  )
  // An error of Node's own network layer, or one made to look like it, stands for a broken connection.
  const { code, errno } = Object(error) as { code?: unknown; errno?: unknown }
  return code !== undefined && errno !== undefined ? failWith(error) : respondWithException(error)
}
