import { type FaultOutcome, failWith, type Outcome } from '../../engine/outcome.ts'
import type { IncomingRequest } from '../../engine/http/request.ts'

/** What `fetch` says in MSW 1 and 3, with the real error as the cause. Other clients get that error itself. */
const FETCH_FAILURES = { msw1: 'Failed to fetch', msw3: 'fetch failed' }

export function failAs(major: 'msw1' | 'msw3', request: IncomingRequest, error: unknown): FaultOutcome {
  return failWith(isFetch(request) ? new TypeError(FETCH_FAILURES[major], { cause: error }) : error)
}

/** MSW 3 answers over a socket, so a response always has a status text, and `fetch` fails in its own words. */
export function asInMsw3(outcome: Outcome, request: IncomingRequest): Outcome {
  if (outcome.type === 'response' && outcome.response.statusText === '') {
    return { ...outcome, response: { ...outcome.response, statusText: undefined, ready: undefined } }
  }
  const isPlainError = outcome.type === 'fault' && outcome.kind === 'error' && outcome.error === undefined
  return isPlainError && isFetch(request) ? failAs('msw3', request, new TypeError('Network error')) : outcome
}

function isFetch({ description }: IncomingRequest): boolean {
  return description.settings !== undefined && description.native === undefined
}
