import type { ClientRequest, IncomingMessage } from 'node:http'
import { isLoopback, SCOPE_COOKIE, SCOPE_HEADER, scopeIdOf } from '../../engine/http/markers.ts'
import type { Decide } from '../../engine/hub.ts'
import { failWith, type Outcome } from '../../engine/outcome.ts'
import { IncomingRequest } from '../../engine/http/request.ts'
import { urlAt } from './bridge.ts'
import { fromRawHeaders } from './raw-headers.ts'

/**
 * An upgrade that is no GET. Docker's `attach`, for one, opens a body that never ends and then writes past it,
 * which no HTTP parser of ours could relay.
 */
export function isOpenEndedUpgrade(request: ClientRequest): boolean {
  const { method } = request
  return method !== 'GET' && request.hasHeader('upgrade') && /upgrade/i.test(String(request.getHeader('connection')))
}

/** Decides such a request by its head, before it has a socket, so that a passthrough can keep its own. */
export async function decideByHead(request: ClientRequest, origin: string, decide: Decide): Promise<Outcome> {
  const headers = Object.entries(request.getHeaders()).flatMap(([name, values]) =>
    [values].flat().map((value) => [name, String(value)] as const),
  )
  const incoming = new IncomingRequest({
    method: request.method,
    url: urlAt(origin, request.path),
    headers,
    native: request,
  })
  const outcome = await decide(incoming)
  const watcher = outcome.type === 'passthrough' ? outcome.watcher : undefined
  if (outcome.type === 'passthrough' && !isLoopback(incoming.origin) && scopeIdOf(incoming) !== undefined) {
    // Its head has been written already, so the scope cannot be taken off.
    const refusal = new Error(
      `[mockloom] The upgrade ${incoming.method} ${incoming.url} was not sent, since it carries a test's scope to a ` +
        `real host. Leave the ${SCOPE_HEADER} header and the ${SCOPE_COOKIE} cookie off this request.`,
    )
    watcher?.fail(refusal)
    return failWith(refusal)
  }
  // A listener for `upgrade`, `response` or `error` would change what Node does with the request.
  request.once('close', () => {
    const { res } = request as { res?: IncomingMessage | null }
    if (res) watcher?.respond({ status: res.statusCode as number, headers: fromRawHeaders(res.rawHeaders) }).end()
    else watcher?.fail(new Error('The request ended with no response.'))
  })
  return outcome
}
