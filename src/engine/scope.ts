import { CookieJar } from './http/cookie-jar.ts'
import { Journal, type JournalOptions } from './journal/journal.ts'
import { Ledger } from './rules/ledger.ts'
import { Lifecycle } from './lifecycle.ts'
import { RuleSet } from './rules/rule-set.ts'
import { type Handler, type Rule, rulesOf } from './rules/rule.ts'

export interface ScopeOptions {
  readonly handlers?: readonly Handler[]
  readonly journal?: JournalOptions | Journal
  readonly ledger?: Ledger
  readonly parent?: Scope
  /**
   * MSW's `boundary`: the parent's handlers as they are now, with its use counts, cookies and journal.
   * Any other child follows its parent's handlers as they change, and shares nothing else.
   */
  readonly boundary?: boolean
}

/** Rules, use counts, scenario states and a journal, on top of a parent's rules. */
export class Scope {
  readonly parent: Scope | undefined
  readonly ledger: Ledger
  readonly journal: Journal
  readonly lifecycle: Lifecycle
  readonly cookieJar: CookieJar
  /** What `use` adds and a reset drops. It is asked before the rest. */
  overrides: RuleSet = new RuleSet()
  /** Lists that someone else keeps current, such as a server's preset and files. They are asked next. */
  mounted: readonly RuleSet[] = []
  /** What a reset keeps. */
  initial: RuleSet
  readonly #ongoing = new Map<() => void, Scope>()
  #inherited: () => readonly RuleSet[]
  /** What the next reset brings back. */
  #replaced: [initial: RuleSet, inherited: () => readonly RuleSet[]] | undefined

  constructor({ handlers, journal, ledger, parent, boundary }: ScopeOptions = {}) {
    const shared = boundary ? parent : undefined
    this.parent = parent
    this.initial = new RuleSet(handlers)
    this.ledger = ledger ?? shared?.ledger ?? new Ledger()
    this.journal = journal instanceof Journal ? journal : (shared?.journal ?? new Journal(journal, parent?.journal))
    this.lifecycle = shared?.lifecycle ?? new Lifecycle(parent?.lifecycle)
    this.cookieJar = shared?.cookieJar ?? new CookieJar()
    const frozen = shared && [new RuleSet(shared.overrides.handlers()), ...shared.layers().slice(1)]
    this.#inherited = () => frozen ?? parent?.layers() ?? []
  }

  /** In the order in which they are asked. */
  layers(): readonly RuleSet[] {
    return [this.overrides, ...this.mounted, this.initial, ...this.#inherited()]
  }

  handlers(): Handler[] {
    return handlersIn(this.layers())
  }

  rules(): Rule[] {
    return rulesIn(this.layers())
  }

  /** Drops overrides and the journal. Given handlers, they replace the initial and the inherited ones. */
  reset(handlers?: readonly Handler[], untilNextReset: boolean = false): void {
    this.endOngoing()
    this.overrides = new RuleSet()
    if (this.#replaced) [this.initial, this.#inherited] = this.#replaced
    this.#replaced = untilNextReset ? [this.initial, this.#inherited] : undefined
    if (handlers) {
      this.initial = new RuleSet(handlers)
      this.#inherited = () => []
    }
    if (this.ledger !== this.parent?.ledger) this.ledger.reset()
    this.journal.clear(this.journal === this.parent?.journal ? (record) => this.contains(record.scope) : undefined)
  }

  /** Calls back once, when this scope or one around it is reset or closed. Gives the way to withdraw. */
  onReset(callback: () => void): () => void {
    const ongoing = this.#root.#ongoing
    ongoing.set(callback, this)
    return () => void ongoing.delete(callback)
  }

  /** Ends what would outlive its request, such as a subscription, here and in the scopes within. */
  endOngoing(): void {
    const ongoing = this.#root.#ongoing
    for (const [callback, scope] of ongoing) if (this.contains(scope) && ongoing.delete(callback)) callback()
  }

  restore(): void {
    this.ledger.restoreUses()
    for (const rule of this.rules()) rule.restore?.()
  }

  /** Takes a handler out of this scope's own lists; a parent's are left alone. */
  remove(handler: Handler): boolean {
    const wasOverride = this.overrides.remove(handler)
    return this.initial.remove(handler) || wasOverride
  }

  get #root(): Scope {
    return this.parent ? this.parent.#root : this
  }

  contains(other: Scope | undefined): boolean {
    return other !== undefined && (other === this || this.contains(other.parent))
  }
}

export function rulesIn(layers: readonly RuleSet[]): Rule[] {
  const rules: Rule[] = []
  for (const handler of new Set(handlersIn(layers))) for (const rule of rulesOf(handler)) rules.push(rule)
  return rules
}

function handlersIn(layers: readonly RuleSet[]): Handler[] {
  // Many times as fast as `flatMap` on long lists.
  return ([] as Handler[]).concat(...layers.map((layer) => layer.handlers()))
}
