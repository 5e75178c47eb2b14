import type { Undo } from '../runtime/patch.ts'
import { sharedByCopies } from '../runtime/shared.ts'

/** No ticket can follow a request into a Service Worker. A fragment does, and is never sent to a server. */
const DECIDED = '#mockloom-decided'

const WORKER: unique symbol = Symbol.for('mockloom.worker-beneath.1')

/** For the source that takes requests from a Service Worker, which lies beneath a page's patches. */
export function watchFromWorker(): Undo {
  const worker = sharedWorker()
  worker.watches = true
  return () => void (worker.watches = false)
}

/** The address to which a patch passes a request through, if it needs a mark to keep the worker from asking again. */
export function markAsDecided({ url }: { readonly url: string }): string | undefined {
  return sharedWorker().watches ? url + DECIDED : undefined
}

export function isDecided(url: string): boolean {
  return url.endsWith(DECIDED)
}

function sharedWorker(): { watches?: boolean } {
  return sharedByCopies(WORKER, () => ({}))
}
