import { tapStream } from '../../engine/http/body-tap.ts'
import { type ChunkSource, chunksOf } from '../../engine/http/chunks.ts'
import { standIn } from '../../engine/replies/faults.ts'
import { toFetchResponse } from '../../engine/http/fetch-response.ts'
import { listHeaders } from '../../engine/http/headers.ts'
import { Ledger } from '../../engine/rules/ledger.ts'
import { runSteps } from '../../engine/runtime/maybe-async.ts'
import { isStreamed, type Outcome } from '../../engine/outcome.ts'
import { web } from '../../engine/runtime/platform.ts'
import { IncomingRequest } from '../../engine/http/request.ts'
import { Resolution, runFinishers } from '../../engine/resolution.ts'
import type { Handler } from '../../engine/rules/rule.ts'
import { Scope } from '../../engine/scope.ts'
import { passthrough } from './passthrough.ts'
import type { ResponseResolutionContext } from './types.ts'

let sharedLedger: Ledger | undefined

const converted = /* @__PURE__ */ new WeakMap<Request, IncomingRequest>()

/** Outside a server, `once`, `times` and sequences count across all calls. */
export function standaloneLedger(): Ledger {
  return (sharedLedger ??= new Ledger())
}

/** The engine's view of a Fetch `Request`, whose own body stays unread. */
export function incomingOf(request: Request): IncomingRequest {
  const headers = listHeaders(request.headers)
  const known = converted.get(request)
  let chunks: ChunkSource | undefined
  const read: ChunkSource['read'] = () =>
    (chunks ??= chunksOf(request.clone().body as ReadableStream<Uint8Array>)).read()
  const { method, url, credentials } = request
  const body = known?.body ?? (request.body && !request.bodyUsed ? { read } : undefined)
  const incoming = new IncomingRequest({
    method,
    url,
    headers,
    body,
    signal: () => request.signal,
    settings: { credentials },
  })
  converted.set(request, incoming)
  return incoming
}

/** A request's way through handlers that no server holds. */
export function resolutionAmong(
  handlers: readonly Handler[],
  request: IncomingRequest,
  context?: ResponseResolutionContext,
): Resolution {
  const scope = new Scope({ handlers, ledger: standaloneLedger(), journal: { maxEntries: 0 } })
  return new Resolution(request, scope, { baseUrl: context?.baseUrl && String(context.baseUrl) })
}

/** Runs it to its end. Finalizers run then, or when a streamed body is over. */
export async function responseOf(resolution: Resolution): Promise<Response | undefined> {
  const finish = (): Promise<void> => runFinishers(resolution.finishers ?? [])
  let outcome: Outcome | undefined
  try {
    outcome = await runSteps(resolution.steps())
  } catch (error) {
    await finish()
    throw error
  }
  if (outcome?.type === 'response' && isStreamed(outcome.response.body) && resolution.finishers) {
    const end = (): void => void finish()
    const body = tapStream(outcome.response.body, { write(): void {}, end, fail: end })
    return toFetchResponse({ ...outcome.response, body })
  }
  await finish()
  if (outcome?.type === 'response') return outcome.response.ready ?? toFetchResponse(outcome.response)
  if (outcome?.type === 'passthrough') return passthrough()
  return outcome && asNetworkError(outcome)
}

/** It reads as `Response.error()`, and is still the same fault if a resolver returns it. */
function asNetworkError(outcome: Outcome): Response {
  const { type, status, ok } = web.Response.error()
  return Object.defineProperties(
    standIn(() => outcome),
    Object.getOwnPropertyDescriptors({ type, status, ok }),
  )
}
