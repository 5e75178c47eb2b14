import type { HeaderList } from '../engine/http/headers.ts'
import { respondWith, type ResponseOutcome } from '../engine/outcome.ts'

/** Our own words to a client. They may quote its request, so no browser may take them for a page. */
export function respondWithText(status: number, text: string, headers: HeaderList = []): ResponseOutcome {
  return respondWith({
    status,
    headers: [['content-type', 'text/plain; charset=utf-8'], ['x-content-type-options', 'nosniff'], ...headers],
    body: `${text}\n`,
  })
}
