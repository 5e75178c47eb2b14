import { preview } from '../../match/preview.ts'
import { type Bytes, byteLength } from '../http/bytes.ts'
import { streamOf } from '../http/chunks.ts'
import { annotate, isResponse, outcomeOf, toFetchResponse } from '../http/fetch-response.ts'
import { headerValue, listHeaders, withHeader } from '../http/headers.ts'
import { type FaultKind, isStreamed, type MockResponse, type Outcome, type ResponseOutcome } from '../outcome.ts'
import { web } from '../runtime/platform.ts'
import { realNow, realSleep } from '../runtime/real-time.ts'
import { chunksOfResponse } from '../http/response-body.ts'

/** Fits a resolver of any body type, since it has no body. */
export type FaultResponse = Response & { readonly __body?: never }

/** Each is both a resolver and something that a resolver can return. */
export interface Faults {
  /** The connection is reset: `ECONNRESET`. */
  readonly reset: () => FaultResponse
  /** Nothing listens there: `ECONNREFUSED`. */
  readonly refused: () => FaultResponse
  /** The host has no address: `ENOTFOUND`. */
  readonly dns: () => FaultResponse
  /** No answer ever comes, so the client's own timeout runs. */
  readonly hang: () => FaultResponse
  /** The answer is not HTTP. */
  readonly garbage: () => FaultResponse
  /** The head and the first `bytes` of the body arrive, and then the connection closes. */
  readonly truncate: <Given extends Response>(response: Given, bytes: number) => Given
}

export interface ThrottleOptions {
  readonly bytesPerSecond: number
}

const SLICES_PER_SECOND = 20

const faultOf = (kind: FaultKind) => (): FaultResponse => standIn(() => ({ type: 'fault', kind }))

export const fault: Faults = {
  reset: /* @__PURE__ */ faultOf('reset'),
  refused: /* @__PURE__ */ faultOf('refused'),
  dns: /* @__PURE__ */ faultOf('dns'),
  hang: /* @__PURE__ */ faultOf('hang'),
  garbage: /* @__PURE__ */ faultOf('garbage'),
  truncate<Given extends Response>(response: Given, bytes: number): Given {
    if (!Number.isInteger(bytes) || bytes < 0) {
      throw new RangeError(`[mockloom] fault.truncate got ${preview(bytes)} bytes. Give a whole number from 0 up.`)
    }
    return reshape('fault.truncate', response, (whole) => ({
      ...whole,
      broken: true,
      response: truncateResponse(whole.response, bytes),
    }))
  },
}

/** The same response, with its body sent no faster than this, in real time. */
export function throttle<Given extends Response>(response: Given, options: ThrottleOptions): Given {
  const rate = (options as Partial<ThrottleOptions> | undefined)?.bytesPerSecond
  if (typeof rate !== 'number' || !(rate > 0)) {
    throw new RangeError(
      `[mockloom] throttle got a rate of ${preview(rate)}. Write \`throttle(response, { bytesPerSecond: 2000 })\`.`,
    )
  }
  return reshape('throttle', response, (fast) => ({ ...fast, response: throttleResponse(fast.response, rate) }))
}

/** A `Response` that, like its clones, only carries an outcome back from a resolver. */
export function standIn(outcome: (response: Response) => Outcome, response: Response = new web.Response()): Response {
  const clone = response.clone.bind(response)
  const value = (): Response => standIn(outcome, clone())
  return annotate(Object.defineProperty(response, 'clone', { value, configurable: true, writable: true }), { outcome })
}

/** It shows the head, which a wrapper may add to, and makes the body anew for each request that it answers. */
function reshape<Given extends Response>(
  caller: string,
  given: Given,
  change: (outcome: ResponseOutcome) => ResponseOutcome,
): Given {
  const first = responseOutcomeOf(caller, given)
  const unsent = [first]
  const produce = ({ headers }: Response): Outcome => {
    const outcome = unsent.pop() ?? responseOutcomeOf(caller, given)
    return change({ ...outcome, response: { ...outcome.response, headers: listHeaders(headers), ready: undefined } })
  }
  return standIn(produce, toFetchResponse({ ...first.response, body: null })) as Given
}

export function truncateResponse(response: MockResponse, bytes: number): MockResponse {
  const { status, statusText, body } = response
  const source = chunksOfResponse(response)
  let left = bytes
  const read = async (): Promise<Bytes> => {
    const chunk = left > 0 ? await source.read() : undefined
    if (chunk) {
      const part = chunk.subarray(0, left)
      left -= part.length
      return part
    }
    source.cancel?.(undefined)
    // A stream that errors drops what its reader has not taken, so the client gets a moment to take it.
    await realSleep(10)
    throw new Error('[mockloom] fault.truncate closed the connection before the end of the body.')
  }
  // A client that has all that the head announced would notice nothing.
  const cutsContent = !isStreamed(body)
    ? byteLength(body ?? '') > bytes
    : Number(headerValue(response.headers, 'content-length')) > bytes
  const headers = cutsContent ? response.headers : withHeader(response.headers, 'content-length', undefined)
  return { status, statusText, headers, body: streamOf({ read, cancel: source.cancel?.bind(source) }) }
}

function throttleResponse(response: MockResponse, bytesPerSecond: number): MockResponse {
  const { status, statusText, headers, body } = response
  if (body === null) return response
  const source = chunksOfResponse(response)
  const sliceSize = Math.ceil(bytesPerSecond / SLICES_PER_SECOND)
  let pending: Bytes | undefined
  let due = 0
  const read = async (): Promise<Bytes | undefined> => {
    if (!pending?.length) pending = await source.read()
    if (!pending) return undefined
    const slice = pending.subarray(0, sliceSize)
    pending = pending.subarray(slice.length)
    // Time that the client spent not reading earns it no more than one slice of credit.
    due = Math.max(due, realNow() - (due === 0 ? 0 : 1000 / SLICES_PER_SECOND)) + (slice.length / bytesPerSecond) * 1000
    await realSleep(Math.max(0, due - realNow()))
    return slice
  }
  return { status, statusText, headers, body: streamOf({ read, cancel: source.cancel?.bind(source) }) }
}

function responseOutcomeOf(caller: string, response: unknown): ResponseOutcome {
  const outcome = isResponse(response) ? outcomeOf(response) : undefined
  if (outcome?.type === 'response') return outcome
  throw new TypeError(
    `[mockloom] ${caller} needs a Response with a body, and got ${outcome ? `a ${outcome.type}` : preview(response)}. ` +
      `Call it inside a resolver: \`() => ${caller}(HttpResponse.json(data), …)\`.`,
  )
}
