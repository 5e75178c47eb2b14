import type { SetupWorker } from '../../dialects/msw/worker/setup-worker.ts'
import { cancelPendingDelays } from '../../engine/replies/delay.ts'
import { createNetwork, internalsOf } from '../../engine/network.ts'
import { patch } from '../../engine/runtime/patch.ts'
import type { Responder } from '../../engine/responder.ts'
import type { Scope } from '../../engine/scope.ts'
import { DocsPage } from './docs-page.ts'
import { interruptible } from './interruptible.ts'
import { type Context, handlersOf } from './parameters.ts'

/** Gives each story that is shown its handlers, on top of a worker's initial ones. */
export class Stage {
  readonly worker: SetupWorker
  readonly #responder: Responder
  readonly #docs: DocsPage
  readonly #interrupts = new Set<() => void>()
  /** Tells one showing of a story from the next. A story that renders again for new args keeps it. */
  #showing: unknown

  constructor(worker: SetupWorker) {
    const responder = typeof worker === 'object' && worker !== null ? internalsOf(worker)?.responder : undefined
    if (!responder) {
      throw new TypeError("[mockloom] The setup function must return the worker that mockloom's `setupWorker` made.")
    }
    this.worker = worker
    this.#responder = responder
    this.#docs = new DocsPage(responder.root)

    const { ambientScope } = responder
    const open = responder.open.bind(responder)
    let storyScope: Scope | undefined
    responder.ambientScope = () => storyScope ?? ambientScope()
    patch(responder, 'open', ((request) => {
      const scope = (storyScope = this.#docs.scopeOf(request, responder.settings))
      try {
        return interruptible(open(request), this.#interrupts, () => this.#docs.noteAnswer(scope))
      } finally {
        storyScope = undefined
      }
    }) satisfies Responder['open'])
  }

  /** Puts the story's handlers in place, and gives the network that answers it. */
  enter(context: Context): SetupWorker {
    const handlers = handlersOf(context.parameters.msw)
    const canvas = inlineCanvasOf(context)
    const showing = canvas ? this.#docs : (context.abortSignal ?? context.id ?? context)
    if (showing !== this.#showing || (canvas && this.#docs.isDeserted)) this.leave()
    this.#showing = showing
    if (!canvas) {
      this.worker.resetHandlers()
      this.worker.restoreHandlers()
      this.worker.use(...handlers)
      return this.worker
    }
    const scope = this.#docs.open(canvas)
    scope.overrides.prepend(handlers)
    const network = createNetwork(this.#responder, () => scope)
    return Object.setPrototypeOf(network, this.worker) as SetupWorker
  }

  /** Resolves when the story may render. */
  async waitForTurn(context: Context): Promise<void> {
    const canvas = inlineCanvasOf(context)
    if (canvas) await this.#docs.waitForTurn(canvas, context.abortSignal)
  }

  /** Ends all that the last story, or Docs page, left behind. */
  leave(): void {
    if (this.#showing === undefined) return
    cancelPendingDelays()
    for (const interrupt of this.#interrupts) interrupt()
    this.#interrupts.clear()
    this.#docs.clear()
    this.worker.resetHandlers()
  }
}

function inlineCanvasOf({ viewMode, canvasElement }: Context): Element | undefined {
  return viewMode === 'docs' ? (canvasElement as Element | undefined) : undefined
}
