import { fieldDifference } from '../../../engine/rules/conditions.ts'
import { andThen, isPromise, type MaybePromise } from '../../../engine/runtime/maybe-async.ts'
import type { IncomingRequest } from '../../../engine/http/request.ts'
import type { Condition, Difference, RuleKey } from '../../../engine/rules/rule.ts'
import { findMismatches } from '../../../match/subset.ts'
import { textDistance } from '../../../match/text-distance.ts'
import type { OperationHead } from './document.ts'
import { matchedOperation, type Operation, operationToMatch, readingOf } from './operation.ts'
import { matchesName } from './selector.ts'
import type { GraphQLCustomPredicate, GraphQLOperationType } from './types.ts'

export interface WantedOperation {
  readonly operationType: GraphQLOperationType
  /** Absent means any, an anonymous one too. */
  readonly name?: string | RegExp
  readonly variables?: unknown
}

/** Another operation is further off than the right one with any other variables. */
const OTHER_OPERATION_DISTANCE = 2
const OTHER_PROTOCOL_DISTANCE = 20

export function isWanted({ operationType, name }: WantedOperation, operation: OperationHead): boolean {
  return (
    (operationType === 'all' || operationType === operation.operationType) &&
    (name === undefined || (operation.operationName !== '' && matchesName(name, operation.operationName)))
  )
}

export function operationCondition(wanted: WantedOperation): Condition {
  const { name, variables } = wanted
  const variableDifferences = (operation: Operation): Difference[] =>
    variables === undefined
      ? []
      : findMismatches(variables, operation.variables).map((mismatch) => fieldDifference('variables', mismatch))

  return {
    test: (request) =>
      andThen(
        name === undefined ? operationToMatch(request) : namedOperation(request),
        (operation) =>
          operation !== undefined && isWanted(wanted, operation) && variableDifferences(operation).length === 0,
      ),
    explain(request) {
      const reading = readingOf(request)
      if (isPromise(reading)) return []
      const { operation, problem } = reading
      if (operation)
        return isWanted(wanted, operation) ? variableDifferences(operation) : [operationDifference(wanted, operation)]
      const received = problem ?? '(not a GraphQL request)'
      return [{ part: 'operation', expected: describe(wanted), received, distance: OTHER_PROTOCOL_DISTANCE }]
    },
  }
}

export function predicateCondition(predicate: GraphQLCustomPredicate): Condition {
  return {
    test: (request) =>
      andThen(
        predicate({ ...matchedOperation(request), request: request.toRequest(), cookies: request.cookies }),
        (verdict) =>
          typeof verdict === 'object' && verdict !== null && 'matches' in verdict ? verdict.matches : Boolean(verdict),
      ),
  }
}

/** Lets the index go straight to the handlers of one name. */
export function operationKey({ operationType, name }: WantedOperation): RuleKey | undefined {
  return typeof name === 'string' && operationType !== 'all'
    ? { read: readKey, value: `${operationType} ${name}` }
    : undefined
}

function readKey(request: IncomingRequest): MaybePromise<string | undefined> {
  return andThen(
    namedOperation(request),
    (operation) => operation && `${operation.operationType} ${operation.operationName}`,
  )
}

function namedOperation(request: IncomingRequest): MaybePromise<Operation | undefined> {
  return andThen(operationToMatch(request), (operation) => {
    if (operation?.operationName === '') request.derive(warnAboutAnonymous)
    return operation
  })
}

function warnAboutAnonymous({ method, url }: IncomingRequest): void {
  console.warn(
    `[MSW] Failed to intercept a GraphQL request at "${method} ${url}": anonymous GraphQL operations are not supported.\n\n` +
      'Consider naming this operation or using "graphql.operation()" request handler to intercept GraphQL requests ' +
      'regardless of their operation name/type. Read more: https://mswjs.io/docs/api/graphql/#graphqloperationresolver',
  )
}

function describe({ operationType, name }: WantedOperation): string {
  if (name !== undefined) return `${operationType} ${String(name)}`
  return operationType === 'all' ? 'any operation' : `any ${operationType}`
}

export function operationDifference(
  wanted: WantedOperation,
  { operationType, operationName }: OperationHead,
): Difference {
  const expected = describe(wanted)
  const received = `${operationType} ${operationName || '(anonymous)'}`
  const unlikeness = textDistance(String(wanted.name ?? ''), operationName)
  return { part: 'operation', expected, received, distance: OTHER_OPERATION_DISTANCE + 100 * unlikeness ** 3 }
}
