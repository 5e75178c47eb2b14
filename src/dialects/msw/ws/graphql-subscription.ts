import { captureSite } from '../../../engine/declaration-site.ts'
import { PASSTHROUGH } from '../../../engine/outcome.ts'
import { attachRules, type Condition, type Handler, type Rule } from '../../../engine/rule.ts'
import type { MaybePromise } from '../../../engine/maybe-async.ts'
import { protocolsOf } from '../../../engine/websocket.ts'
import { matchesName, nameSelectorOf } from '../graphql/selector.ts'
import type {
  DocumentTypeDecoration,
  GraphQLHandlerNameSelector,
  GraphQLQuery,
  GraphQLVariables,
} from '../graphql/types.ts'
import { checkResolver } from '../handler-options.ts'
import type { Path, PathParams } from '../types.ts'
import { admit } from './connection.ts'
import { offerOf, PROTOCOL, serveSubscriptions } from './graphql-session.ts'
import { linkPattern } from './link-url.ts'
import type { GraphQLSubscription } from './graphql-types.ts'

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
      : [{ part: 'subprotocol', expected: PROTOCOL, received: request.header('sec-websocket-protocol') ?? 'none' }],
}

/** Two rules: one lets a `graphql-transport-ws` connection in, and one answers a subscription on it. */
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
    const shared = {
      handler: this,
      label: header,
      declaredAt,
      protocol: 'websocket',
      url: linkPattern(args.url),
    } as const
    const connection: Rule = {
      ...shared,
      method: 'GET',
      conditions: [speaksGraphQL],
      respond: (context) =>
        admit(context, { rule: connection, protocol: PROTOCOL, join: (data) => serveSubscriptions(data, context) }),
    }
    const subscription: Rule = {
      ...shared,
      protocol: 'subscription',
      conditions: [{ test: (request) => matchesName(operationName, offerOf(request).operationName) }],
      uses: options?.once ? 1 : undefined,
      staysUsedOnReset: true,
      restore: () => void (this.isUsed &&= !options?.once),
      respond: ({ request, params }) => {
        this.isUsed = true
        offerOf(request).take((info) =>
          resolver({ ...info, params } as GraphQLSubscriptionResolverInfo<Query, Variables>),
        )
        // Any outcome says that the subscription was taken; there is no client waiting for one.
        return PASSTHROUGH
      },
    }
    attachRules(this, [connection, subscription])
  }
}

export function createGraphQLSubscriptionHandler(url: Path): GraphQLSubscriptionHandlerFactory {
  const subscription: GraphQLSubscriptionHandlerFactory = (operationName, resolver, options) =>
    new GraphQLSubscriptionHandler({ url, operationName, resolver, options, declaredAt: captureSite(subscription) })
  return subscription
}
