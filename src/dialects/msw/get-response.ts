import { checkHandlers } from '../../engine/network.ts'
import type { Handler } from '../../engine/rules/rule.ts'
import { preview } from '../../match/preview.ts'
import { incomingOf, resolutionAmong, responseOf } from './standalone.ts'
import type { ResponseResolutionContext } from './types.ts'

/** The first response that these handlers give to a request, with no server and nothing patched. */
export async function getResponse(
  handlers: readonly Handler[],
  request: Request,
  resolutionContext?: ResponseResolutionContext,
): Promise<Response | undefined> {
  if (!Array.isArray(handlers) || typeof (request as Partial<Request> | undefined)?.clone !== 'function') {
    throw new TypeError(
      `[mockloom] getResponse got ${preview(handlers)} and ${preview(request)}. ` +
        'Write `getResponse([handler], new Request(url))`.',
    )
  }
  const checked = checkHandlers('getResponse', handlers)
  return responseOf(resolutionAmong(checked, incomingOf(request), resolutionContext))
}
