import {
  andThen,
  isPromise,
  type MaybePromise,
  runSteps,
  settle,
  type Steps,
} from '../../../engine/runtime/maybe-async.ts'
import type { IncomingRequest } from '../../../engine/http/request.ts'
import { messageOf } from '../../../match/message-of.ts'
import { type OperationHead, parseOperation } from './document.ts'
import { type Payload, readPayload, variablesOf } from './payload.ts'
import type { GraphQLVariables } from './types.ts'

export interface Operation extends OperationHead {
  readonly query: string
  readonly variables: GraphQLVariables
}

/** What a request holds, as far as GraphQL goes. With no field set, it is some other kind of request. */
export interface Reading {
  /** Of a batch, the first: the handler that matches it answers for all. */
  readonly operation?: Operation
  readonly batch?: readonly Payload[]
  /** Why something that looks like GraphQL cannot be read. */
  readonly problem?: string
}

interface Slot {
  reading?: MaybePromise<Reading>
}

const SLOT: unique symbol = Symbol.for('mockloom.graphql.reading.1')

/** On the request itself, so that handlers from another copy of the package share the reading. */
function slotOf(request: IncomingRequest & { [SLOT]?: Slot }): Slot {
  return (request[SLOT] ??= {})
}

/** Reads the request once, however many handlers ask. Once it is known, it is given without a promise. */
export function readingOf(request: IncomingRequest): MaybePromise<Reading> {
  const slot = slotOf(request)
  return (slot.reading ??= keepIn(slot, read(readPayload(request))))
}

/** Says what a request holds, where its body cannot: one operation of a batch may have files in its variables. */
export function assignPayload(request: IncomingRequest, payload: Payload): void {
  const slot = slotOf(request)
  slot.reading = keepIn(slot, read(settle(payload)))
}

/** The operation of a request that a handler has matched. */
export function matchedOperation(request: IncomingRequest): Operation {
  return (readingOf(request) as Reading).operation as Operation
}

/** The operation to match. A problem is printed here, and not when a report reads the request again. */
export function operationToMatch(request: IncomingRequest): MaybePromise<Operation | undefined> {
  return andThen(readingOf(request), ({ operation, problem }) => {
    if (problem !== undefined) request.derive(printProblem)
    return operation
  })
}

function keepIn(slot: Slot, steps: Steps<Reading>): MaybePromise<Reading> {
  const reading = runSteps(steps)
  return isPromise(reading) ? reading.then((known) => (slot.reading = known)) : reading
}

function* read(source: Steps<Payload | Payload[] | undefined>): Steps<Reading> {
  try {
    const sent = yield* source
    const payload = Array.isArray(sent) ? sent[0] : sent
    if (!payload) return {}
    const { query } = payload
    const { operationType, operationName } = yield* settle(parseOperation(query, payload.operationName))
    const operation = { query, operationType, operationName, variables: variablesOf(payload) }
    return { operation, batch: Array.isArray(sent) ? sent : undefined }
  } catch (error) {
    return { problem: messageOf(error) }
  }
}

function printProblem(request: IncomingRequest): void {
  console.error(
    new Error(
      `[MSW] Failed to intercept a GraphQL request to "${request.method} ${request.url}": cannot parse query. ` +
        `See the error message from the parser below.\n\n${(readingOf(request) as Reading).problem}`,
    ),
  )
}
