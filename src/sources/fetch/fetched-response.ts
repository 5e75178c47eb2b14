import type { Bytes } from '../../engine/http/bytes.ts'
import type { ChunkSource } from '../../engine/http/chunks.ts'
import { web } from '../../engine/runtime/platform.ts'
import { onAbort } from '../../engine/runtime/on-abort.ts'
import { reasonOf, throwIfAborted } from './abort.ts'

/** What only `fetch` can set on a `Response`. */
export interface Provenance {
  readonly url: string
  readonly redirected: boolean
  readonly type: ResponseType
}

const REFUSAL: PropertyDescriptor = {
  value(): never {
    throw new TypeError('immutable')
  },
  configurable: true,
  writable: true,
}

export function lockHeaders(headers: Headers): Headers {
  if (Object.hasOwn(headers, 'set')) return headers
  for (const name of ['append', 'delete', 'set']) Object.defineProperty(headers, name, REFUSAL)
  return headers
}

/** Makes a constructed response, and its clones, look as if `fetch` had given it. */
export function asFetched(response: Response, provenance: Provenance): Response {
  const { clone } = response
  const define = Object.defineProperty
  lockHeaders(response.headers)
  // The handler's own object may be of a subclass.
  define(response, 'constructor', { value: web.Response, configurable: true, writable: true })
  define(response, 'url', { value: provenance.url, configurable: true })
  define(response, 'type', { value: provenance.type, configurable: true })
  if (provenance.redirected) define(response, 'redirected', { value: true, configurable: true })
  return define(response, 'clone', {
    value: () => asFetched(clone.call(response), provenance),
    configurable: true,
    writable: true,
  })
}

export const BODY_READERS = ['arrayBuffer', 'blob', 'bytes', 'formData', 'json', 'text'] as const

/** When a script's stream fails, a browser's `text()` and its kin put an error of their own in place of the reason. */
export function keepAbortReason(response: Response, signal: AbortSignal): Response {
  for (const name of BODY_READERS) {
    const read = response[name] as (() => Promise<unknown>) | undefined
    const value = (): unknown =>
      read?.call(response).catch((error: unknown) => Promise.reject(signal.aborted ? reasonOf(signal) : error))
    if (read) Object.defineProperty(response, name, { value, configurable: true, writable: true })
  }
  return response
}

/** A byte stream, as a fetched body is, that fails with the signal's reason and then cancels its source. */
export function abortableStream(source: ChunkSource, signal: AbortSignal | undefined): ReadableStream<Bytes> {
  let over = false
  let stopWatching: (() => void) | undefined
  const finish = (): void => {
    over = true
    stopWatching?.()
  }
  return new web.ReadableStream({
    type: 'bytes',
    start(controller): void {
      // A source with nothing to cancel learns of the abort at its next read, so the signal need not hold on to it.
      if (!signal || !source.cancel) return
      stopWatching = onAbort(signal, () => {
        finish()
        controller.error(reasonOf(signal))
        source.cancel?.(reasonOf(signal))
      })
    },
    async pull(controller): Promise<void> {
      try {
        throwIfAborted(signal)
        let chunk = await source.read()
        while (chunk?.length === 0) chunk = await source.read()
        if (over) return
        // A byte stream takes the buffer away from its owner, so it gets a copy.
        if (chunk) return controller.enqueue(chunk.slice())
        finish()
        controller.close()
        controller.byobRequest?.respond(0)
      } catch (error) {
        finish()
        throw error
      }
    },
    cancel(reason): void {
      finish()
      source.cancel?.(reason)
    },
  })
}
