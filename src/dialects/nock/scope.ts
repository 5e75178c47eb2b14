import { captureSite } from '../../engine/rules/declaration-site.ts'
import type { Handler } from '../../engine/rules/rule.ts'
import { isRegExp } from '../../match/kind.ts'
import { EventEmitter } from './event-emitter.ts'
import { type RawHeaders, toRawHeaders } from './headers.ts'
import type { InterceptorRule } from './interceptor-rule.ts'
import { Interceptor } from './interceptor.ts'
import type { Origin } from './origin.ts'
import type { Registry } from './registry.ts'
import type { Options, PathMatcher } from './types.ts'

export interface HeaderDemand {
  /** In lower case. */
  readonly name: string
  readonly value: unknown
}

type Filter = (text: string, recorded?: unknown) => unknown

const VERBS = ['get', 'post', 'put', 'head', 'patch', 'merge', 'delete', 'options']

/** What `nock(origin)` gives. The public fields have nock's names, since suites and plug-ins read them. */
export class NockScope extends EventEmitter {
  readonly basePath: string | RegExp
  readonly basePathname: string
  readonly port: number | null
  readonly scopeOptions: Options
  readonly matchHeaders: HeaderDemand[] = []
  /** All that were ever given a reply. */
  readonly interceptors: Interceptor[] = []
  _defaultReplyHeaders: RawHeaders = []
  transformPathFunction: Filter | undefined
  transformRequestBodyFunction: Filter | undefined
  contentLen = false
  date: Date | undefined
  readonly #registry: Registry
  readonly #origin: Origin
  readonly #rules = new Set<InterceptorRule>()
  #persists = false

  static {
    for (const verb of VERBS) {
      function declare(this: NockScope, path: PathMatcher, body?: unknown, options?: object): Interceptor {
        return new Interceptor(this, path, verb, body, options, captureSite(declare))
      }
      Object.defineProperty(this.prototype, verb, { value: declare, writable: true, configurable: true })
    }
  }

  constructor(registry: Registry, origin: Origin, options: Options) {
    super()
    this.#registry = registry
    this.#origin = origin
    this.basePath = origin.basePath
    this.basePathname = origin.basePathname
    this.port = origin.port
    this.scopeOptions = options
  }

  get registry(): Registry {
    return this.#registry
  }

  get origin(): Origin {
    return this.#origin
  }

  /** The rules that are not over. The registry keeps it current. */
  get rules(): Set<InterceptorRule> {
    return this.#rules
  }

  get keyedInterceptors(): Record<string, Interceptor[]> {
    const keyed: Record<string, Interceptor[]> = {}
    for (const { interceptor, isActive } of this.#rules)
      if (isActive) (keyed[interceptor._key] ??= []).push(interceptor)
    return keyed
  }

  intercept(path: PathMatcher, method: string, body?: unknown, options?: object): Interceptor {
    return new Interceptor(this, path, method, body, options, captureSite(NockScope.prototype.intercept))
  }

  pendingMocks(): string[] {
    return this.#keysOf((rule) => rule.isPending)
  }

  activeMocks(): string[] {
    return this.#keysOf((rule) => rule.isActive)
  }

  isDone(): boolean {
    return this.#registry.isSwitchedOff() || this.pendingMocks().length === 0
  }

  done(): void {
    if (this.isDone()) return
    throw this.#registry.platform.assertionError(`Mocks not yet satisfied:\n${this.pendingMocks().join('\n')}`)
  }

  filteringPath(filter: unknown, replacement?: string): this {
    this.transformPathFunction = filterOf('path', filter, replacement)
    this.#registry.refile(this)
    return this
  }

  filteringRequestBody(filter: unknown, replacement?: string): this {
    this.transformRequestBodyFunction = filterOf('request body', filter, replacement)
    return this
  }

  /** nock's manual also shows a filter being assigned over the method. */
  bodyFilter(): Filter | undefined {
    const isAssigned = this.filteringRequestBody !== NockScope.prototype.filteringRequestBody
    return isAssigned ? (this.filteringRequestBody as Filter) : this.transformRequestBodyFunction
  }

  matchHeader(name: string, value: unknown): this {
    this.matchHeaders.push({ name: name.toLowerCase(), value })
    return this
  }

  defaultReplyHeaders(headers: unknown): this {
    this._defaultReplyHeaders = toRawHeaders(headers)
    return this
  }

  persist(flag: unknown = true): this {
    if (typeof flag !== 'boolean') throw new Error('Invalid arguments: argument should be a boolean')
    this.#persists = flag
    return this
  }

  shouldPersist(): boolean {
    return this.#persists
  }

  replyContentLength(): this {
    this.contentLen = true
    return this
  }

  replyDate(date: Date = new Date()): this {
    this.date = date
    return this
  }

  clone(): NockScope {
    return new NockScope(this.#registry, this.#origin, this.scopeOptions)
  }

  toHandlers(): Handler[] {
    return [...this.#rules].map((rule) => this.#registry.lend(rule))
  }

  #keysOf(isListed: (rule: InterceptorRule) => boolean): string[] {
    return [...new Set([...this.#rules].filter(isListed).map((rule) => rule.interceptor._key))]
  }
}

function filterOf(subject: string, filter: unknown, replacement: string | undefined): Filter {
  if (typeof filter === 'function') return filter as Filter
  if (isRegExp(filter)) return (text) => text.replace(filter, replacement as string)
  throw new Error(`Invalid arguments: filtering ${subject} should be a function or a regular expression`)
}
