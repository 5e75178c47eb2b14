import { parseJsonOr } from '../../engine/http/body-parser.ts'
import { failWith, type Outcome, respondWithJson } from '../../engine/outcome.ts'
import type { IncomingRequest } from '../../engine/http/request.ts'
import { toHeaderRecord } from '../../engine/http/headers.ts'
import { sortedByKey } from '../../match/key-order.ts'
import { cameBySocket, legacyRequestOf, ownHeadersOf, showDeclaredHeaders, targetOf } from './client-request.ts'
import type { NockPlatform } from './platform.ts'
import { bodyTextOf, decodedBodyTextOf } from './request-body.ts'

/** Where nock 15 parts from nock 13 and 14. */
export interface Edition {
  readonly major: 14 | 15
  /** The request as listeners and header functions get it. */
  requestOf(request: IncomingRequest): object
  /** What a reply function is called with. One that takes a further parameter gets a callback. */
  replyArguments(request: IncomingRequest, platform: NockPlatform): unknown[]
  headerArguments(request: IncomingRequest, status: number, body: unknown): unknown[]
  /** The text that a body matcher sees. */
  matchedBody(request: IncomingRequest, platform: NockPlatform): string
  /** The URL and headers that an error's message shows. */
  describe(request: IncomingRequest): { target: string; headers: object }
  fail(request: IncomingRequest, error: unknown): Outcome
  refuse(request: IncomingRequest, message: string): Outcome
}

const NO_MATCH = 'ERR_NOCK_NO_MATCH'

export const nock14: Edition = {
  major: 14,
  requestOf: (request) => request.derive(legacyRequestOf),
  replyArguments(request, platform) {
    const text = request.derive(bodyTextOf)
    const isJson = /^application\/json/i.test(request.header('content-type') ?? '')
    return [targetOf(request), isJson ? parseJsonOr(decodedBodyTextOf(request, platform), () => text) : text]
  },
  headerArguments: (request, statusCode, body) => [request.derive(legacyRequestOf), { statusCode, headers: {} }, body],
  matchedBody: (request) => request.derive(bodyTextOf),
  describe(request) {
    const headers = ownHeadersOf(request)
    if (request.origin.endsWith(`//${String(headers.host)}`)) delete headers.host
    return { target: targetOf(request), headers }
  },
  fail: (_request, error) => failWith(error),
  refuse: (_request, message) =>
    failWith(Object.assign(new Error(message), { code: NO_MATCH, status: 404, statusCode: 404 })),
}

export const nock15: Edition = {
  major: 15,
  requestOf: (request) => request.toRequest(),
  replyArguments: (request) => [request.toRequest()],
  headerArguments: (request, _status, body) => [request.toRequest(), body],
  matchedBody: decodedBodyTextOf,
  describe: (request) => ({ target: request.path, headers: sortedByKey(toHeaderRecord(request.headers)) }),
  fail: (request, cause) => failWith(cameBySocket(request) ? cause : new TypeError('fetch failed', { cause })),
  refuse(request, message) {
    const outcome = respondWithJson(501, { code: NO_MATCH, message })
    showDeclaredHeaders(request, outcome.response.headers)
    return outcome
  },
}
