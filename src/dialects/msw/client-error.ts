import { type FaultOutcome, failWith } from '../../engine/outcome.ts'
import type { IncomingRequest } from '../../engine/request.ts'

/** What `fetch` says in MSW 1 and 3, with the real error as the cause. Other clients get that error itself. */
const FETCH_FAILURES = { msw1: 'Failed to fetch', msw3: 'fetch failed' }

export function failAs(major: 'msw1' | 'msw3', request: IncomingRequest, error: unknown): FaultOutcome {
  const { settings, native } = request.description
  const isFetch = settings !== undefined && native === undefined
  return failWith(isFetch ? new TypeError(FETCH_FAILURES[major], { cause: error }) : error)
}
