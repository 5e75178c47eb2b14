import { joinHub } from '../../engine/hub.ts'
import type { Ledger } from '../../engine/rules/ledger.ts'
import type { Undo } from '../../engine/runtime/patch.ts'
import { realTimeout } from '../../engine/runtime/real-time.ts'
import type { IncomingRequest } from '../../engine/http/request.ts'
import { Responder } from '../../engine/responder.ts'
import { RuleSet } from '../../engine/rules/rule-set.ts'
import type { Handler } from '../../engine/rules/rule.ts'
import { Scope } from '../../engine/scope.ts'
import type { Edition } from './edition.ts'
import { EventEmitter } from './event-emitter.ts'
import type { InterceptorRule } from './interceptor-rule.ts'
import { patternOf } from './matching.ts'
import { judgeMiss, type MockedOrigin } from './no-match.ts'
import type { NockPlatform } from './platform.ts'
import type { NockScope } from './scope.ts'

/** The latest used-up rules stay in the index, so that a miss can say "used up". */
const SPENT_RULES_KEPT = 16

/** All of one nock's mocks, and its place in the hub. */
export class Registry {
  readonly edition: Edition
  readonly platform: NockPlatform
  readonly responder: Responder
  readonly emitter: EventEmitter = new EventEmitter()
  /** Whether a request may go out to a host that has no mocks. */
  allowsHost: (host: string) => boolean = () => true
  /** An origin stays mocked after its interceptors are used up, until `cleanAll`. */
  readonly #origins = new Map<unknown, MockedOrigin>()
  readonly #timers = new Set<() => void>()
  #spent: InterceptorRule[] = []
  #leave: Undo | undefined

  constructor(edition: Edition, platform: NockPlatform) {
    this.edition = edition
    this.platform = platform
    this.responder = new Responder(new Scope({ journal: { decompress: platform.decompress } }), {
      cookieJar: false,
      onMiss: (miss) => judgeMiss(this, miss),
    })
  }

  get ledger(): Ledger {
    return this.responder.root.ledger
  }

  isActive(): boolean {
    return this.#leave !== undefined
  }

  isSwitchedOff(): boolean {
    return this.platform.environment('NOCK_OFF') === 'true'
  }

  activate(): void {
    if (this.#leave) throw new Error('Nock already active')
    const listener = {
      open: (request: IncomingRequest) => (this.isSwitchedOff() ? undefined : this.responder.open(request)),
    }
    this.#leave = joinHub(listener, this.platform.sources)
  }

  deactivate(): void {
    this.#leave?.()
    this.#leave = undefined
  }

  mockedOrigins(): MockedOrigin[] {
    return [...this.#origins.values()]
  }

  liveRules(): InterceptorRule[] {
    return this.mockedOrigins().flatMap(({ rules }) => [...rules])
  }

  scopes(): NockScope[] {
    return [...new Set(this.liveRules().map((rule) => rule.interceptor.scope))]
  }

  add(rule: InterceptorRule): void {
    const { interceptor } = rule
    const { scope } = interceptor
    let mocked = this.#origins.get(keyOf(rule))
    if (!mocked) {
      mocked = { origin: scope.origin, rules: new Set(), allowsUnmocked: false, holds: 0 }
      this.#origins.set(keyOf(rule), mocked)
    }
    mocked.rules.add(rule)
    mocked.holds++
    mocked.allowsUnmocked ||= interceptor.options.allowUnmocked === true
    scope.rules.add(rule)
    scope.interceptors.push(interceptor)
    this.#index.append([rule.handler])
  }

  /** The rule has been used up. */
  retire(rule: InterceptorRule): void {
    this.#end(rule)
    this.#spent.push(rule)
    if (this.#spent.length > SPENT_RULES_KEPT) this.#index.remove((this.#spent.shift() as InterceptorRule).handler)
  }

  remove(rule: InterceptorRule): void {
    this.#end(rule)
    this.#index.remove(rule.handler)
  }

  /** Gives the rule up. What else may happen at its origin is then for the borrower to say. */
  lend(rule: InterceptorRule): Handler {
    const mocked = this.#origins.get(keyOf(rule))
    if (mocked?.rules.delete(rule)) {
      if (--mocked.holds === 0) this.#origins.delete(keyOf(rule))
      this.#index.remove(rule.handler)
      rule.limit -= rule.used
      rule.state = 'lent'
    }
    return rule.handler
  }

  /** The scope has got a filter for paths, so the index may no longer rely on them. */
  refile(scope: NockScope): void {
    const rules = [...scope.rules].filter((rule) => rule.state === 'live')
    if (rules.length === 0) return
    for (const rule of rules) rule.url = patternOf(rule.interceptor)
    this.responder.root.overrides = new RuleSet(this.#index.handlers())
  }

  clear(): void {
    for (const rule of this.liveRules()) this.#end(rule)
    this.#origins.clear()
    this.#spent = []
    this.responder.root.overrides = new RuleSet()
    this.responder.root.journal.clear()
  }

  /** Never settles if the client gives up or `abortWaits` is called, and then holds no timer. */
  wait(milliseconds: number, { signal }: IncomingRequest): Promise<void> {
    return new Promise((resolve) => {
      if (signal.aborted) return
      const stop = (): void => {
        cancel()
        this.#timers.delete(stop)
        signal.removeEventListener('abort', stop)
      }
      const cancel = realTimeout(() => resolve(stop()), milliseconds)
      this.#timers.add(stop)
      signal.addEventListener('abort', stop)
    })
  }

  abortWaits(): void {
    for (const stop of this.#timers) stop()
  }

  get #index(): RuleSet {
    return this.responder.root.overrides
  }

  #end(rule: InterceptorRule): void {
    rule.state = 'over'
    rule.interceptor.scope.rules.delete(rule)
    this.#origins.get(keyOf(rule))?.rules.delete(rule)
  }
}

function keyOf({ interceptor: { scope } }: InterceptorRule): unknown {
  return scope.scopeOptions.filteringScope ? scope.origin : String(scope.basePath)
}
