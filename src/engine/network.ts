import { preview } from '../match/preview.ts'
import type { Events } from './runtime/emitter.ts'
import { type JournalEntry, entryOf } from './journal/entry.ts'
import { compileFilter, recordsOf, type RequestFilter } from './journal/filter.ts'
import type { Har } from './journal/har-format.ts'
import { type HarOptions, writeHar } from './journal/har.ts'
import { verifyScope } from './journal/verify.ts'
import { waitForRequest, type WaitOptions } from './journal/wait.ts'
import type { LifeCycleEventsMap } from './lifecycle.ts'
import { SCOPE_HEADER } from './http/markers.ts'
import type { Responder } from './responder.ts'
import { type Handler, isHandler, rulesOf } from './rules/rule.ts'
import type { Scope } from './scope.ts'

/** Entries, oldest first. */
export interface JournalEntries extends Array<JournalEntry> {
  /** How many older requests the journal has dropped to stay within its limits. */
  readonly dropped: number
}

/** A set of mocks and the record of what they saw. Every method works when detached. */
export interface Network<Listed extends Handler = Handler> {
  /** Adds handlers that are asked before all others, until the next reset. */
  readonly use: (...handlers: Handler[]) => void
  /** Drops what `use` added and clears the journal. Given handlers, they replace the initial ones. */
  readonly resetHandlers: (...handlers: Handler[]) => void
  /** Gives used-up handlers their uses back. */
  readonly restoreHandlers: () => void
  readonly listHandlers: () => readonly Listed[]
  readonly events: Events<LifeCycleEventsMap>
  readonly requests: (filter?: RequestFilter) => JournalEntries
  /** The oldest finished match that has not been waited for yet. */
  readonly waitForRequest: (filter?: RequestFilter, options?: WaitOptions) => Promise<JournalEntry>
  /** Throws on unhandled requests, and on handlers whose `times` are not used up. */
  readonly verify: () => void
  /** The journal as HAR 1.2, with credentials and cookies masked. */
  readonly toHar: (options?: HarOptions) => Har
  /** A child with its own overrides, use counts and journal, for the requests that carry its `headers`. */
  readonly scope: () => ScopedNetwork<Listed>
}

export interface ScopedNetwork<Listed extends Handler = Handler> extends Network<Listed>, Disposable {
  readonly headers: { readonly 'x-mockloom-scope': string }
  /** Requests that still carry its headers fail from now on. */
  readonly close: () => void
}

const INTERNALS: unique symbol = Symbol.for('mockloom.network')

/** What lies behind a `Network`, for the integrations and the server. */
export interface NetworkInternals {
  readonly responder: Responder
  readonly currentScope: () => Scope
}

export function internalsOf(network: object): NetworkInternals | undefined {
  return (network as { [INTERNALS]?: NetworkInternals })[INTERNALS]
}

/** Extend the result with `Object.assign`; a spread would lose its internals. */
export function createNetwork<Listed extends Handler = Handler>(
  responder: Responder,
  currentScope: () => Scope = () => responder.current,
): Network<Listed> {
  const network: Network<Listed> = {
    use: (...handlers) => currentScope().overrides.prepend(checkHandlers('use', handlers)),
    resetHandlers: (...handlers) => resetScope(currentScope(), handlers),
    restoreHandlers: () => currentScope().restore(),
    listHandlers: () => Object.freeze(currentScope().handlers() as Listed[]),
    events: currentScope().lifecycle.events,
    requests: (filter) => {
      const scope = currentScope()
      const entries = recordsOf(scope).filter(compileFilter(filter, scope)).map(entryOf)
      return Object.defineProperty(entries, 'dropped', { value: scope.journal.dropped }) as JournalEntries
    },
    waitForRequest: (filter, options) => waitForRequest(currentScope(), filter, options),
    verify: () => verifyScope(currentScope()),
    toHar: (options) => writeHar(currentScope(), options),
    scope: () => {
      const { id, scope } = responder.openScope(currentScope())
      const close = (): void => responder.closeScope(scope)
      const child = createNetwork<Listed>(responder, () => scope)
      return Object.assign(child, { headers: { [SCOPE_HEADER]: id }, close, [Symbol.dispose]: close })
    },
  }
  return Object.defineProperty(network, INTERNALS, { value: { responder, currentScope } })
}

/** What `resetHandlers` does. */
export function resetScope(scope: Scope, given: readonly unknown[]): void {
  const handlers = checkHandlers('resetHandlers', given)
  if (handlers.length === 0) return scope.reset()
  scope.reset(
    handlers,
    handlers.every((handler) => rulesOf(handler)[0]?.replacesUntilReset),
  )
}

/** `caller` is the public function that was given these values. */
export function checkHandlers(caller: string, values: readonly unknown[]): Handler[] {
  return values.map((value, index) => {
    if (isHandler(value)) return value
    throw new TypeError(
      `[mockloom] Argument ${index + 1} of \`${caller}()\` ${adviceOnStray(value, (spread) => `${caller}(${spread})`)}`,
    )
  })
}

/** What to do about a value that stands where a handler should. `inPlace` shows a spread where it belongs. */
export function adviceOnStray(value: unknown, inPlace: (spread: string) => string): string {
  const { then, toHandlers, addEventListener } = Object(value) as Record<string, unknown>
  if (Array.isArray(value)) return `is an array. Did you forget to spread it? Write \`${inPlace('...handlers')}\`.`
  if (then) return 'is a promise. Await it first.'
  if (toHandlers) return `only makes handlers. Write \`${inPlace('...it.toHandlers()')}\`.`
  if (addEventListener) return "is no handler. A link's is what `link.addEventListener('connection', listener)` gives."
  return `is ${preview(value)}, not a handler. Make one with \`http.get(url, resolver)\` or the like, imported from mockloom.`
}
