import { type EitherResolver, isLegacyResolver } from '../../dialects/msw/graphql/either-style.ts'
import { graphql } from '../../dialects/msw/graphql/graphql.ts'
import { http, type MethodName } from '../../dialects/msw/http.ts'
import { MockedRequest } from '../../dialects/msw/legacy/mocked-request.ts'
import { rest } from '../../dialects/msw/legacy/rest.ts'
import type { Path } from '../../dialects/msw/types.ts'
import {
  createWorker,
  type SetupWorker,
  type StartOptions,
  type WorkerPlatform,
} from '../../dialects/msw/worker/setup-worker.ts'
import { toFetchHeaders } from '../../engine/http/headers.ts'
import { entryOf } from '../../engine/journal/entry.ts'
import { describeFilter, recordsOf } from '../../engine/journal/filter.ts'
import type { JournalRecord } from '../../engine/journal/record.ts'
import { internalsOf, type NetworkInternals } from '../../engine/network.ts'
import type { IncomingRequest } from '../../engine/http/request.ts'
import { RuleSet } from '../../engine/rules/rule-set.ts'
import type { Handler } from '../../engine/rules/rule.ts'
import type { Scope } from '../../engine/scope.ts'
import { isPageOrigin } from '../../engine/url/origin.ts'
import { preview } from '../../match/preview.ts'
import { FRAME_ROOT } from '../../sources/worker/guests.ts'
import type { InterceptedCall } from './types.ts'

type AnyResolver = (...parameters: never[]) => unknown

/** What an intercept is about: requests with a method and a URL, or a GraphQL operation. */
export type Target =
  | { readonly kind: 'request'; readonly method: string; readonly url: Path }
  | { readonly kind: 'query' | 'mutation'; readonly name: string | RegExp }

interface Intercept {
  /** What the resolvers were told besides the request, by the id of each request that has matched. */
  readonly seen: Map<string, object>
  mock?: Handler
}

/** The runner's own pages, sockets and spec files. */
const RUNNER_PATH = /^\/(__|__cypress|__socket(\.io)?|__cypress-studio)(\/|$)/

/** All that the commands do, with no word of Cypress in it. */
export class Driver {
  readonly worker: SetupWorker
  readonly #scope: Scope
  readonly #intercepts = new Map<string, Intercept>()
  #preset: readonly Handler[] = []

  constructor(platform: WorkerPlatform) {
    this.worker = createWorker({ ...platform, excuses: (request) => this.#excuses(request) }, [])
    this.#scope = (internalsOf(this.worker) as NetworkInternals).responder.root
  }

  async start(options: StartOptions): Promise<void> {
    if (this.worker.readyState === 1) return
    // The runner shows the app in a frame beside this one, not within it.
    Object.assign(window, { [FRAME_ROOT]: window.top })
    if (await this.worker.start(options)) return
    await this.worker.stop()
    throw new Error(
      "[mockloom] Only a Service Worker can see the requests of the app's frame, and none could be started. " +
        "Set Cypress's `baseUrl` to the app, on localhost or HTTPS, and leave `mode` at 'auto'.",
    )
  }

  /** Drops intercepts, the preset and the journal. `handlers` are what remains. */
  reset(handlers: readonly Handler[]): void {
    this.#scope.reset(handlers)
    this.#scope.restore()
    this.#scope.cookieJar.clear()
    this.#intercepts.clear()
    this.usePreset([])
  }

  usePreset(handlers: readonly Handler[]): void {
    this.#preset = handlers
    this.#mount()
  }

  /** Gives the key of the intercept. The same target again keeps its calls, and takes the new resolver, or none. */
  intercept(target: Target, resolver: AnyResolver | undefined): string {
    const key =
      target.kind === 'request'
        ? `${String(target.method).toUpperCase()} ${String(target.url)}`
        : `${target.kind} ${String(target.name)}`
    const mock = resolver && declare(target, resolver)
    const { seen } = this.#intercepts.get(key) ?? this.#watch(target)
    this.#intercepts.delete(key)
    this.#intercepts.set(key, { seen, mock })
    this.#mount()
    return key
  }

  /** Oldest first, with those that are still running. */
  calls(key: unknown): InterceptedCall[] {
    const { seen } = this.#interceptOf(key)
    return recordsOf(this.#scope).flatMap((record) => (seen.has(record.id) ? [callOf(record, seen)] : []))
  }

  /** The oldest call that has not been waited for. It has `requestTimeout` to begin, and `responseTimeout` more to end. */
  async wait(key: unknown, requestTimeout: number, responseTimeout: number): Promise<InterceptedCall> {
    const { seen } = this.#interceptOf(key)
    const isCall = ({ id }: { id: string }): boolean => seen.has(id)
    const matching = (): JournalRecord[] => recordsOf(this.#scope).filter(isCall)
    const waitFor = (timeout: number): Promise<{ id: string }> => this.worker.waitForRequest(isCall, { timeout })
    try {
      const { id } = await waitFor(requestTimeout).catch((error: unknown) =>
        responseTimeout > 0 && matching().some(({ finished }) => !finished)
          ? waitFor(responseTimeout)
          : Promise.reject(error),
      )
      return callOf(matching().find((record) => record.id === id) as JournalRecord, seen)
    } catch (error) {
      throw new Error(
        (error as Error).message.replace(describeFilter(isCall), () => String(key)),
        { cause: error },
      )
    }
  }

  /** A handler that notes each match and declines, so that a call counts whoever answers it. */
  #watch(target: Target): Intercept {
    const seen = new Map<string, object>()
    const note = ({ requestId, params, variables }: { requestId: string; params?: object; variables?: object }): void =>
      void seen.set(requestId, target.kind === 'request' ? { params } : { variables })
    this.worker.use(declare(target, note))
    return { seen }
  }

  /** Beneath the watchers, which `use` has put on top. The latest intercept is asked first. */
  #mount(): void {
    const mocks = [...this.#intercepts.values()].flatMap(({ mock }) => mock ?? []).reverse()
    this.#scope.mounted = [new RuleSet(mocks), new RuleSet(this.#preset)]
  }

  #interceptOf(key: unknown): Intercept {
    const intercept = this.#intercepts.get(key as string)
    if (intercept) return intercept
    throw new TypeError(
      `[mockloom] The alias holds ${preview(key)}, which is no intercept of this test. ` +
        'Give that of `cy.interceptRequest`, `cy.interceptQuery` or `cy.interceptMutation`.',
    )
  }

  #excuses({ id, origin, path }: IncomingRequest): boolean {
    const isRunners = isPageOrigin(origin) && RUNNER_PATH.test(path)
    return isRunners || [...this.#intercepts.values()].some(({ seen }) => seen.has(id))
  }
}

function declare(target: Target, resolver: AnyResolver): Handler {
  if (target.kind !== 'request') return graphql[target.kind](target.name, resolver as EitherResolver<never, never>)
  const method = String(target.method).toLowerCase() as MethodName
  if (!Object.hasOwn(http, method)) {
    const known = Object.keys(http).join(', ').toUpperCase()
    throw new TypeError(
      `[mockloom] ${preview(target.method)} is no method that can be intercepted. Give one of ${known}.`,
    )
  }
  return isLegacyResolver(resolver)
    ? rest[method](target.url, resolver as never)
    : http[method](target.url, resolver as never)
}

function callOf(record: JournalRecord, seen: Intercept['seen']): InterceptedCall {
  const { id, response } = record
  return {
    id,
    request: Object.assign(new MockedRequest(record.toIncomingRequest()), { id }, seen.get(id)),
    response: response && {
      status: response.status,
      headers: toFetchHeaders(response.headers),
      body: entryOf(record).response?.body,
    },
  } as InterceptedCall
}
