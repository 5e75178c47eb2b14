import { Emitter, type Events } from '../../engine/runtime/emitter.ts'
import type { LifeCycleEventsMap } from '../../engine/lifecycle.ts'
import { checkHandlers, resetScope } from '../../engine/network.ts'
import type { Handler } from '../../engine/rules/rule.ts'
import { Scope } from '../../engine/scope.ts'
import type { AnyHandler } from './request-handler.ts'
import { standaloneLedger } from './standalone.ts'

/** A list of handlers and an emitter, for add-ons that pass both to `handleRequest`. */
export abstract class SetupApi<EventMap extends Record<keyof EventMap, unknown[]> = LifeCycleEventsMap> {
  protected readonly emitter: Emitter<EventMap> = new Emitter()
  protected readonly handlersController: { currentHandlers: () => AnyHandler[] }
  /** Called by `dispose`. */
  protected subscriptions: (() => unknown)[] = []
  readonly events: Events<EventMap> = this.emitter.events
  readonly #scope: Scope

  constructor(...initialHandlers: Handler[]) {
    this.#scope = new Scope({ handlers: checkHandlers(new.target.name, initialHandlers), ledger: standaloneLedger() })
    this.handlersController = { currentHandlers: () => this.#scope.handlers() }
  }

  use(...handlers: Handler[]): void {
    this.#scope.overrides.prepend(checkHandlers('use', handlers))
  }

  resetHandlers(...handlers: Handler[]): void {
    resetScope(this.#scope, handlers)
  }

  restoreHandlers(): void {
    this.#scope.restore()
  }

  listHandlers(): readonly AnyHandler[] {
    return Object.freeze(this.#scope.handlers())
  }

  dispose(): void {
    for (const undo of this.subscriptions.splice(0)) undo()
    this.events.removeAllListeners()
  }
}
