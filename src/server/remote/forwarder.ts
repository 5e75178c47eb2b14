import { type Handling, joinWatchers, type Listener } from '../../engine/decision.ts'
import { isBypassed, isLoopback, SCOPE_HEADER, scopeIdOf } from '../../engine/http/markers.ts'
import { type MaybePromise, settle, type Steps } from '../../engine/runtime/maybe-async.ts'
import { failWith, type Outcome, type PassthroughWatcher } from '../../engine/outcome.ts'
import type { IncomingRequest } from '../../engine/http/request.ts'
import { MocksConnection } from './connection.ts'
import { forward } from './forward.ts'
import type { IncomingScopes } from './incoming-scope.ts'
import { readScopeValue, WORKER_HOST } from './scope-value.ts'

/** The server that `MOCKLOOM_URL` names. */
export interface MocksServer {
  /** Ends in a slash. */
  readonly base: string
  readonly token: string | undefined
}

/** The listener that has no rules of its own, and asks those of another process. */
export class Forwarder implements Listener {
  readonly #server: MocksServer | undefined
  readonly #scopes: IncomingScopes
  readonly #connections = new Map<string, MocksConnection>()

  constructor(server: MocksServer | undefined, scopes: IncomingScopes) {
    this.#server = server
    this.#scopes = scopes
  }

  open(request: IncomingRequest): Handling | undefined {
    const scope = scopeIdOf(request) ?? this.#scopes.current()
    const place = `${request.origin.replace(/^ws/, 'http')}/`
    const isForMocks = place === this.#server?.base
    if (scope !== undefined && (isForMocks || this.#isForThisProcess(request))) {
      return new Forwarding(request, isForMocks ? undefined : () => this.#ask(request, scope), scope)
    }
    // The mocks' own port answers and journals such a request anyway.
    if (isForMocks) return undefined
    if (scope === undefined && !this.#server && (isLoopback(request.origin) || isBypassed(request))) return undefined
    return new Forwarding(request, () => this.#ask(request, scope))
  }

  #ask(request: IncomingRequest, scope: string | undefined): MaybePromise<Outcome> {
    const address = scope === undefined ? undefined : readScopeValue(scope)
    if (scope !== undefined && !address) {
      return refusal(
        request,
        'MOCKLOOM_SCOPE_INVALID',
        `its scope is none that this release gives out. Send the ${SCOPE_HEADER} header or the cookie unchanged, and use one release of mockloom in all processes.`,
      )
    }
    const port = address?.port
    // The token is for MOCKLOOM_URL alone.
    const target = port === undefined ? this.#server : { base: `http://${WORKER_HOST}:${port}/`, token: undefined }
    if (!target) {
      return refusal(
        request,
        'MOCKLOOM_UNREACHABLE',
        'it belongs to no Playwright test, and MOCKLOOM_URL is not set. In a Playwright test, import `test` from mockloom/playwright. For other requests, start the app with `mockloom run MOCKS -- COMMAND`.',
      )
    }
    return forward(this.#connectionTo(target), request, address?.id).catch((cause: unknown) => {
      const advice =
        port === undefined
          ? 'Start `mockloom serve` there, or correct MOCKLOOM_URL.'
          : 'Its scope has probably closed along with its test worker.'
      const { message, code } = cause as NodeJS.ErrnoException
      return refusal(
        request,
        'MOCKLOOM_UNREACHABLE',
        `the mocks at ${target.base} cannot be reached (${message || code}). ${advice}`,
      )
    })
  }

  #connectionTo({ base, token }: MocksServer): MocksConnection {
    let connection = this.#connections.get(base)
    if (!connection) {
      connection = new MocksConnection(base, token, () => this.#connections.delete(base))
      this.#connections.set(base, connection)
    }
    return connection
  }

  /** A server component often calls its own app's API. */
  #isForThisProcess({ origin }: IncomingRequest): boolean {
    const port = /:(\d+)$/.exec(origin)?.[1] ?? (/^(https|wss):/.test(origin) ? 443 : 80)
    return this.#scopes.isOwnPort(Number(port)) && isLoopback(origin)
  }
}

/** A class, since V8 keeps all that a generator's closure can reach until a full collection. */
class Forwarding implements Handling {
  readonly #request: IncomingRequest
  readonly #ask: (() => MaybePromise<Outcome>) | undefined
  readonly #passedScope: string | undefined
  #watcher: PassthroughWatcher | undefined

  /** `passedScope` is added to a request that goes out, since it stays among the mocks and the app. */
  constructor(request: IncomingRequest, ask: (() => MaybePromise<Outcome>) | undefined, passedScope?: string) {
    this.#request = request
    this.#ask = ask
    this.#passedScope = passedScope
  }

  *answer(): Steps<Outcome | undefined> {
    const outcome = yield* settle(this.#ask?.())
    if (outcome?.type !== 'passthrough') return outcome
    // No answer, so that mocks in this process keep their say about a request that nobody answers.
    this.#watcher = outcome.watcher
    return undefined
  }

  miss(): Steps<undefined> {
    return settle(undefined)
  }

  conclude(outcome: Outcome): Outcome {
    if (outcome.type !== 'passthrough') {
      this.withdraw()
      return outcome
    }
    const scope = this.#passedScope
    if (scope !== undefined && readScopeValue(scope)) this.#request.toRequest().headers.set(SCOPE_HEADER, scope)
    return { type: 'passthrough', watcher: joinWatchers([this.#watcher, outcome.watcher].filter((one) => !!one)) }
  }

  withdraw(): void {
    this.#watcher?.fail(new Error('[mockloom] Mocks in the process itself dealt with it.'))
  }
}

function refusal({ method, url }: IncomingRequest, code: string, reason: string): Outcome {
  return failWith(
    Object.assign(new Error(`[mockloom] ${method} ${url} was neither mocked nor sent: ${reason}`), { code }),
  )
}
