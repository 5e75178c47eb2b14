import { toBase64, toBytes } from '../../../engine/http/bytes.ts'
import { isResponse, outcomeOf, toFetchResponse } from '../../../engine/http/fetch-response.ts'
import { andThen, type MaybePromise } from '../../../engine/runtime/maybe-async.ts'
import { type Outcome, respondWith } from '../../../engine/outcome.ts'
import { web } from '../../../engine/runtime/platform.ts'
import type { RuleContext } from '../../../engine/rules/rule.ts'
import type { PathParams } from '../types.ts'

export type UpgradeResolver = (info: {
  requestId: string
  request: Request
  params: PathParams
}) => Promise<Response | undefined> | Response | undefined

/** RFC 6455, section 1.3. */
const ACCEPT_SUFFIX = '258EAFA5-E914-47DA-95CA-C5AB0DC85B11'

const acceptUpgrade: UpgradeResolver = async ({ request }) => {
  const key = request.headers.get('sec-websocket-key')
  if (!key) return undefined
  const digest = await web.crypto.subtle.digest('SHA-1', toBytes(key + ACCEPT_SUFFIX))
  const headers = { connection: 'upgrade', upgrade: 'websocket', 'sec-websocket-accept': toBase64(toBytes(digest)) }
  return toFetchResponse({ status: 101, headers: Object.entries(headers), body: null })
}

/** What `ws.onUpgrade` reads and writes. */
export const upgrades: { resolver: UpgradeResolver } = { resolver: acceptUpgrade }

/** A 101 lets the connection in. Only a handshake that came over a socket is put to `ws.onUpgrade`. */
export function checkUpgrade({ request, params }: RuleContext): MaybePromise<Outcome | undefined> {
  if (upgrades.resolver === acceptUpgrade || request.header('sec-websocket-key') === undefined) {
    return respondWith({ status: 101, headers: [], body: null })
  }
  const answer = upgrades.resolver({ requestId: request.id, request: request.toRequest(), params })
  return andThen(answer, (response) => (isResponse(response) ? outcomeOf(response) : undefined))
}
