import type { Decide, Source } from '../../engine/hub.ts'
import { PASSTHROUGH } from '../../engine/outcome.ts'
import { applyAll } from '../../engine/runtime/patch.ts'
import { realTimeout } from '../../engine/runtime/real-time.ts'
import { sharedByCopies } from '../../engine/runtime/shared.ts'
import { isDecided, watchFromWorker } from '../../engine/transport/worker-beneath.ts'
import { Guests } from './guests.ts'
import { dropKeepalive } from './keepalive-fetch.ts'
import { PageExchange } from './page-exchange.ts'
import { type Call, CONNECT, type Numbered, type ToPage, type ToWorker } from './protocol.ts'
import { warnOfSynchronousXhr } from './synchronous-xhr.ts'

/** Browsers stop a worker that has had no event for 30 s, and Firefox does so in the middle of a request. */
const WAKE_MS = 10_000

const SWITCHBOARD: unique symbol = Symbol.for('mockloom.worker.1')

/** Takes the requests that the Service Worker sends, once `connectWorker` has told it about this page. */
export const workerSource: Source = {
  name: 'worker',
  attach(decide) {
    // One for the page's life and for every copy of the package: a request that is on its way when mocking stops
    // still needs an answer, and only one.
    const switchboard = sharedByCopies(SWITCHBOARD, () => new Switchboard())
    return applyAll([
      () => {
        switchboard.decide = decide
        return () => void (switchboard.decide = undefined)
      },
      watchFromWorker,
      dropKeepalive,
      () => switchboard.guests.watchWebWorkers(),
      () => warnOfSynchronousXhr(() => switchboard.requestsSeen),
    ])
  },
}

class Switchboard {
  decide: Decide | undefined
  requestsSeen = 0
  readonly guests = new Guests()
  #openExchanges = 0
  #keepsAwake = false

  constructor() {
    navigator.serviceWorker.addEventListener('message', ({ data, ports: [port] }) => {
      if (data === CONNECT && port) this.#serve(port)
    })
    navigator.serviceWorker.startMessages()
  }

  #serve(port: MessagePort): void {
    const exchanges = new Map<number, PageExchange>()
    port.onmessage = ({ data: message }: MessageEvent<Numbered<ToPage>>) => {
      const { id } = message
      const send = (reply: ToWorker): void => port.postMessage({ ...reply, id })
      if (message.type === 'adopt') return this.guests.adopt(message.guest)
      if (message.type === 'alive') {
        return void navigator.locks.request(message.lock, () => exchanges.forEach((exchange) => exchange.abandon()))
      }
      if (message.type === 'roll-call') {
        return void this.guests.depthOf(message.guest).then((depth) => send({ type: 'claim', depth }))
      }
      if (message.type !== 'request') return exchanges.get(id)?.receive(message)

      const exchange = new PageExchange(message, send, () => exchanges.delete(id) && this.#openExchanges--)
      exchanges.set(id, exchange)
      this.requestsSeen++
      this.#openExchanges++
      exchange.start(this.decide && !isDecided(message.url) ? this.decide : () => PASSTHROUGH)
      this.#keepAwake()
    }
  }

  #keepAwake(): void {
    if (this.#keepsAwake || this.#openExchanges === 0) return
    this.#keepsAwake = true
    realTimeout(() => {
      navigator.serviceWorker.controller?.postMessage({ mockloom: 'hello' } satisfies Call)
      this.#keepsAwake = false
      this.#keepAwake()
    }, WAKE_MS)
  }
}
