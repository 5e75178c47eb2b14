import { type HeaderList, headerValue } from '../engine/http/headers.ts'
import type { Decide } from '../engine/hub.ts'
import { isLoopback } from '../engine/http/markers.ts'
import { andThen } from '../engine/runtime/maybe-async.ts'
import { type Outcome, respondWith } from '../engine/outcome.ts'
import type { IncomingRequest } from '../engine/http/request.ts'
import { matchAddress } from '../engine/resolution.ts'
import type { Scope } from '../engine/scope.ts'

/** Names and addresses that no public site can have. */
const DEVELOPMENT_ORIGIN =
  /^\w+:\/\/([\w.-]+\.(test|local|internal)|(10\.\d+|192\.168|172\.(1[6-9]|2\d|3[01]))\.\d+\.\d+)(:\d+)?$/

/** Lets pages call the mocks. A mock that sets its own CORS headers, or answers OPTIONS, keeps the last word. */
export function withCors(next: Decide, scope: Scope, allowed: true | 'local'): Decide {
  return (request) => {
    const origin = request.header('origin')
    if (origin === undefined || !(allowed === true || isLoopback(origin) || DEVELOPMENT_ORIGIN.test(origin)))
      return next(request)
    const grant: HeaderList = [
      ['access-control-allow-origin', origin],
      ['access-control-allow-credentials', 'true'],
      ['vary', 'Origin'],
    ]
    const method = request.header('access-control-request-method')
    if (request.method !== 'OPTIONS' || method === undefined || hasOptionsRule(scope, request)) {
      return andThen(next(request), (outcome) => addGrant(outcome, grant))
    }
    const headers = request.header('access-control-request-headers')
    return respondWith({
      status: 204,
      headers: [
        ...grant,
        ['access-control-allow-methods', method],
        ...(headers ? [['access-control-allow-headers', headers] as const] : []),
      ],
      body: null,
    })
  }
}

function addGrant(outcome: Outcome, grant: HeaderList): Outcome {
  if (outcome.type !== 'response' || headerValue(outcome.response.headers, 'access-control-allow-origin') !== undefined)
    return outcome
  const { headers } = outcome.response
  // A wildcard does not count for requests with credentials, so the names are listed.
  const names = [...new Set(headers.map(([name]) => name))].join(', ')
  const exposed: HeaderList = names ? [['access-control-expose-headers', names]] : []
  return {
    ...outcome,
    response: { ...outcome.response, ready: undefined, headers: [...headers, ...grant, ...exposed] },
  }
}

function hasOptionsRule(scope: Scope, request: IncomingRequest): boolean {
  return scope
    .layers()
    .some((layer) =>
      layer.candidates(request).some(({ rule }) => rule?.method === 'OPTIONS' && matchAddress(rule, request, {})),
    )
}
