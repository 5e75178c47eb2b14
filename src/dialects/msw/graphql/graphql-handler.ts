/* eslint-disable @typescript-eslint/no-explicit-any -- the signatures are MSW's */
import type { Expected } from '../../../engine/conditions.ts'
import { web } from '../../../engine/platform.ts'
import type { Rule } from '../../../engine/rule.ts'
import { preview } from '../../../match/preview.ts'
import { LEGACY } from '../generation.ts'
import { failRequest, interpretEither, isNetworkError } from '../legacy/resolver.ts'
import { type Match, matchRequestUrl, urlPatternOf } from '../match-url.ts'
import { logExchange } from '../print-handlers.ts'
import { reportException, RequestHandler, type RequestHandlerDefaultInfo } from '../request-handler.ts'
import { incomingOf } from '../standalone.ts'
import type { Path, RequestHandlerOptions, Resolver, ResponseResolutionContext } from '../types.ts'
import { answerBatch } from './batch.ts'
import { loadParser } from './document.ts'
import { argumentsInEitherStyle, type EitherResolver, isLegacyResolver } from './either-style.ts'
import { matchedOperation, type Operation, type Reading, readingOf } from './operation.ts'
import { operationCondition, operationKey, predicateCondition } from './operation-condition.ts'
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

/** How `info` shows a handler for all operations. */
const ANY_NAME = /.*/

export class GraphQLHandler<Req = unknown> extends RequestHandler<
  GraphQLHandlerInfo,
  GraphQLRequestParsedResult,
  GraphQLResolverExtras<any>
> {
  /** Exists only as a type, for MSW 1's `GraphQLHandler<Request>`. */
  declare readonly '~operation'?: Req
  readonly #endpoint: Path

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
        url: endpoint === '*' ? undefined : urlPatternOf(endpoint),
        key: operationKey(wanted),
        conditions: [operationCondition(wanted)],
        predicates: predicates.map(predicateCondition),
        argumentsFor: (info, { request }) =>
          argumentsInEitherStyle(Object.assign(info, matchedOperation(request)), resolver),
        interpret: interpretEither,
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
    if (isLegacyResolver(resolver)) Object.defineProperty(this, LEGACY, { value: true })
    // Early, since a report cannot wait for it. If it fails, the first request says so.
    Promise.resolve(loadParser()).catch(() => {})
  }

  override async parse(args: {
    request: Request
    resolutionContext?: ResponseResolutionContext
  }): Promise<GraphQLRequestParsedResult> {
    const incoming = incomingOf(args.request)
    const match = matchRequestUrl(new web.URL(args.request.url), this.#endpoint, args.resolutionContext?.baseUrl)
    return { match, cookies: incoming.cookies, ...(match.matches ? (await readingOf(incoming)).operation : {}) }
  }

  async predicate({
    request,
    parsedResult,
  }: {
    request: Request
    parsedResult: GraphQLRequestParsedResult
  }): Promise<boolean> {
    return parsedResult.match.matches && this.meetsDemands(request)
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
}

function checkOptions(header: string, options: GraphQLHandlerOptions<any> | undefined): void {
  const { variables, predicate } = options ?? {}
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
