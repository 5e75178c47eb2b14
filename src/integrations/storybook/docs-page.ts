import { realNow, realSleep } from '../../engine/runtime/real-time.ts'
import type { IncomingRequest } from '../../engine/http/request.ts'
import { matchAddress } from '../../engine/resolution.ts'
import { rulesIn, Scope } from '../../engine/scope.ts'
import type { MatchSettings } from '../../engine/url/pattern.ts'

/** A story's turn ends when it has rendered and then made no request for this long, */
const QUIET_MS = 100
/** or after this long, whatever it does. */
const LONGEST_TURN_MS = 3000

const USER_EVENTS = ['pointerdown', 'pointerover', 'click', 'keydown', 'input', 'submit']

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
  /** The story whose turn it is, which no other can interrupt. */
  #rendering: InlineStory | undefined
  #active: InlineStory | undefined
  #lastActivity = 0
  #lastTurn: Promise<void> = Promise.resolve()

  constructor(root: Scope) {
    this.#root = root
  }

  /** A fresh scope for the story in this element. */
  open(canvas: Element): Scope {
    if (!this.#stories.has(canvas)) {
      const activate = (): void => void (this.#active = this.#stories.get(canvas))
      for (const type of USER_EVENTS) canvas.addEventListener(type, activate, { capture: true, passive: true })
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
    this.#active = this.#rendering = undefined
  }

  scopeOf(request: IncomingRequest, settings: MatchSettings): Scope | undefined {
    this.#lastActivity = realNow()
    const expects = ({ scope, canvas }: InlineStory): boolean =>
      canvas.isConnected && rulesIn([scope.overrides]).some((rule) => matchAddress(rule, request, settings))
    const current = this.#rendering ?? this.#active
    if (current && (current === this.#rendering || expects(current))) return current.scope
    // A timer's request follows no action, but it is clear whose it is if only one story has a handler for it.
    const expecting = [...this.#stories.values()].filter(expects)
    return (expecting.length === 1 ? expecting[0] : current)?.scope
  }

  /** What a story asks for next, it mostly asks for on an answer. */
  noteAnswer(scope: Scope | undefined): void {
    this.#lastActivity = realNow()
    this.#active = [...this.#stories.values()].find((story) => story.scope === scope) ?? this.#active
  }

  async #runTurn(canvas: Element, dropped: AbortSignal | undefined): Promise<void> {
    const deadline = realNow() + LONGEST_TURN_MS
    const goesOn = (): boolean => realNow() < deadline && canvas.isConnected && !dropped?.aborted
    this.#rendering = this.#active = this.#stories.get(canvas)
    while (goesOn() && !canvas.hasChildNodes()) await realSleep(10)
    this.#lastActivity = realNow()
    while (goesOn() && realNow() - this.#lastActivity < QUIET_MS) await realSleep(10)
    this.#rendering = undefined
  }
}
