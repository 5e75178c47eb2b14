import type { BrowserContext, Cookie } from '@playwright/test'
import { applyListenOptions, type ListenOptions } from '../../dialects/msw/listen-options.ts'
import type { AnyHandler } from '../../dialects/msw/request-handler.ts'
import { decideAmong, type Handling, type Listener } from '../../engine/decision.ts'
import { headerValue } from '../../engine/http/headers.ts'
import { joinHub } from '../../engine/hub.ts'
import { isLoopback, SCOPE_COOKIE, SCOPE_HEADER } from '../../engine/http/markers.ts'
import { settle } from '../../engine/runtime/maybe-async.ts'
import { createNetwork, type Network } from '../../engine/network.ts'
import type { Undo } from '../../engine/runtime/patch.ts'
import type { IncomingRequest } from '../../engine/http/request.ts'
import { Responder } from '../../engine/responder.ts'
import type { Handler } from '../../engine/rules/rule.ts'
import { Scope } from '../../engine/scope.ts'
import { readScopeValue, writeScopeValue } from '../../server/remote/scope-value.ts'
import { decompress } from '../../sources/node/decompress.ts'
import { routeContext } from '../../sources/playwright/context-source.ts'

export interface NetworkOptions extends Omit<ListenOptions, 'cookieJar'> {
  /** Lets unhandled requests reach the app and other servers on this machine. On by default. */
  readonly allowLoopback?: boolean
  /** Calls `network.verify()` after each test that has passed. Off by default. */
  readonly verify?: boolean
}

/** The mocks of one test, for its pages and for the app server alike. */
export interface PlaywrightNetwork extends Network<AnyHandler> {
  /** What a client of your own must send to the app, so that the requests which it causes come to this test. */
  readonly headers: { readonly 'x-mockloom-scope': string }
  /** Mocks a context that the test made itself. Call it before the context has a page. */
  readonly attach: (context: BrowserContext) => Promise<void>
}

/** Gives out scope values that also say where this worker listens. */
class WorkerResponder extends Responder {
  port = 0

  override openScope(parent: Scope): { id: string; scope: Scope } {
    const { id, scope } = super.openScope(parent)
    return { id: writeScopeValue(this.port, id), scope }
  }
}

export interface TestSettings {
  readonly handlers: readonly Handler[]
  readonly options: Omit<NetworkOptions, 'verify'>
  readonly baseUrl: string | undefined
  readonly port: number
}

/** One test's scope, and the browser contexts that it answers. */
export class TestMocks {
  readonly responder: Responder
  readonly scope: Scope
  readonly network: PlaywrightNetwork
  /** They carry the scope wherever the browser reaches the app. */
  readonly cookies: readonly Cookie[]
  readonly #value: string
  readonly #leaveHub: Undo
  readonly #appOrigin: string | undefined
  readonly #contexts = new Map<BrowserContext, Promise<() => Promise<void>>>()

  constructor({ handlers, options: { allowLoopback = true, ...options }, baseUrl, port }: TestSettings) {
    const root = new Scope({ handlers, journal: { decompress } })
    const responder = Object.assign(new WorkerResponder(root), { port })
    const app = baseUrl ? new URL(baseUrl) : undefined
    const excuses = allowLoopback ? (request: IncomingRequest) => this.#isForApp(request) : undefined
    applyListenOptions(responder, { ...options, onUnhandledRequest: options.onUnhandledRequest ?? 'block' }, excuses)
    responder.settings = { ...responder.settings, baseUrl, cookieJar: false, refuseUnknownScopes: true }
    root.restore()
    const { id: value, scope } = responder.openScope(root)
    responder.ambientScope = () => scope

    this.responder = responder
    this.scope = scope
    this.#value = value
    // It answers nothing in this process, but the request matchers look for journals there.
    this.#leaveHub = joinHub(Object.assign({ open: () => undefined }, { current: scope }), [])
    this.#appOrigin = app?.origin
    this.cookies = [...new Set(['localhost', '127.0.0.1', ...(app ? [app.hostname] : [])])].map((domain) => ({
      name: SCOPE_COOKIE,
      value,
      domain,
      path: '/',
      expires: -1,
      httpOnly: true,
      secure: false,
      sameSite: 'Lax',
    }))
    this.network = Object.assign(createNetwork<AnyHandler>(responder), {
      headers: { [SCOPE_HEADER]: value },
      attach: (context: BrowserContext) => this.#attach(context),
    })
  }

  async close(): Promise<void> {
    this.#leaveHub()
    this.responder.closeScope(this.scope)
    await Promise.allSettled([...this.#contexts.values()].map(async (undo) => (await undo)()))
  }

  async #attach(context: BrowserContext): Promise<void> {
    if (this.#contexts.has(context)) return
    const routed = routeContext(context, {
      decide: (request) => decideAmong([this.#pages], request),
      // A page belongs to the test, unless it sends the headers of a scope within it.
      scopeIdOf: (headers) => readScopeValue(headerValue(headers, SCOPE_HEADER) ?? this.#value)?.id,
      scopeToSend: (request) => (this.#isForApp(request) ? this.#value : undefined),
    })
    this.#contexts.set(context, routed)
    await Promise.all([routed, context.addCookies(this.cookies)])
  }

  readonly #pages: Listener = {
    open: (request) => {
      const handling = this.responder.open(request)
      return request.description.settings?.destination && this.#isForApp(request) ? unremarked(handling) : handling
    },
  }

  #isForApp({ origin }: IncomingRequest): boolean {
    return isLoopback(origin) || origin.replace(/^ws/, 'http') === this.#appOrigin
  }
}

/** The app's own pages and assets can be mocked, but leave no trace when they are not. */
function unremarked(handling: Handling): Handling {
  let missed = false
  return {
    answer: () => handling.answer(),
    miss() {
      missed = true
      return settle(undefined)
    },
    conclude(outcome) {
      if (!missed) return handling.conclude(outcome)
      handling.withdraw()
      return outcome
    },
    withdraw: () => handling.withdraw(),
  }
}
