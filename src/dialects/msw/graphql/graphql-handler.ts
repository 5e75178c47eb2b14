/* eslint-disable @typescript-eslint/no-explicit-any -- the signatures are MSW's */
import { type Expected, refuseAsyncTests } from '../../../engine/rules/conditions.ts'
import { web } from '../../../engine/runtime/platform.ts'
import type { Rule } from '../../../engine/rules/rule.ts'
import { preview } from '../../../match/preview.ts'
import { graphqlContext } from '../legacy/context.ts'
import { isMockedRequest, type LegacyExecutionResult, LegacyMethods } from '../legacy/handler-methods.ts'
import type { MockedRequest } from '../legacy/mocked-request.ts'
import { failRequest, isNetworkError } from '../legacy/resolver.ts'
import { Skipping } from '../legacy/skipping.ts'
import { type Match, matchRequestUrl, urlPatternOf } from '../match-url.ts'
import { logExchange } from '../print-handlers.ts'
import { reportException, RequestHandler, type RequestHandlerDefaultInfo } from '../request-handler.ts'
import { incomingOf } from '../standalone.ts'
import type { Path, RequestHandlerOptions, Resolver, ResponseResolutionContext } from '../types.ts'
import { answerBatch } from './batch.ts'
import { loadParser } from './document.ts'
import {
  argumentsInEitherStyle,
  type EitherResolver,
  type GraphQLRequest,
  isLegacyResolver,
  operationIn,
} from './either-style.ts'
import { matchedOperation, type Operation, type Reading, readingOf } from './operation.ts'
import {
  isWanted,
  operationCondition,
  operationKey,
  predicateCondition,
  type WantedOperation,
} from './operation-condition.ts'
import { nameSelectorOf } from './selector.ts'
import type {
  DocumentTypeDecoration,
  GraphQLCustomPredicate,
  GraphQLHandlerNameSelector,
  GraphQLOperationType,
  GraphQLResolverExtras,
  GraphQLVariables,
} from './types.ts'

export type GraphQLPredicate<Query = any, Variables = any> =
  GraphQLHandlerNameSelector | DocumentTypeDecoration<Query, Variables> | GraphQLCustomPredicate

export interface GraphQLHandlerOptions<
  Variables extends GraphQLVariables = GraphQLVariables,
> extends RequestHandlerOptions {
  /** Listed variables must match; others are ignored. */
  variables?: { readonly [Name in keyof Variables]?: Expected } | ((variables: Variables) => unknown)
  /** Asked last, with what the resolver would get. */
  predicate?: GraphQLCustomPredicate<Variables>
}

export interface GraphQLHandlerInfo extends RequestHandlerDefaultInfo {
  operationType: GraphQLOperationType
  operationName: string | RegExp | GraphQLCustomPredicate
}

export type GraphQLRequestParsedResult = { match: Match; cookies: Record<string, string> } & Partial<Operation>

type ParseArguments = Parameters<RequestHandler['parse']>[0]

/** How `info` shows a handler for all operations. */
const ANY_NAME = /.*/

export class GraphQLHandler<Req = unknown> extends RequestHandler<
  GraphQLHandlerInfo,
  GraphQLRequestParsedResult,
  GraphQLResolverExtras<any>
> {
  /** Exists only as a type, for MSW 1's `GraphQLHandler<Request>`. */
  declare readonly '~operation'?: Req
  /** Whether it is passed over: after `markAsSkipped()` or a `res.once`, until `restoreHandlers()`. */
  declare shouldSkip: boolean
  declare markAsSkipped: (shouldSkip?: boolean) => void
  readonly #legacy: LegacyMethods
  readonly #endpoint: Path
  readonly #wanted: WantedOperation

  /** No selector means any operation. */
  constructor(
    operationType: GraphQLOperationType,
    selector: GraphQLPredicate | undefined,
    endpoint: Path,
    resolver: EitherResolver<any, any>,
    options?: GraphQLHandlerOptions<any>,
    declaredAt?: Rule['declaredAt'],
  ) {
    const isPredicate = typeof selector === 'function'
    const name =
      isPredicate || (selector === undefined && operationType === 'all')
        ? undefined
        : nameSelectorOf(operationType, selector)
    const title = [operationType, isPredicate ? '[custom predicate]' : name].filter(Boolean).join(' ')
    const header = `${title} (origin: ${String(endpoint)})`
    checkOptions(header, options)
    const wanted = { operationType, name, variables: options?.variables }
    const predicates = [isPredicate ? selector : undefined, options?.predicate].filter((given) => given !== undefined)
    const skipping = new Skipping()
    super(
      {
        info: { header, operationType, operationName: isPredicate ? selector : (name ?? ANY_NAME) },
        resolver: resolver as unknown as Resolver<any, any, any>,
        options,
      },
      {
        native: GraphQLHandler.prototype,
        label:
          (title === 'all' ? 'any GraphQL operation' : title) + (endpoint === '*' ? '' : ` at ${String(endpoint)}`),
        declaredAt,
        ownOptions: ['variables', 'predicate'],
        url: endpoint === '*' ? undefined : urlPatternOf(endpoint),
        key: operationKey(wanted),
        conditions: [operationCondition(wanted)],
        predicates: [skipping.condition, ...predicates.map(predicateCondition)],
        argumentsFor: (info, { request }) =>
          argumentsInEitherStyle(Object.assign(info, matchedOperation(request)), resolver),
        interpret: skipping.interpret,
        restore: skipping.restore,
        preempt(context) {
          const { batch } = readingOf(context.request) as Reading
          return batch && answerBatch(batch, context)
        },
        recover: (error, request) =>
          isLegacyResolver(resolver) || isNetworkError(error)
            ? failRequest(error, request)
            : reportException(error, request),
      },
    )
    this.#endpoint = endpoint
    this.#wanted = wanted
    this.#legacy = new LegacyMethods(this, skipping, graphqlContext)
    if (isLegacyResolver(resolver)) this.#legacy.deferToOverrides(GraphQLHandler.prototype)
    // Early, since a report cannot wait for it. If it fails, the first request says so.
    Promise.resolve(loadParser()).catch(() => {})
  }

  /** Like `predicate`, `test` and `run`, it takes MSW 1's arguments or MSW 2's. */
  override parse(request: any, _resolutionContext?: ResponseResolutionContext): any {
    const args = request as MockedRequest | ParseArguments
    return isMockedRequest(args) ? operationIn(args) : this.#parse(args)
  }

  predicate(request: any, parsedResult?: any): any {
    const args = request as MockedRequest | { request: Request; parsedResult: GraphQLRequestParsedResult }
    if (!isMockedRequest(args)) return args.parsedResult.match.matches && this.meetsDemands(args.request)
    const operation = parsedResult as Operation | undefined
    return Boolean(operation && isWanted(this.#wanted, operation)) && matchRequestUrl(args.url, this.#endpoint).matches
  }

  override test(request: MockedRequest, resolutionContext?: ResponseResolutionContext): boolean
  override test(args: Parameters<RequestHandler['test']>[0]): Promise<boolean>
  override test(
    args: MockedRequest | Parameters<RequestHandler['test']>[0],
    context?: ResponseResolutionContext,
  ): unknown {
    return isMockedRequest(args) ? this.#legacy.test(args, context) : super.test(args)
  }

  override run(
    request: MockedRequest,
    resolutionContext?: ResponseResolutionContext,
  ): Promise<LegacyExecutionResult<GraphQLRequest<any>> | null>
  override run(args: Parameters<RequestHandler['run']>[0]): ReturnType<RequestHandler['run']>
  override run(
    args: MockedRequest | Parameters<RequestHandler['run']>[0],
    context?: ResponseResolutionContext,
  ): Promise<unknown> {
    return isMockedRequest(args) ? this.#legacy.run(args, context) : super.run(args)
  }

  log(args: { request: Request; response: Response; parsedResult: GraphQLRequestParsedResult }): Promise<void> {
    const { operationType, operationName } = args.parsedResult
    const title = operationName ? `${operationType} ${operationName}` : `anonymous ${operationType}`
    return logExchange(title, this, args.request, args.response)
  }

  protected override extendResolverArgs(args: {
    request: Request
    parsedResult: GraphQLRequestParsedResult
  }): GraphQLResolverExtras {
    const { query = '', operationType = 'query', operationName = '', variables = {}, cookies } = args.parsedResult
    return { query, operationType, operationName, variables, cookies }
  }

  protected getPublicRequest(request: MockedRequest, parsedResult: any): GraphQLRequest<any> {
    const { operationName = '', variables = {} } = parsedResult as Partial<Operation>
    return Object.assign(request.clone(), { operationName, variables }) as GraphQLRequest<any>
  }

  async #parse({ request, resolutionContext }: ParseArguments): Promise<GraphQLRequestParsedResult> {
    const incoming = incomingOf(request)
    const match = matchRequestUrl(new web.URL(request.url), this.#endpoint, resolutionContext?.baseUrl)
    return { match, cookies: incoming.cookies, ...(match.matches ? (await readingOf(incoming)).operation : {}) }
  }
}

function checkOptions(header: string, options: GraphQLHandlerOptions<any> | undefined): void {
  const { variables, predicate } = options ?? {}
  refuseAsyncTests(variables)
  const refuse = (name: string, value: unknown, example: string): never => {
    throw new TypeError(
      `[mockloom] The handler ${header} has \`${name}: ${preview(value)}\`. Write it like \`${name}: ${example}\`.`,
    )
  }
  if (variables !== undefined && (Object(variables) !== variables || Array.isArray(variables)))
    refuse('variables', variables, '{ id: 1 }')
  if (predicate !== undefined && typeof predicate !== 'function')
    refuse('predicate', predicate, '({ variables }) => variables.id > 1')
}
