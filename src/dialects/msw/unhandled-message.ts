import type { NearMiss } from '../../engine/misses/near-miss.ts'
import { describeNearMisses, printable } from '../../engine/misses/report.ts'
import type { IncomingRequest } from '../../engine/http/request.ts'
import { isPageOrigin } from '../../engine/url/origin.ts'

const MAX_BODY_CHARACTERS = 10_000

/** MSW's own words, which suites assert on. `legacy` picks those of MSW 1. */
export function describeUnhandled(request: IncomingRequest, legacy: boolean): string {
  const isSameOrigin = request.protocol === 'http' && isPageOrigin(request.origin)
  const url = isSameOrigin ? request.path + request.search : request.url
  if (request.protocol === 'websocket') {
    return (
      `intercepted a WebSocket connection without a matching event handler:\n\n  • ${url}\n\n` +
      'If you still wish to intercept this unhandled connection, please create an event handler for it.\n' +
      'Read more: https://mswjs.io/docs/websocket'
    )
  }
  const body = legacy ? '' : showBody(request)
  return (
    `${legacy ? 'captured' : 'intercepted'} a request without a matching request handler:\n\n` +
    `  • ${request.method} ${url}\n\n${body && `  • Request body: ${body}\n\n`}` +
    'If you still wish to intercept this unhandled request, please create a request handler for it.\n' +
    `Read more: https://mswjs.io/docs/${legacy ? 'getting-started/mocks' : 'http/intercepting-requests'}`
  )
}

/** The message of the error that the client gets. */
export function describeRefusal({ method, url }: IncomingRequest, strategy: string, option: string): string {
  return (
    `[MSW] Cannot bypass a request when using the "${strategy}" strategy for the "${option}" option.` +
    `\n\n  • ${method} ${url}`
  )
}

export function withNearMisses(opening: string, misses: readonly NearMiss[]): string {
  return misses.length === 0 ? opening : `${opening}\n\n${describeNearMisses(misses)}`
}

function showBody(request: IncomingRequest): string {
  const text = request.body?.text() ?? ''
  const shown = text.slice(0, MAX_BODY_CHARACTERS).replace(/(?:\r(?!\n)|[^\t\r\n])+/g, printable)
  return text.length > MAX_BODY_CHARACTERS ? `${shown}…` : shown
}
