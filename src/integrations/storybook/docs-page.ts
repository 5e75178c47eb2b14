import type { IncomingRequest } from '../../engine/http/request.ts'
import { matchAddress } from '../../engine/resolution.ts'
import { rulesIn, Scope } from '../../engine/scope.ts'
import type { MatchSettings } from '../../engine/url/pattern.ts'
import { Pulse } from './pulse.ts'

/** A story's turn ends when it has rendered and then made no request for this many beats, */
const QUIET_BEATS = 10
/** or after this many, whatever it does. */
const LONGEST_TURN_BEATS = 300

const USER_EVENTS = ['pointerdown', 'click', 'keydown', 'input', 'submit']

interface InlineStory {
  readonly scope: Scope
  readonly canvas: Element
}

/**
 * The stories of a Docs page share one window, and a browser does not say whose code made a request. So they render
 * in turn, and a request goes to the story that was last in action: rendering, being used, or getting an answer.
 */
export class DocsPage {
  readonly #root: Scope
  readonly #stories = new Map<Element, InlineStory>()
  readonly #pulse = new Pulse()
  /** The story whose turn it is, which only the user can interrupt. */
  #rendering: InlineStory | undefined
  /** Where the user has just acted, until that story is quiet or they act again. */
  #inUse: { readonly canvas: Element } | undefined
  #active: InlineStory | undefined
  /** Counts requests, answers and the user's actions. */
  #activity = 0
  #lastTurn: Promise<void> = Promise.resolve()

  constructor(root: Scope) {
    this.#root = root
  }

  /** A fresh scope for the story in this element. */
  open(canvas: Element): Scope {
    this.#pulse.findWorker()
    if (!this.#stories.has(canvas)) {
      const listen = (type: string, listener: () => void): void =>
        canvas.addEventListener(type, listener, { capture: true, passive: true })
      listen('pointerover', () => (this.#active = this.#stories.get(canvas)))
      for (const type of USER_EVENTS) listen(type, () => void this.#followUse(canvas))
    }
    this.#stories.get(canvas)?.scope.endOngoing()
    const story = { scope: new Scope({ parent: this.#root }), canvas }
    this.#stories.set(canvas, story)
    return (this.#active = story).scope
  }

  /** Resolves when the story may render. Storybook reloads the page if a story that it has dropped is still waiting. */
  waitForTurn(canvas: Element, dropped: AbortSignal | undefined): Promise<void> {
    const begun = this.#lastTurn
    this.#lastTurn = begun.then(() => this.#runTurn(canvas, dropped))
    return new Promise((resolve) => {
      dropped?.addEventListener('abort', () => resolve())
      void begun.then(resolve)
    })
  }

  /** Whether this is the first story of another page. */
  get isDeserted(): boolean {
    return [...this.#stories.keys()].every((canvas) => !canvas.isConnected)
  }

  clear(): void {
    this.#stories.clear()
    this.#active = this.#rendering = this.#inUse = undefined
  }

  scopeOf(request: IncomingRequest, settings: MatchSettings): Scope | undefined {
    this.#activity++
    const inAction = this.#inUse ? this.#stories.get(this.#inUse.canvas) : this.#rendering
    if (inAction) return inAction.scope
    const expects = ({ scope, canvas }: InlineStory): boolean =>
      canvas.isConnected && rulesIn([scope.overrides]).some((rule) => matchAddress(rule, request, settings))
    if (this.#active && expects(this.#active)) return this.#active.scope
    // A timer's request follows no action, but it is clear whose it is if only one story has a handler for it.
    const expecting = [...this.#stories.values()].filter(expects)
    return (expecting.length === 1 ? expecting[0] : this.#active)?.scope
  }

  /** What a story asks for next, it mostly asks for on an answer. */
  noteAnswer(scope: Scope | undefined): void {
    this.#activity++
    this.#active = [...this.#stories.values()].find((story) => story.scope === scope) ?? this.#active
  }

  async #runTurn(canvas: Element, dropped: AbortSignal | undefined): Promise<void> {
    this.#inUse = undefined
    this.#rendering = this.#active = this.#stories.get(canvas)
    // A request or an answer of the story in use is activity too, so the next story waits for both to be quiet.
    await this.#waitForQuiet(canvas, () => !dropped?.aborted)
    this.#rendering = undefined
  }

  async #followUse(canvas: Element): Promise<void> {
    const use = (this.#inUse = { canvas })
    this.#activity++
    this.#active = this.#stories.get(canvas)
    await this.#waitForQuiet(canvas, () => this.#inUse === use)
    if (this.#inUse === use) this.#inUse = undefined
  }

  async #waitForQuiet(canvas: Element, matters: () => boolean): Promise<void> {
    let quiet = 0
    for (let beats = 0; beats < LONGEST_TURN_BEATS && quiet < QUIET_BEATS && canvas.isConnected && matters(); beats++) {
      const before = this.#activity
      await this.#pulse.beat()
      quiet = this.#activity === before && canvas.hasChildNodes() ? quiet + 1 : 0
    }
  }
}
