import { patch, type Undo } from '../../engine/runtime/patch.ts'
import { callWorker } from './call-worker.ts'
import type { Guest } from './protocol.ts'

/** Under this key a window may name another whose frames it answers for. Cypress runs its tests beside the app. */
export const FRAME_ROOT: unique symbol = Symbol.for('mockloom.frame-root')

/** The frames and Web Workers that this page answers for. */
export class Guests {
  /** Web Workers, by client id or by `blob:` URL. */
  readonly #adopted = new Set<string>()
  readonly #frameIds = new WeakMap<ServiceWorkerContainer, Promise<string>>()

  adopt({ id }: Guest): void {
    this.#adopted.add(id)
  }

  /** The Service Worker sees no fetch for a `blob:` script, so only the page can know whose Web Worker it is. */
  watchWebWorkers(): Undo | undefined {
    if (typeof Worker !== 'function') return undefined
    const construct = (target: typeof Worker, parameters: unknown[], newTarget: typeof Worker): object => {
      const url = String(parameters[0])
      if (url.startsWith('blob:')) this.#adopted.add(url)
      return Reflect.construct(target, parameters, newTarget) as Worker
    }
    return patch(globalThis, 'Worker', new Proxy(Worker, { construct }))
  }

  /** How deep the guest lies within this page, if it does. */
  async depthOf({ id, url, isFrame }: Guest): Promise<number | undefined> {
    if (!isFrame) return this.#adopted.has(id) || this.#adopted.has(url) ? 1 : undefined
    const root = (window as { [FRAME_ROOT]?: Window })[FRAME_ROOT] ?? window
    for (let depth = 1, frames = framesIn(root); frames.length > 0; depth++, frames = frames.flatMap(framesIn)) {
      if ((await Promise.all(frames.map(async (frame) => this.#idOf(frame)))).includes(id)) return depth
    }
    return undefined
  }

  /** A message that is sent through a frame's own controller comes from that frame, and the answer names it. */
  #idOf(frame: Window): Promise<string> | undefined {
    try {
      const container = frame.navigator.serviceWorker
      const { controller } = container
      if (!controller || controller.scriptURL !== navigator.serviceWorker.controller?.scriptURL) return undefined
      const id = this.#frameIds.get(container) ?? callWorker(controller, 'hello').then(({ clientId }) => clientId)
      this.#frameIds.set(container, id)
      return id
    } catch {
      // Another origin's frame.
      return undefined
    }
  }
}

function framesIn(parent: Window): Window[] {
  try {
    return framesUnder(parent.document)
  } catch {
    // Another origin's frame shows nothing but its own frames, which may be ours again.
    return Array.from({ length: parent.length }, (_, index) => parent[index] as Window)
  }
}

/** `window.frames` would miss those in a shadow tree. */
function framesUnder(root: ParentNode): Window[] {
  return [...root.querySelectorAll<HTMLIFrameElement>('*')].flatMap(({ contentWindow, shadowRoot }) =>
    shadowRoot ? framesUnder(shadowRoot) : contentWindow ? [contentWindow] : [],
  )
}
