import { type Content, toBytes } from '../../engine/http/bytes.ts'
import { createEvent } from '../../engine/transport/dom-events.ts'
import { PASSTHROUGH } from '../../engine/outcome.ts'
import { patch, type Undo } from '../../engine/runtime/patch.ts'
import type { IncomingRequest } from '../../engine/http/request.ts'
import type { CreateXhrClass, XhrCall } from '../../engine/transport/xhr.ts'
import { isBinary, kindOf } from '../../match/kind.ts'
import type { FakeBody, FakeHeaders, FakeProgress, RequestFilter, FakeXhr, FakeXhrStatic } from './types.ts'

interface Held {
  readonly call: XhrCall
  readonly request: IncomingRequest
}

export interface FakeXhrClass extends FakeXhrStatic {
  /** Becomes the global `XMLHttpRequest`, until `restore`. */
  install(): FakeXhrClass
}

const [OPENED, HEADERS_RECEIVED, DONE] = [1, 2, 4]
const sent = new WeakMap<object, Held>()

/** The engine's record of a request that was sent and is not over. */
export function pendingRequestOf(xhr: FakeXhr): IncomingRequest | undefined {
  return xhr.readyState === OPENED ? sent.get(xhr)?.request : undefined
}

export function toContent(body: unknown): Content | undefined {
  if (typeof body === 'string') return body
  return isBinary(body) ? toBytes(body) : undefined
}

export function defineFakeXhr(createXhrClass: CreateXhrClass, Real: typeof XMLHttpRequest | undefined): FakeXhrClass {
  const undos: Undo[] = []
  const Standard = createXhrClass({
    Real,
    baseUrl: 'http://localhost/',
    decide: () => PASSTHROUGH,
    setTimer: startFakeableTimer,
    hold(call, request, answer) {
      const xhr = call.xhr as FakeXMLHttpRequest
      const { useFilters, filters } = FakeXMLHttpRequest
      if (useFilters && filters.some((filter) => filter(xhr.method, xhr.url, xhr.async, xhr.username, xhr.password))) {
        return answer()
      }
      sent.set(xhr, { call, request })
      xhr.onSend?.(xhr)
    },
  })

  class FakeXMLHttpRequest extends Standard implements FakeXhr {
    static onCreate: FakeXhrStatic['onCreate']
    static useFilters = false
    static filters: RequestFilter[] = []

    static addFilter(filter: RequestFilter): void {
      FakeXMLHttpRequest.filters.push(filter)
    }

    static install(): FakeXhrClass {
      undos.push(patch(globalThis, 'XMLHttpRequest', FakeXMLHttpRequest))
      return FakeXMLHttpRequest
    }

    static restore(keepOnCreate?: boolean): void {
      while (undos.length > 0) undos.pop()?.()
      if (keepOnCreate !== true) FakeXMLHttpRequest.onCreate = undefined
    }

    declare method: string
    declare url: string
    declare async: boolean
    declare username?: string | null
    declare password?: string | null
    declare aborted?: boolean
    declare timedOut?: boolean
    declare onSend?: (xhr: FakeXhr) => void
    requestHeaders: Record<string, string> = {}
    requestBody: unknown = null
    responseHeaders: FakeHeaders = {}
    #status = 200

    constructor() {
      super()
      this.addEventListener('timeout', () => (this.timedOut = true))
      FakeXMLHttpRequest.onCreate?.(this)
    }

    override open(
      method: string,
      url: string | URL,
      async?: boolean,
      username?: string | null,
      password?: string | null,
    ): void {
      sent.delete(this)
      Object.assign(this, { method, url: String(url), async: async !== false, username, password })
      Object.assign(this, { requestHeaders: {}, responseHeaders: {} })
      super.open(method, url, this.async, username, password)
    }

    override setRequestHeader(name: string, value: string): void {
      super.setRequestHeader(name, value)
      const known = this.#headerNamed(name)
      this.requestHeaders[known ?? name] = known === undefined ? value : `${this.requestHeaders[known]}, ${value}`
    }

    override send(body?: Document | XMLHttpRequestBodyInit | null): void {
      this.requestBody = body
      // Sinon shows this type on every request that has none, even on one without a body.
      if (this.#headerNamed('content-type') === undefined && kindOf(body) !== 'FormData') {
        this.requestHeaders['Content-Type'] = 'text/plain;charset=utf-8'
      }
      super.send(body)
    }

    override abort(): void {
      this.aborted = true
      super.abort()
    }

    respond(status?: number, headers?: FakeHeaders | null, body?: FakeBody | null): void {
      requireContent(body ?? '')
      this.setStatus(typeof status === 'number' ? status : 200)
      this.setResponseHeaders(headers)
      // A listener may have aborted the request at its headers.
      if (this.readyState === HEADERS_RECEIVED) this.setResponseBody(body ?? '')
    }

    setStatus(status: number): void {
      this.#callIn(OPENED)
      this.#status = status
    }

    setResponseHeaders(headers?: FakeHeaders | null): void {
      const call = this.#callIn(OPENED)
      this.responseHeaders = { ...headers }
      const list = Object.entries(this.responseHeaders).map(([name, value]): [string, string] => [name, `${value}`])
      call.head({ status: this.#status, headers: list })
    }

    setResponseBody(body: FakeBody): void {
      if (this.readyState === OPENED) throw new Error('No headers received')
      if (this.readyState === DONE) throw new Error('Request done')
      const call = this.#callIn(HEADERS_RECEIVED)
      call.write(requireContent(body))
      call.end()
    }

    error(): void {
      sent.get(this)?.call.fail('error')
    }

    triggerTimeout(): void {
      sent.get(this)?.call.fail('timeout')
    }

    uploadProgress(progress: FakeProgress): void {
      this.upload.dispatchEvent(progressEvent(progress))
    }

    downloadProgress(progress: FakeProgress): void {
      this.dispatchEvent(progressEvent(progress))
    }

    #headerNamed(name: string): string | undefined {
      return Object.keys(this.requestHeaders).find((known) => known.toLowerCase() === name.toLowerCase())
    }

    #callIn(state: number): XhrCall {
      if (this.readyState !== state) throw new Error(`INVALID_STATE_ERR - ${this.readyState}`)
      const held = sent.get(this)
      if (!held) throw new Error(`Cannot answer ${this.method} ${this.url} before its send() was called.`)
      return held.call
    }
  }
  return FakeXMLHttpRequest
}

function requireContent(body: unknown): Content {
  const content = toContent(body)
  if (content !== undefined) return content
  const error = new Error(`Attempted to respond to fake XMLHttpRequest with ${String(body)}, which is not a string.`)
  error.name = 'InvalidBodyException'
  throw error
}

function progressEvent({ loaded, total }: FakeProgress): Event {
  return createEvent('ProgressEvent', 'progress', { loaded, total, lengthComputable: total > 0 })
}

/** The test's clock drives `timeout`. A request that is never answered does not keep the process alive. */
function startFakeableTimer(callback: () => void, milliseconds: number): () => void {
  const stop = clearTimeout
  const timer = setTimeout(callback, milliseconds)
  ;(timer as { unref?(): void }).unref?.()
  return () => stop(timer)
}
