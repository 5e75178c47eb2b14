import { isBlob, readBlob, snapshot } from '../../engine/http/blobs.ts'
import { byteLength, toBytes } from '../../engine/http/bytes.ts'
import { createEvent, demand, interfaceBase, queueTask, resolveUrl } from '../../engine/transport/dom-events.ts'
import { listHeaders, TOKEN } from '../../engine/http/headers.ts'
import type { Decide } from '../../engine/hub.ts'
import { andThen, type MaybePromise } from '../../engine/runtime/maybe-async.ts'
import { sendOnward } from '../../engine/transport/onward.ts'
import type { Outcome, PassthroughWatcher } from '../../engine/outcome.ts'
import { web } from '../../engine/runtime/platform.ts'
import { IncomingRequest } from '../../engine/http/request.ts'
import { createSequence, type SocketData, type SocketListener, toSocketData } from '../../engine/transport/websocket.ts'

const STATES = ['CONNECTING', 'OPEN', 'CLOSING', 'CLOSED']
const [CONNECTING, OPEN, CLOSING, CLOSED] = [0, 1, 2, 3] as const
const ABNORMAL = 1006

/** The second argument of Node's constructor, and the third of React Native's. */
interface Settings {
  readonly protocols?: string | string[]
  readonly headers?: HeadersInit
}

/** The states and events of the WebSockets standard, with the engine as the server. */
export function defineWebSocket(Real: typeof globalThis.WebSocket, decide: Decide): typeof globalThis.WebSocket {
  class WebSocket extends interfaceBase('WebSocket', ['open', 'message', 'error', 'close'], STATES, Real) {
    readonly url: string
    readyState: number = CONNECTING
    protocol = ''
    extensions = ''
    #binaryType: BinaryType | undefined
    #real: globalThis.WebSocket | undefined
    #handler: SocketListener | undefined
    readonly #dial: (url: string) => globalThis.WebSocket
    readonly #inOrder = createSequence()
    readonly #tasks: (() => void)[] = []

    constructor(address: string | URL, ...rest: [(string | string[] | Settings)?, Settings?]) {
      super()
      const url = resolveUrl(address)
      const [second, third] = rest
      const settings = typeof second === 'object' && second && !Array.isArray(second) ? second : undefined
      const protocols = settings ? settings.protocols : (second as Settings['protocols'])
      const offered = [protocols ?? []].flat()
      this.url = url.href.replace(/^http/, 'ws')
      demand(/^wss?:[^#]*$/.test(this.url), `'${url.href}' must be a ws: or wss: URL with no fragment.`, 'SyntaxError')
      demand(
        offered.every((name, index) => TOKEN.test(name) && offered.indexOf(name) === index),
        `'${offered.join()}' has an invalid or repeated subprotocol.`,
        'SyntaxError',
      )
      this.#dial = (target) => {
        const real = sendOnward({ method: 'GET', url: target }, () => new Real(target, ...(rest as [])))
        if (this.#binaryType) real.binaryType = this.#binaryType
        return real
      }
      const headers = listHeaders(new web.Headers((settings ?? third)?.headers))
      headers.push(['connection', 'upgrade'], ['upgrade', 'websocket'])
      if (offered[0]) headers.push(['sec-websocket-protocol', offered.join(', ')])
      const native = { socket: this, protocols }
      const request = new IncomingRequest({ method: 'GET', url: this.url, protocol: 'websocket', headers, native })
      void Promise.resolve(decide(request)).then((outcome) => this.#act(outcome))
    }

    get binaryType(): BinaryType {
      return this.#binaryType ?? 'blob'
    }
    set binaryType(type) {
      if (!/^(blob|arraybuffer)$/.test(type)) return
      this.#binaryType = type
      if (this.#real) this.#real.binaryType = type
    }
    get bufferedAmount(): number {
      return this.#real?.bufferedAmount ?? 0
    }

    send(data: unknown): void {
      demand(this.readyState !== CONNECTING, 'Still in CONNECTING state.')
      if (this.#real) return this.#real.send(data as string)
      if (this.readyState !== OPEN) return
      const frame = toSocketData(data)
      void Promise.resolve().then(() => this.#handler?.message(frame))
    }

    close(code?: number, reason?: string): void {
      const allowed = code === undefined || code === 1000 || (code >= 3000 && code < 5000)
      demand(allowed, `The close code must be 1000, or from 3000 to 4999. ${code} is neither.`, 'InvalidAccessError')
      demand(byteLength(reason ?? '') < 124, 'The close reason must not be longer than 123 bytes.', 'SyntaxError')
      const state = this.readyState
      if (state >= CLOSING) return
      this.readyState = CLOSING
      if (this.#real) this.#real.close(code, reason)
      else if (state === OPEN) this.#end(code ?? 1000, reason)
      else this.#end(ABNORMAL, '', true)
    }

    #act(outcome: Outcome): void {
      const waiting = this.readyState === CONNECTING
      if (outcome.type === 'passthrough') {
        if (waiting) this.#passThrough(outcome.watcher)
        else outcome.watcher?.fail(new Error('The client closed the connection.'))
      } else if (outcome.type !== 'upgrade') {
        if (outcome.type !== 'fault' || outcome.kind !== 'hang') this.#end(ABNORMAL, '', true)
      } else if (waiting) {
        outcome.connect({
          socket: this as unknown as globalThis.WebSocket,
          listen: (listener) => (this.#handler = listener),
          accept: (protocol) =>
            this.#later(protocol, () => {
              if (this.readyState === CONNECTING) this.#open(protocol)
            }),
          send: (frame) =>
            this.#later(this.#convert(frame), (data) => {
              if (this.readyState === OPEN) this.#fire('Message', { data, origin: new web.URL(this.url).origin })
            }),
          close: (code, reason, failed) => this.#end(code, reason, failed),
          dial: this.#dial,
        })
      }
    }

    #passThrough(watcher: PassthroughWatcher | undefined): void {
      const fail = (error: unknown): void => {
        watcher?.fail(error)
        watcher = undefined
      }
      try {
        const real = (this.#real = this.#dial(this.url))
        real.onopen = () => {
          watcher?.respond({ status: 101, headers: [] }).end()
          watcher = undefined
          this.extensions = real.extensions
          this.#open(real.protocol)
        }
        real.onmessage = ({ data, origin }: MessageEvent<unknown>) => this.#fire('Message', { data, origin })
        real.onerror = (event) => {
          const { error, message } = event as { error?: unknown; message?: string }
          this.readyState = real.readyState
          this.dispatchEvent(createEvent('Event', 'error', message === undefined ? {} : { error, message }))
        }
        real.onclose = ({ code, reason, wasClean }) => {
          fail(new Error(`The connection to ${this.url} failed.`))
          this.readyState = CLOSED
          this.#fire('Close', { code, reason, wasClean })
        }
      } catch (error) {
        fail(error)
        this.#end(ABNORMAL, '', true)
      }
    }

    /** Until the client sets `binaryType` it gets the very kind that was sent, which suites written for MSW expect. */
    #convert(data: SocketData): MaybePromise<SocketData> {
      if (typeof data === 'string' || !this.#binaryType) return snapshot(data)
      if (this.#binaryType === 'blob') return isBlob(data) ? data : new Blob([toBytes(data)])
      return andThen(isBlob(data) ? readBlob(data) : toBytes(data), (bytes) => bytes.slice().buffer)
    }

    #open(protocol: string): void {
      this.readyState = OPEN
      this.protocol = protocol
      this.dispatchEvent(createEvent('Event', 'open'))
    }

    #end(code: number, reason = '', failed = false): void {
      this.#later(code, () => {
        if (this.readyState === CLOSED) return
        this.readyState = CLOSED
        this.#handler?.close(code, reason)
        if (failed) this.dispatchEvent(createEvent('Event', 'error'))
        this.#fire('Close', { code, reason, wasClean: !failed })
      })
    }

    #fire(kind: 'Message' | 'Close', fields: object): void {
      this.dispatchEvent(createEvent(`${kind}Event`, kind.toLowerCase(), fields))
    }

    /** Each event gets a task of its own. A browser may reorder timers, so each task takes the oldest step. */
    #later<Value>(value: MaybePromise<Value>, step: (value: Value) => void): void {
      this.#inOrder(value, (settled) => {
        this.#tasks.push(() => step(settled))
        queueTask(() => this.#tasks.shift()?.())
      })
    }
  }
  return WebSocket as unknown as typeof globalThis.WebSocket
}
