import type { IncomingRequest } from '../engine/http/request.ts'
import { pageUrl } from '../engine/runtime/platform.ts'

/** Whether the request, or WebSocket, goes to the server of the page at this address. */
export function isForPage({ origin }: IncomingRequest, page: string | undefined = pageUrl()): boolean {
  return `${page}/`.startsWith(`${origin.replace(/^ws/, 'http')}/`)
}
