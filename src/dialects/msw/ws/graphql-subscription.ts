import { captureSite } from '../../../engine/rules/declaration-site.ts'
import { PASSTHROUGH } from '../../../engine/outcome.ts'
import type { IncomingRequest } from '../../../engine/http/request.ts'
import {
  attachRules,
  type Condition,
  type Handler,
  type Rule,
  type RuleContext,
  rulesOf,
} from '../../../engine/rules/rule.ts'
import type { MaybePromise } from '../../../engine/runtime/maybe-async.ts'
import { protocolsOf } from '../../../engine/transport/websocket.ts'
import { isWanted, operationDifference } from '../graphql/operation-condition.ts'
import { nameSelectorOf } from '../graphql/selector.ts'
import type {
  DocumentTypeDecoration,
  GraphQLHandlerNameSelector,
  GraphQLQuery,
  GraphQLVariables,
} from '../graphql/types.ts'
import { checkResolver } from '../handler-options.ts'
import type { Path, PathParams } from '../types.ts'
import { admit } from './connection.ts'
import { offerOf, PROTOCOL, serveSubscriptions, type TakerInfo } from './graphql-session.ts'
import { linkPattern } from './link-url.ts'
import type { GraphQLSubscription } from './graphql-stream.ts'

export type GraphQLSubscriptionName<
  Query extends GraphQLQuery = GraphQLQuery,
  Variables extends GraphQLVariables = GraphQLVariables,
> = GraphQLHandlerNameSelector | DocumentTypeDecoration<Query, Variables>

export interface GraphQLSubscriptionResolverInfo<
  Query extends GraphQLQuery = GraphQLQuery,
  Variables extends GraphQLVariables = GraphQLVariables,
> {
  params: PathParams
  operationName: string
  subscription: GraphQLSubscription<Query, Variables>
  /** The handshake of the connection. */
  request: Request
  /** Schedules a clean-up for when the subscription ends, whoever ends it. */
  finalize: (callback: () => MaybePromise<void>) => void
}

export type GraphQLSubscriptionResolver<
  Query extends GraphQLQuery = GraphQLQuery,
  Variables extends GraphQLVariables = GraphQLVariables,
> = (info: GraphQLSubscriptionResolverInfo<Query, Variables>) => unknown

export interface GraphQLSubscriptionHandlerOptions {
  once?: boolean
}

export type GraphQLSubscriptionHandlerFactory = <
  Query extends GraphQLQuery = GraphQLQuery,
  Variables extends GraphQLVariables = GraphQLVariables,
>(
  operationName: GraphQLSubscriptionName<Query, Variables>,
  resolver: GraphQLSubscriptionResolver<Query, Variables>,
  options?: GraphQLSubscriptionHandlerOptions,
) => GraphQLSubscriptionHandler<Query, Variables>

const speaksGraphQL: Condition = {
  test: (request) => [protocolsOf(request)].flat().includes(PROTOCOL),
  explain: (request) =>
    speaksGraphQL.test(request, {})
      ? []
      : [{ part: 'subprotocol', expected: PROTOCOL, received: request.header('sec-websocket-protocol') ?? '(none)' }],
}

function isNamed(name: string | RegExp): Condition {
  const wanted = { operationType: 'subscription', name } as const
  const test = (request: IncomingRequest): boolean => isWanted(wanted, offerOf(request))
  return { test, explain: (request) => (test(request) ? [] : [operationDifference(wanted, offerOf(request))]) }
}

/** Two rules: one lets a `graphql-transport-ws` connection in, and one answers a subscription on it. */
function subscriptionRules(
  url: Path,
  fields: Omit<Rule, 'respond'>,
  take: (info: TakerInfo, context: RuleContext) => unknown,
  standsBack?: (context: RuleContext) => boolean,
): Rule[] {
  const { handler, label, declaredAt } = fields
  const connection: Rule = {
    handler,
    label,
    declaredAt,
    protocol: 'websocket',
    method: 'GET',
    url: linkPattern(url),
    conditions: [speaksGraphQL],
    respond: (context) =>
      admit(context, {
        rule: connection,
        protocol: PROTOCOL,
        standsBack: standsBack?.(context),
        join: (data) => serveSubscriptions(data, context),
      }),
  }
  const subscription: Rule = {
    ...fields,
    protocol: 'subscription',
    url: connection.url,
    respond(context) {
      offerOf(context.request).take((info) => take(info, context))
      // Any outcome says that the subscription was taken; there is no client waiting for one.
      return PASSTHROUGH
    },
  }
  return [connection, subscription]
}

/** As in MSW 3, `link.operation()` hears of each named subscription too, and what it returns is ignored. */
export function hearSubscriptions(handler: Handler, url: Path, resolver: (...parameters: never[]) => unknown): void {
  const rules = rulesOf(handler)
  const { label, name, declaredAt, conditions = [], uses, staysUsedOnReset } = rules[0] as Rule
  const fields = {
    handler,
    label,
    name,
    declaredAt,
    uses,
    staysUsedOnReset,
    conditions: [isNamed(/.*/), ...conditions],
  }
  const hear = (
    { subscription: { query, variables }, ...info }: TakerInfo,
    { request, params }: RuleContext,
  ): unknown => {
    const { id: requestId, cookies } = request
    return resolver({ ...info, operationType: 'subscription', query, variables, params, cookies, requestId } as never)
  }
  // A suite for MSW 2 plays the protocol itself, with a `ws.link` at the same URL.
  attachRules(handler, [
    ...rules,
    ...subscriptionRules(url, fields, hear, ({ settings }) => settings.compat !== 'msw3'),
  ])
}

export class GraphQLSubscriptionHandler<
  Query extends GraphQLQuery = GraphQLQuery,
  Variables extends GraphQLVariables = GraphQLVariables,
> implements Handler {
  declare readonly '~rules': unknown
  readonly kind = 'websocket' as const
  info: { header: string; operationType: 'subscription'; operationName: string | RegExp }
  isUsed: boolean = false

  constructor(args: {
    url: Path
    operationName: GraphQLSubscriptionName<Query, Variables>
    resolver: GraphQLSubscriptionResolver<Query, Variables>
    options?: GraphQLSubscriptionHandlerOptions
    declaredAt?: Rule['declaredAt']
  }) {
    const { resolver, options, declaredAt } = args
    const operationName = nameSelectorOf('subscription', args.operationName)
    const origin = typeof args.url === 'string' ? args.url.replace(/^http(?=s?:)/, 'ws') : String(args.url)
    const header = `subscription ${String(operationName)} (origin: ${origin})`
    checkResolver(header, resolver)
    this.info = { header, operationType: 'subscription', operationName }
    const fields = {
      handler: this,
      label: header,
      declaredAt,
      conditions: [isNamed(operationName)],
      uses: options?.once ? 1 : undefined,
      staysUsedOnReset: true,
      restore: () => void (this.isUsed &&= !options?.once),
    }
    const rules = subscriptionRules(args.url, fields, (info, { params }) => {
      this.isUsed = true
      return resolver({ ...info, params } as GraphQLSubscriptionResolverInfo<Query, Variables>)
    })
    attachRules(this, rules)
  }
}

export function createGraphQLSubscriptionHandler(url: Path): GraphQLSubscriptionHandlerFactory {
  const subscription: GraphQLSubscriptionHandlerFactory = (operationName, resolver, options) =>
    new GraphQLSubscriptionHandler({ url, operationName, resolver, options, declaredAt: captureSite(subscription) })
  return subscription
}
