import { createEvent, interfaceBase, resolveUrl } from './dom-events.ts'
import { web } from '../runtime/platform.ts'
import { realTimeout } from '../runtime/real-time.ts'

const [CONNECTING, OPEN, CLOSED] = [0, 1, 2] as const

/** The `EventSource` of the HTML standard, over any `fetch`. Its events are cancelable if `cancelable` says so. */
export function defineEventSource(
  send: (url: string, init: RequestInit) => Promise<Response>,
  cancelable?: boolean,
): typeof globalThis.EventSource {
  class EventSource extends interfaceBase(
    'EventSource',
    ['open', 'message', 'error'],
    ['CONNECTING', 'OPEN', 'CLOSED'],
  ) {
    readonly url: string
    readonly withCredentials: boolean
    readyState: number = CONNECTING
    #lastEventId = ''
    #retry = 3000
    #stop: (() => void) | undefined

    constructor(url: string | URL, init?: EventSourceInit) {
      super()
      this.url = resolveUrl(url).href
      this.withCredentials = !!init?.withCredentials
      void this.#connect()
    }

    close(): void {
      this.readyState = CLOSED
      this.#stop?.()
    }

    async #connect(): Promise<void> {
      const controller = new web.AbortController()
      const headers: Record<string, string> = { accept: 'text/event-stream' }
      if (this.#lastEventId) headers['last-event-id'] = unescape(encodeURIComponent(this.#lastEventId))
      this.#stop = () => controller.abort()
      let next: number = CONNECTING
      try {
        const credentials = this.withCredentials ? 'include' : 'same-origin'
        const response = await send(this.url, { headers, credentials, cache: 'no-store', signal: controller.signal })
        if (response.status !== 200 || !/^text\/event-stream/i.test(response.headers.get('content-type') ?? '')) {
          next = CLOSED
        } else {
          this.#enter(OPEN, 'open')
          await this.#read(response)
        }
      } catch {
        // A broken connection is tried again, as one that ended is.
      }
      this.#stop()
      if (next === CONNECTING && this.readyState !== CLOSED)
        this.#stop = realTimeout(() => void this.#connect(), this.#retry)
      this.#enter(next, 'error')
    }

    async #read({ body, url }: Response): Promise<void> {
      const reader = body?.getReader()
      const decoder = new web.TextDecoder()
      const { origin } = new web.URL(url || this.url)
      let [rest, type, data, id, afterReturn] = ['', '', '', this.#lastEventId, false]
      for (let chunk; (chunk = (await reader?.read())?.value);) {
        const text = decoder.decode(chunk, { stream: true })
        const lines = (afterReturn ? text.replace(/^\n/, '') : text).split(/\r\n?|\n/)
        afterReturn = text.endsWith('\r')
        lines[0] = rest + lines[0]
        rest = lines.pop() as string
        for (const line of lines) {
          if (this.readyState === CLOSED) return
          const [, field, value = ''] = /^([^:]*):? ?([^]*)/.exec(line) as string[]
          if (field === 'data') data += `${value}\n`
          else if (field === 'event') type = value
          else if (field === 'id' && !value.includes('\0')) id = value
          else if (field === 'retry' && /^\d+$/.test(value)) this.#retry = Number(value)
          if (line) continue
          const fields = {
            data: data.slice(0, -1),
            origin,
            lastEventId: (this.#lastEventId = id),
            cancelable: !!cancelable,
          }
          if (data) this.dispatchEvent(createEvent('MessageEvent', type || 'message', fields))
          type = data = ''
        }
      }
    }

    #enter(state: number, type: string): void {
      if (this.readyState === CLOSED) return
      this.readyState = state
      this.dispatchEvent(createEvent('Event', type, { cancelable: !!cancelable }))
    }
  }
  return EventSource as unknown as typeof globalThis.EventSource
}
