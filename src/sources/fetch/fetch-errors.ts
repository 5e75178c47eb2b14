import type { FaultOutcome } from '../../engine/outcome.ts'
import { systemError } from '../../engine/transport/system-errors.ts'
import { isServerRuntime, runtimeVersions } from './runtime.ts'

const BROWSER_MESSAGE = 'Failed to fetch'

/** What `fetch` rejects with when it gets no response. */
export function networkError(cause: unknown): TypeError {
  return new TypeError(isServerRuntime() ? 'fetch failed' : BROWSER_MESSAGE, { cause })
}

export function faultError({ kind, error }: FaultOutcome, url: string): unknown {
  if (kind === 'error' || kind === 'hang') return error ?? new TypeError(BROWSER_MESSAGE)
  if (kind === 'empty') return networkError(closedError())
  if (kind !== 'garbage') return networkError(systemError(kind, url))
  const message = 'Response does not match the HTTP/1.1 protocol (Expected HTTP/)'
  // From its version 7, undici gives this error no code.
  const code = Number.parseInt(runtimeVersions()?.undici ?? '') >= 7 ? undefined : 'HPE_INVALID_CONSTANT'
  return networkError(Object.assign(new Error(message), { name: 'HTTPParserError', code }))
}

/** What a read rejects with when a mocked body fails. A client learns of a bad encoding, but not what a server threw. */
export function brokenBodyError(error: unknown): TypeError {
  const isDecoding = /^(Z|ERR__?(ERROR|BROTLI)|ZSTD)_/.test(String((error as { code?: unknown } | null)?.code))
  return new TypeError(isServerRuntime() ? 'terminated' : 'network error', {
    cause: isDecoding ? error : closedError({ cause: error }),
  })
}

function closedError(options?: ErrorOptions): Error {
  return Object.assign(new Error('other side closed', options), { name: 'SocketError', code: 'UND_ERR_SOCKET' })
}
