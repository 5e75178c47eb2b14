import { type Bytes, toBytes } from '../../engine/http/bytes.ts'
import { createEvent, demand, domException, interfaceBase, resolveUrl } from '../../engine/transport/dom-events.ts'
import { type HeaderList, headerValue, toHeaderRecord, TOKEN } from '../../engine/http/headers.ts'
import type { ResponseHead } from '../../engine/outcome.ts'
import { pageUrl, web } from '../../engine/runtime/platform.ts'
import { realNow, realTimeout } from '../../engine/runtime/real-time.ts'
import { statusTextOf } from '../../engine/http/status-text.ts'
import type { XhrCall, XhrFailure, XhrOptions } from '../../engine/transport/xhr.ts'
import { encodeBody, type EncodedBody } from '../../engine/http/encode-body.ts'
import { isTextual, type ResponseView, viewBody } from './xhr-response.ts'

/** What the source's own transport needs besides. */
export interface Transfer extends XhrCall {
  readonly encoded: EncodedBody | undefined
  /** Listeners on `upload` cost a cross-origin request a preflight, so a passthrough adds none needlessly. */
  readonly watchesUpload: boolean
  /** Called however the request ends. */
  whenOver?: () => void
  /** Reports how much has been sent; without a number, all of it. */
  uploaded(loaded?: number): void
  /** Enters `LOADING` for bytes that a real XHR holds. */
  progress(loaded: number, total: number): void
  /** Shows the body of this real XHR, and keeps its settings in step. */
  mirror(real: XMLHttpRequest): void
}

const PROGRESS_EVENTS = ['loadstart', 'progress', 'abort', 'error', 'load', 'timeout', 'loadend']
const STATES = ['UNSENT', 'OPENED', 'HEADERS_RECEIVED', 'LOADING', 'DONE']
const [UNSENT, OPENED, HEADERS_RECEIVED, LOADING, DONE] = [0, 1, 2, 3, 4] as const
const FORBIDDEN_HEADER =
  /^(accept-(charset|encoding)|access-control-request-(headers|method)|connection|content-length|cookie2?|date|dnt|expect|host|keep-alive|origin|referer|set-cookie|te|trailer|transfer-encoding|upgrade|via|(proxy|sec)-.*)$/i

/** The states and events of the XMLHttpRequest standard. `transport` is the network. */
export function defineXhr(
  options: XhrOptions,
  transport: (transfer: Transfer) => void,
): typeof globalThis.XMLHttpRequest {
  const { Real, baseUrl, setTimer = realTimeout } = options
  const watched = new WeakSet<object>()

  class Upload extends interfaceBase('XMLHttpRequestUpload', PROGRESS_EVENTS, [], Real) {
    override addEventListener(...parameters: Parameters<EventTarget['addEventListener']>): void {
      watched.add(this)
      super.addEventListener(...parameters)
    }
  }

  class XMLHttpRequest extends interfaceBase('XMLHttpRequest', [...PROGRESS_EVENTS, 'readystatechange'], STATES, Real) {
    readonly #upload = new Upload()
    #state: number = UNSENT
    #opened: Pick<XhrCall, 'method' | 'url' | 'async' | 'username' | 'password'> | undefined
    #headers: [string, string][] = []
    #responseType: XMLHttpRequestResponseType = ''
    #mimeType: string | undefined
    #timeout = 0
    #withCredentials = false
    /** Present from `send()` until the request is over. */
    #active: { fail(type: XhrFailure): void; drop(): void; retime(): void } | undefined
    #response: (ResponseHead & { url: string; view: ResponseView }) | undefined
    #real: globalThis.XMLHttpRequest | undefined

    get upload(): EventTarget {
      return this.#upload
    }
    get readyState(): number {
      return this.#state
    }
    get status(): number {
      return this.#response?.status ?? 0
    }
    get statusText(): string {
      return this.#response?.statusText ?? statusTextOf(this.status)
    }
    get responseURL(): string {
      return this.#response?.url ?? ''
    }
    get response(): unknown {
      return this.#response ? this.#response.view.response : isTextual(this.#self) ? '' : null
    }
    get responseText(): string {
      demand(isTextual(this.#self), `responseText cannot be read when responseType is '${this.#responseType}'.`)
      return this.#response?.view.responseText ?? ''
    }
    get responseXML(): Document | null {
      const type = this.#responseType
      demand(!type || type === 'document', `responseXML cannot be read when responseType is '${type}'.`)
      return this.#response?.view.responseXML ?? null
    }
    get responseType(): XMLHttpRequestResponseType {
      return this.#responseType
    }
    set responseType(type) {
      if (!/^(arraybuffer|blob|document|json|text|)$/.test(type)) return
      this.#demandNoBody()
      this.#responseType = type
      if (this.#real) this.#real.responseType = type
    }
    get timeout(): number {
      return this.#timeout
    }
    set timeout(milliseconds) {
      this.#timeout = milliseconds >>> 0
      this.#active?.retime()
    }
    get withCredentials(): boolean {
      return this.#withCredentials
    }
    set withCredentials(value) {
      if (this.#state !== UNSENT) this.#demandUnsent()
      this.#withCredentials = !!value
    }
    get #self(): globalThis.XMLHttpRequest {
      return this as unknown as globalThis.XMLHttpRequest
    }

    open(method: string, address: string | URL, ...rest: [boolean?, (string | null)?, (string | null)?]): void {
      demand(TOKEN.test(method), `'${method}' is not a valid HTTP method.`, 'SyntaxError')
      demand(!/^(connect|trace|track)$/i.test(method), `'${method}' HTTP method is unsupported.`, 'SecurityError')
      const url = resolveUrl(address, baseUrl)
      this.#active?.drop()
      this.#opened = {
        method: /^(delete|get|head|options|post|put)$/i.test(method) ? method.toUpperCase() : method,
        url,
        async: rest.length === 0 || !!rest[0],
        username: rest[1],
        password: rest[2],
      }
      this.#headers = []
      this.#response = this.#real = undefined
      if (this.#state !== OPENED) this.#enter(OPENED)
    }

    setRequestHeader(name: string, given: string): void {
      this.#demandUnsent()
      const value = `${given}`.replace(/^[\t\n\r ]+|[\t\n\r ]+$/g, '')
      demand(TOKEN.test(name) && !/[\0\r\n]/.test(value), `'${name}: ${value}' is not a valid header.`, 'SyntaxError')
      // Only a page forbids headers; React Native sends them all.
      if (pageUrl() && FORBIDDEN_HEADER.test(name)) return
      const earlier = this.#headers.find(([other]) => other.toLowerCase() === name.toLowerCase())
      if (earlier) earlier[1] += `, ${value}`
      else this.#headers.push([name, value])
    }

    overrideMimeType(type: string): void {
      this.#demandNoBody()
      this.#mimeType = type
      this.#real?.overrideMimeType?.(type)
    }

    getResponseHeader(name: string): string | null {
      return headerValue(this.#response?.headers ?? [], name.toLowerCase()) ?? null
    }

    getAllResponseHeaders(): string {
      const headers = toHeaderRecord(this.#response?.headers ?? [])
      return Object.keys(headers)
        .sort()
        .map((name) => `${name}: ${headers[name]}\r\n`)
        .join('')
    }

    abort(): void {
      this.#active?.fail('abort')
      if (this.#state !== DONE) return
      this.#state = UNSENT
      this.#response = undefined
    }

    send(given?: unknown): void {
      this.#demandUnsent()
      const opened = this.#opened as XhrCall
      const { async } = opened
      const body = /^(GET|HEAD)$/.test(opened.method) ? null : (given ?? null)
      const encoded = body === null ? undefined : encodeBody(body)
      const size = encoded?.size ?? 0
      const controller = new web.AbortController()
      const chunks: Bytes[] = []
      const startedAt = realNow()
      let uploading = async && size > 0
      let [loaded, total] = [0, 0]
      let stopTimer: (() => void) | undefined
      let failure: Error | undefined

      // Any listener may abort or reopen the request, so each step first asks whether it is still the current one.
      const live = (): boolean => this.#active === active
      const close = (): void => {
        stopTimer?.()
        transfer.whenOver?.()
        this.#active = undefined
      }
      const active = {
        drop: (): void => {
          close()
          controller.abort()
        },
        retime: (elapsed = options.setTimer ? 0 : realNow() - startedAt): void => {
          stopTimer?.()
          if (this.#timeout) stopTimer = setTimer(() => active.fail('timeout'), Math.max(0, this.#timeout - elapsed))
        },
        fail: (type: XhrFailure, message = `Failed to load '${opened.url.href}'.`): void => {
          if (!live()) return
          if (type === 'error') close()
          else active.drop()
          this.#response = undefined
          this.#enter(DONE, async)
          if (!async)
            return void (failure = domException(type === 'timeout' ? 'TimeoutError' : 'NetworkError', message))
          if (uploading) finish(this.#upload, type)
          finish(this, type)
        },
      }
      const uploaded = (sent = size): void => {
        if (!live() || !uploading) return
        if (sent >= size) uploading = false
        report(this.#upload, 'progress', sent, size)
        if (sent >= size) finish(this.#upload, 'load', size, size)
      }
      const progress = (received: number, expected: number): void => {
        ;[loaded, total] = [received, expected]
        if (live()) this.#enter(LOADING, async)
        if (live() && async) report(this, 'progress', loaded, total)
      }
      const transfer: Transfer = {
        ...opened,
        xhr: this.#self,
        headers: withBodyType(this.#headers, encoded?.type),
        body,
        encoded,
        signal: controller.signal,
        watchesUpload: watched.has(this.#upload),
        uploaded,
        progress,
        fail: active.fail,
        mirror: (real) => {
          this.#real = real
          if (this.#responseType) real.responseType = this.#responseType
          if (this.#mimeType) real.overrideMimeType?.(this.#mimeType)
        },
        head: (head, url = opened.url.href.replace(/#.*/, '')) => {
          uploaded()
          if (!live()) return
          const headers = head.headers.filter(([name]) => !/^set-cookie2?$/i.test(name))
          const type = (): string => this.#mimeType ?? headerValue(headers, 'content-type') ?? 'text/xml'
          this.#response = { ...head, headers, url, view: this.#real ?? viewBody(this.#self, chunks, type) }
          total = headerValue(headers, 'content-encoding') ? 0 : Number(headerValue(headers, 'content-length')) || 0
          this.#enter(HEADERS_RECEIVED, async)
        },
        write: (content) => {
          const chunk = toBytes(content)
          if (!live() || chunk.length === 0) return
          chunks.push(chunk)
          progress(loaded + chunk.length, total)
        },
        end: () => {
          if (!live()) return
          close()
          this.#enter(DONE)
          finish(this, 'load', loaded, total)
        },
      }

      this.#active = active
      if (async) report(this, 'loadstart')
      if (live() && uploading) report(this.#upload, 'loadstart', 0, size)
      if (!live()) return
      active.retime(0)
      transport(transfer)
      if (failure) throw failure
    }

    #enter(state: number, announce = true): void {
      this.#state = state
      if (announce) this.dispatchEvent(createEvent('Event', 'readystatechange'))
    }

    #demandUnsent(): void {
      demand(this.#state === OPENED && !this.#active, "The object's state must be OPENED.")
    }

    #demandNoBody(): void {
      demand(this.#state < LOADING, "The object's state must not be LOADING or DONE.")
    }
  }
  return XMLHttpRequest as unknown as typeof globalThis.XMLHttpRequest
}

function report(target: EventTarget, type: string, loaded = 0, total = 0): void {
  target.dispatchEvent(createEvent('ProgressEvent', type, { lengthComputable: total > 0, loaded, total }))
}

function finish(target: EventTarget, type: string, loaded?: number, total?: number): void {
  report(target, type, loaded, total)
  report(target, 'loadend', loaded, total)
}

function withBodyType(headers: HeaderList, type: string | undefined): HeaderList {
  return type && headerValue(headers, 'content-type') === undefined ? [...headers, ['Content-Type', type]] : headers
}
