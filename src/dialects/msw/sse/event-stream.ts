import { type Bytes, toBytes } from '../../../engine/http/bytes.ts'
import { streamOf } from '../../../engine/http/chunks.ts'
import { realSleep } from '../../../engine/runtime/real-time.ts'
import { preview } from '../../../match/preview.ts'

export interface EventFields {
  id?: string | number
  event?: string
  data?: unknown
  retry?: number
}

/** The body of one `text/event-stream` response. Once either side has ended it, it ignores all calls. */
export class EventStream {
  readonly body: ReadableStream<Bytes>
  /** Resolves at the first write or end. */
  readonly started: Promise<void>
  /** Resolves when nothing more can be written. */
  readonly ended: Promise<void>
  #state: 'open' | 'closed' | 'broken' = 'open'
  #pending: string[] = []
  #wake: (() => void) | undefined
  #start!: () => void
  #end!: () => void

  constructor() {
    this.started = new Promise((resolve) => (this.#start = resolve))
    this.ended = new Promise((resolve) => (this.#end = resolve))
    this.body = streamOf({ read: () => this.#read(), cancel: () => this.end('closed') })
  }

  write(fields: EventFields): void {
    const text = serialise(fields)
    if (this.#state !== 'open') return
    this.#pending.push(text)
    this.#changed()
  }

  end(state: 'closed' | 'broken'): void {
    if (this.#state !== 'open') return
    this.#state = state
    this.#end()
    this.#changed()
  }

  #changed(): void {
    this.#start()
    this.#wake?.()
  }

  async #read(): Promise<Bytes | undefined> {
    if (this.#state === 'open' && this.#pending.length === 0) await new Promise<void>((wake) => (this.#wake = wake))
    const text = this.#pending.shift()
    if (text !== undefined) return toBytes(text)
    if (this.#state === 'closed') return undefined
    // A stream that errors drops what its reader has not taken, so the client gets a moment to take it.
    await realSleep(10)
    throw new TypeError('[mockloom] The handler broke the event stream with `client.error()`.')
  }
}

function serialise(fields: EventFields): string {
  if (typeof fields !== 'object' || fields === null) {
    throw new TypeError(`[mockloom] client.send got ${preview(fields)}. Write \`client.send({ data })\`.`)
  }
  const { id, event, data, retry } = fields
  if (retry !== undefined && !(Number.isInteger(retry) && retry >= 0)) {
    throw new RangeError(`[mockloom] An event's \`retry\` is ${preview(retry)}. Give whole milliseconds from 0 up.`)
  }
  let text = ''
  for (const [name, value] of Object.entries({ retry, id, event })) {
    if (value === undefined || (name === 'event' && value === '')) continue
    if (/[\r\n]/.test(String(value))) {
      throw new TypeError(`[mockloom] An event's \`${name}\` cannot hold a line break, and ${preview(value)} has one.`)
    }
    text += line(name, String(value))
  }
  if (data !== undefined) {
    const content = typeof data === 'string' || typeof data === 'bigint' ? String(data) : JSON.stringify(data)
    for (const part of content.split(/\r\n?|\n/)) text += line('data', part)
  }
  return `${text}\n`
}

/** A client drops one space after the colon, so a value that starts with a space gets another. */
function line(name: string, value: string): string {
  return `${name}:${value.startsWith(' ') ? ' ' : ''}${value}\n`
}
