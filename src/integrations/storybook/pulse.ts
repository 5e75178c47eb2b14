import { realSleep } from '../../engine/runtime/real-time.ts'
import { callWorker } from '../../sources/worker/call-worker.ts'
import { workerObstacle } from '../../sources/worker/connect.ts'

const BEAT_MS = 10
const WORKER_PATIENCE_MS = 3000

/**
 * A clock that slows down with the page and its Service Worker. By the wall clock, a request that a busy machine
 * holds up on its way through the worker would look like silence.
 */
export class Pulse {
  /** Known to answer, which an app's own worker would not. */
  #worker: ServiceWorker | undefined

  findWorker(): void {
    const worker = workerObstacle() ? null : navigator.serviceWorker.controller
    if (worker && worker !== this.#worker) void callWorker(worker, 'hello').then(() => (this.#worker = worker))
  }

  async beat(): Promise<void> {
    await realSleep(BEAT_MS)
    if (!this.#worker) return
    const answer = await Promise.race([callWorker(this.#worker, 'hello'), realSleep(WORKER_PATIENCE_MS)])
    if (!answer) this.#worker = undefined
  }
}
