import { runSteps } from '../../engine/runtime/maybe-async.ts'
import { Resolution } from '../../engine/resolution.ts'
import { RuleSet } from '../../engine/rules/rule-set.ts'
import { Scope } from '../../engine/scope.ts'
import { type FakeXhrClass, pendingRequestOf } from './fake-xhr.ts'
import { createRoute, type Route } from './routes.ts'
import type { RouteArguments, FakeServerApi, FakeServerOptions, FakeXhr } from './types.ts'

type Request = FakeXhr

const OPTIONS = ['autoRespond', 'autoRespondAfter', 'respondImmediately', 'fakeHTTPMethods'] as const

/** Holds every fake request until the test lets it answer. */
export class FakeServer implements FakeServerApi {
  autoRespond = false
  autoRespondAfter = 10
  respondImmediately = false
  fakeHTTPMethods = false
  requests: Request[] = []
  readonly xhr: FakeXhrClass
  /** Routes are its overrides, newest first, and the response for all other requests comes after them. */
  readonly #scope = new Scope()
  #waiting: Request[] = []

  constructor(xhrClass: FakeXhrClass, options: Partial<FakeServerOptions> = {}) {
    this.configure(options)
    this.respondWith([404, {}, ''])
    this.xhr = xhrClass.install()
    this.xhr.onCreate = (xhr): void => {
      this.requests.push(xhr)
      xhr.onSend = (): void => this.#receive(xhr)
    }
  }

  get requestCount(): number {
    return this.requests.length
  }
  get requested(): boolean {
    return this.requestCount > 0
  }
  get requestedOnce(): boolean {
    return this.requestCount === 1
  }
  get requestedTwice(): boolean {
    return this.requestCount === 2
  }
  get requestedThrice(): boolean {
    return this.requestCount === 3
  }
  get firstRequest(): Request | null {
    return this.getRequest(0)
  }
  get secondRequest(): Request | null {
    return this.getRequest(1)
  }
  get thirdRequest(): Request | null {
    return this.getRequest(2)
  }
  get lastRequest(): Request | null {
    return this.getRequest(this.requestCount - 1)
  }

  getRequest(index: number): Request | null {
    return this.requests[index] ?? null
  }

  configure(options: Partial<FakeServerOptions>): void {
    for (const key of OPTIONS) if (options[key] !== undefined) Object.assign(this, { [key]: options[key] })
  }

  getHTTPMethod({ method, requestBody }: Request): string {
    if (!this.fakeHTTPMethods || method.toUpperCase() !== 'POST' || typeof requestBody !== 'string') return method
    return /(?:^|&)_method=([^&;]+)/.exec(requestBody)?.[1] ?? method
  }

  respondWith(...route: RouteArguments): void {
    const [response, url, method] = route.toReversed()
    const handler = createRoute({ response, url, method } as Route, (xhr) => this.getHTTPMethod(xhr))
    if (route.length === 1 && typeof response !== 'function') this.#scope.initial = new RuleSet([handler])
    else this.#scope.overrides.prepend([handler])
  }

  respond(...route: RouteArguments | []): void {
    if (route.length !== 0) this.respondWith(...route)
    // Requests that an answer sets off wait for the next round. If a route throws, so do the rest of these.
    for (const xhr of [...this.#waiting]) {
      this.#waiting = this.#waiting.filter((other) => other !== xhr)
      this.#answer(xhr)
    }
  }

  respondAll(): void {
    this.#waiting = [...this.requests]
    this.respond()
  }

  reset(): void {
    this.resetBehavior()
    this.resetHistory()
  }

  resetBehavior(): void {
    this.#scope.reset()
    this.#waiting = []
  }

  resetHistory(): void {
    this.requests.length = 0
  }

  restore(): void {
    this.xhr.restore()
  }

  #receive(xhr: Request): void {
    if (this.respondImmediately || !xhr.async) return this.#answer(xhr)
    this.#waiting.push(xhr)
    if (this.autoRespond) setTimeout(() => this.respond(), this.autoRespondAfter)
  }

  #answer(xhr: Request): void {
    const request = pendingRequestOf(xhr)
    // No route waits for anything, so this is over, or has thrown, when it returns.
    if (request) void runSteps(new Resolution(request, this.#scope, {}).steps())
  }
}
