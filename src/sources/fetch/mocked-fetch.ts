import { type Bytes, toBytes } from '../../engine/http/bytes.ts'
import type { ChunkSource } from '../../engine/http/chunks.ts'
import { decodeResponse } from '../../engine/http/content-encoding.ts'
import { toFetchResponse } from '../../engine/http/fetch-response.ts'
import type { Decide } from '../../engine/hub.ts'
import { isPromise } from '../../engine/runtime/maybe-async.ts'
import { isWatchedBeneath, sendOnward, takeOnward } from '../../engine/transport/onward.ts'
import { isStreamed, type MockResponse, type Outcome } from '../../engine/outcome.ts'
import { pageUrl, web } from '../../engine/runtime/platform.ts'
import { ProcessHold } from '../../engine/transport/process-hold.ts'
import { isRedirectStatus, MAX_REDIRECTS, redirectOf } from '../../engine/transport/redirect.ts'
import { RequestBody } from '../../engine/http/request-body.ts'
import { IncomingRequest } from '../../engine/http/request.ts'
import { discardBody, chunksOfResponse } from '../../engine/http/response-body.ts'
import { isBodiless } from '../../engine/http/status-text.ts'
import { isPageOrigin } from '../../engine/url/origin.ts'
import { throwIfAborted, toPlatformSignal, unlessAborted } from './abort.ts'
import { copyInit, type FetchCall, type FetchInput, isRequest, readCall, resolveInput } from './fetch-call.ts'
import { brokenBodyError, faultError, networkError } from './fetch-errors.ts'
import { abortableStream, asFetched, keepAbortReason, type Provenance } from './fetched-response.ts'
import { hasIntegrity } from './integrity.ts'
import { Pacing } from './pacing.ts'
import { fetchForReal, type RealAnswer } from './real-fetch.ts'
import { isServerRuntime, responsesStream } from './runtime.ts'
import { asFetchedText } from './text-response.ts'

const SKIPPED_BODY_LIMIT = 64 * 1024

/** The Fetch standard's steps, with the engine in place of the network. */
export class MockedFetch {
  readonly #pin: () => Decide
  readonly #realFetch: typeof fetch
  readonly #hold = new ProcessHold()
  readonly #pacing = new Pacing()

  constructor(pin: () => Decide, realFetch: typeof fetch) {
    this.#pin = pin
    this.#realFetch = realFetch
  }

  async fetch(input: FetchInput, init?: RequestInit): Promise<Response> {
    const url = resolveInput(input)
    const realFetch = this.#realFetch
    // `data:` and `blob:` are not the network.
    if (url.protocol !== 'https:' && url.protocol !== 'http:') return realFetch(input, init)
    const address = { method: init?.method ?? (isRequest(input) ? input.method : 'GET'), url: url.href }
    if (takeOnward(address)) return sendOnward(address, () => realFetch(input, init))
    // A dispatcher may retry, sign or cache. It gets to run, and what it sends is caught at the socket.
    if (init && 'dispatcher' in init && init.dispatcher && isWatchedBeneath()) {
      return realFetch(isRequest(input) ? input : url.href, {
        ...copyInit(init),
        signal: toPlatformSignal(init.signal),
      })
    }

    const decide = this.#pin()
    const call = readCall(url, input, init, this.#pacing)
    const { method, headers, settings, signal } = call
    const data = call.body?.data
    // Always waits, so that no handler runs inside the call to `fetch`.
    const body = await (isPromise(data) ? this.#wait(data, signal) : data)
    let request = new IncomingRequest({ method, url, headers, body, settings, signal: signal && (() => signal) })
    try {
      for (let redirects = 0; ; redirects++) {
        const turn = this.#pacing.step()
        if (turn) await turn
        throwIfAborted(signal)
        const decided = decide(request)
        const outcome = isPromise(decided) ? await this.#wait(decided, signal, discard) : decided
        const failure = request.body?.failure
        if (signal?.aborted || failure) discard(outcome)
        throwIfAborted(signal)
        if (failure) throw networkError(failure.error)
        const answer =
          outcome.type === 'response' ? outcome.response : await this.#answerOtherwise(call, request, outcome)
        const next = isRedirectStatus(answer.status) ? follow(call, request, answer, redirects) : undefined
        if (!next) return this.#deliver(call, request, answer, redirects > 0)
        request = next
      }
    } catch (error) {
      body?.cancel(error)
      throw error
    }
  }

  close(): void {
    this.#hold.close()
  }

  #wait<Value>(pending: Promise<Value>, signal?: AbortSignal, discard?: (value: Value) => void): Promise<Value> {
    return unlessAborted(pending, signal, discard).finally(this.#hold.take())
  }

  async #answerOtherwise(call: FetchCall, request: IncomingRequest, outcome: Outcome): Promise<RealAnswer> {
    if (outcome.type === 'passthrough') return fetchForReal(this.#realFetch, call, request, outcome.watcher)
    if (outcome.type !== 'fault') throw networkError(new Error('Only a WebSocket is answered here.'))
    if (outcome.kind === 'hang') await this.#wait(new Promise(() => {}), call.signal)
    throw faultError(outcome, request.url)
  }

  #deliver(
    call: FetchCall,
    request: IncomingRequest,
    answer: MockResponse | RealAnswer,
    redirected: boolean,
  ): Response | Promise<Response> {
    const { signal, settings } = call
    const real = 'real' in answer ? answer.real : undefined
    const provenance = provenanceOf(call, request, real, redirected)
    if (real && answer.body === null) return redirected ? asFetched(real, provenance) : real
    if (!real && settings.redirect === 'manual' && isRedirectStatus(answer.status) && !isServerRuntime()) {
      discardBody(answer)
      return asFetched(web.Response.error(), { ...provenance, type: 'opaqueredirect' })
    }
    if (request.method === 'HEAD' || isBodiless(answer.status)) {
      discardBody(answer)
      return asFetched(toFetchResponse({ ...answer, body: null }), provenance)
    }

    const response = real ? answer : decodeResponse(answer)
    const { body, ready } = response
    if (!isStreamed(body) && !settings.integrity && !(signal && responsesStream())) {
      // A fetched response has a body, if an empty one, wherever its status allows.
      const whole = ready && body !== null ? ready : toFetchResponse({ ...response, body: body ?? '' })
      return typeof body === 'string' ? asFetchedText(whole, body, provenance) : asFetched(whole, provenance)
    }
    const chunks = chunksOfResponse(response)
    const source = isStreamed(body) && !real ? this.#asNetworkWould(chunks) : chunks
    const present = (given: MockResponse['body']): Response =>
      asFetched(toFetchResponse({ ...response, body: given }), provenance)
    if (!responsesStream() || settings.integrity) {
      return unlessAborted(readWhole(source, settings.integrity), signal).then(present)
    }
    const streamed = present(abortableStream(source, signal))
    return signal && !isServerRuntime() ? keepAbortReason(streamed, signal) : streamed
  }

  #asNetworkWould(source: ChunkSource): ChunkSource {
    let release: (() => void) | undefined
    const paced = this.#pacing.pace(source)
    return {
      read: async (): Promise<Bytes | undefined> => {
        release = this.#hold.take()
        try {
          return await paced.read()
        } catch (error) {
          throw brokenBodyError(error)
        } finally {
          release()
        }
      },
      cancel(reason): void {
        release?.()
        source.cancel?.(reason)
      },
    }
  }
}

/** The next request, or nothing when the client gets this response. */
function follow(
  { settings, body }: FetchCall,
  request: IncomingRequest,
  answer: MockResponse,
  redirects: number,
): IncomingRequest | undefined {
  if (settings.redirect === 'manual') return undefined
  try {
    if (settings.redirect === 'error') throw new Error('unexpected redirect')
    const next = redirectOf(request, answer)
    if (!next) return undefined
    if (redirects === MAX_REDIRECTS) throw new Error('redirect count exceeded')
    if (body?.streams && request.body && answer.status !== 303) throw new Error('a streamed body cannot be sent again')
    void skipBody(answer)
    return next
  } catch (cause) {
    discardBody(answer)
    throw networkError(cause)
  }
}

function provenanceOf(
  call: FetchCall,
  request: IncomingRequest,
  real: Response | undefined,
  redirected: boolean,
): Provenance {
  if (real && !redirected) return { url: real.url || request.url, redirected: real.redirected, type: real.type }
  const isForeign =
    !isServerRuntime() && pageUrl() ? !isPageOrigin(request.origin) : redirected && request.origin !== call.url.origin
  return { url: real?.url || request.url, redirected, type: isForeign ? 'cors' : 'basic' }
}

async function readWhole(source: ChunkSource, integrity: string | undefined): Promise<Bytes> {
  const bytes = toBytes(await new RequestBody(source).load())
  if (integrity && !(await hasIntegrity(bytes, integrity))) throw networkError(new Error('integrity mismatch'))
  return bytes
}

/** Reads a redirect's short body to its end, so that the journal has it whole and its connection can be reused. */
async function skipBody({ body }: MockResponse): Promise<void> {
  if (!isStreamed(body)) return
  const skipped = new RequestBody(body)
  await Promise.allSettled([skipped.prefetch(SKIPPED_BODY_LIMIT)])
  skipped.cancel()
}

/** For an outcome that comes after its client has gone. */
function discard(outcome: Outcome): void {
  if (outcome.type === 'response') discardBody(outcome.response)
  if (outcome.type === 'passthrough')
    outcome.watcher?.fail(new Error('The client gave up before the request was sent.'))
}
