import { CONNECT, type Numbered, type ToPage, type ToWorker } from '../protocol.ts'
import type { Client } from './scope.ts'

let life: Promise<string> | undefined

function holdLockForLife(): Promise<string> {
  const name = `mockloom-worker ${Math.random()}`
  return new Promise((resolve) => void navigator.locks.request(name, () => new Promise(() => resolve(name))))
}

/** The worker's connection to one mocking page. A port of its own spares each message a trip through the browser. */
export class Line {
  readonly #port: MessagePort
  readonly #waiting = new Map<number, (reply: ToWorker) => void>()
  #lastId = 0

  constructor(page: Client) {
    const { port1, port2 } = new MessageChannel()
    this.#port = port1
    port1.onmessage = ({ data }: MessageEvent<Numbered<ToWorker>>) => this.#settle(data.id, data)
    page.postMessage(CONNECT, [port2])
    void (life ??= holdLockForLife()).then((lock) => this.tell(0, { type: 'alive', lock }))
  }

  get isWaiting(): boolean {
    return this.#waiting.size > 0
  }

  nextId(): number {
    return ++this.#lastId
  }

  tell(id: number, message: ToPage, transfer: Transferable[] = []): void {
    this.#port.postMessage({ ...message, id }, transfer)
  }

  ask(id: number, message: ToPage, transfer?: Transferable[]): Promise<ToWorker> {
    this.tell(id, message, transfer)
    return new Promise((resolve) => this.#waiting.set(id, resolve))
  }

  cancel(id: number): void {
    this.tell(id, { type: 'cancel' })
    this.#settle(id, { type: 'fail' })
  }

  /** The page has gone. A request that waited for ever would keep a newer worker from taking over. */
  abandon(): void {
    for (const id of this.#waiting.keys()) this.#settle(id, { type: 'fail' })
  }

  #settle(id: number, reply: ToWorker): void {
    this.#waiting.get(id)?.(reply)
    this.#waiting.delete(id)
  }
}
