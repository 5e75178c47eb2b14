import { parseJsonOr } from '../../../engine/http/body-parser.ts'
import type { IncomingRequest } from '../../../engine/http/request.ts'
import { contextOf } from '../../../engine/replies/resolver.ts'
import type { MaybePromise } from '../../../engine/runtime/maybe-async.ts'
import { type GraphQLContext, graphqlContext } from '../legacy/context.ts'
import { MockedRequest } from '../legacy/mocked-request.ts'
import { type MockedResponse, response, type ResponseComposition } from '../legacy/response.ts'
import type { ResponseResolverInfo } from '../types.ts'
import type { OperationHead } from './document.ts'
import { isPayload, variablesOf } from './payload.ts'
import { headsInText } from './selector.ts'
import type {
  GraphQLQuery,
  GraphQLRequestBody,
  GraphQLResolverExtras,
  GraphQLResponseResolver,
  GraphQLVariables,
} from './types.ts'

export interface GraphQLRequest<Variables extends GraphQLVariables> extends MockedRequest<
  GraphQLRequestBody<Variables>
> {
  readonly variables: Variables
  readonly operationName: string
}

type LegacyAnswer = MaybePromise<MockedResponse | (Response & { readonly __body?: never }) | undefined | void>

/** `graphql.query` has the same name in every MSW, so it takes `({ variables })` and `(req, res, ctx)` alike. */
export type EitherResolver<Query extends GraphQLQuery, Variables extends GraphQLVariables> = (
  info: ResponseResolverInfo<GraphQLResolverExtras<Variables>, null> & GraphQLRequest<Variables>,
  res: ResponseComposition,
  context: GraphQLContext<[Query] extends [never] ? GraphQLQuery : Query>,
) =>
  | ReturnType<GraphQLResponseResolver<Query, Variables>>
  | LegacyAnswer
  | Generator<LegacyAnswer, LegacyAnswer, LegacyAnswer>

const MEMBERS =
  'id url method headers body cache credentials destination integrity keepalive mode priority redirect referrer ' +
  'referrerPolicy text json arrayBuffer passthrough clone toRequest'

let legacyMembers: object | undefined

/** A resolver, which may be a spy of Jest, Vitest or `node:test`. */
interface Callable {
  readonly length: number
  readonly mock?: unknown
  getMockImplementation?(): Callable | undefined
}

function arityOf(resolver: Callable): number {
  return resolver.length || (resolver.getMockImplementation?.()?.length ?? 0)
}

export function isLegacyResolver(resolver: Callable): boolean {
  return arityOf(resolver) >= 2
}

/** The first argument serves both styles. A spy that declares no parameters records only that one. */
export function argumentsInEitherStyle(info: object, resolver: Callable): unknown[] {
  Object.setPrototypeOf(info, (legacyMembers ??= createLegacyMembers()))
  const arity = arityOf(resolver)
  const takesOne = arity === 1 || (arity === 0 && resolver.mock !== undefined)
  return takesOne ? [info] : [info, response, graphqlContext]
}

/** What MSW 1's `parse` gives, and as there without waiting. */
export function operationIn(req: MockedRequest): (OperationHead & { variables: GraphQLVariables }) | undefined {
  const sent: unknown = req.method === 'GET' ? Object.fromEntries(req.url.searchParams) : req.body
  const form = sent as { operations?: unknown } | null | undefined
  const payload = typeof form?.operations === 'string' ? parseJsonOr(form.operations, () => undefined) : sent
  if (!isPayload(payload)) return undefined
  const head = headsInText(payload.query)[0] ?? { operationType: 'query', operationName: '' }
  return { ...head, variables: variablesOf(payload) }
}

const toMockedRequest = (request: IncomingRequest): MockedRequest => new MockedRequest(request)

/** Inherited getters, so that the later style neither pays for them nor sees them among the keys. */
function createLegacyMembers(): object {
  const members = {}
  for (const name of MEMBERS.split(' ')) {
    Object.defineProperty(members, name, {
      get(this: object): unknown {
        const req = contextOf(this)?.request.derive(toMockedRequest)
        const member = req?.[name as keyof MockedRequest]
        return typeof member === 'function' ? (member as () => unknown).bind(req) : member
      },
      set(this: object, value: unknown): void {
        Object.defineProperty(this, name, { value, enumerable: true, writable: true, configurable: true })
      },
    })
  }
  return members
}
