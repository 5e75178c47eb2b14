import type { Decide } from '../engine/hub.ts'
import { checkHandlers, createNetwork, type Network } from '../engine/network.ts'
import { Responder } from '../engine/responder.ts'
import type { Handler } from '../engine/rules/rule.ts'
import { Scope } from '../engine/scope.ts'
import { decompress } from '../sources/node/decompress.ts'
import { createAdminGuard } from './admin-guard.ts'
import { batchAnswers } from './answer-batches.ts'
import { Catalogue } from './catalogue.ts'
import { checkServeOptions } from './check-options.ts'
import { controlRouter } from './control-routes.ts'
import { withCors } from './cors.ts'
import { withDepthLimit } from './depth-limit.ts'
import { inspectorRoutes, localObserving } from './inspector/routes.ts'
import type { ServeOptions } from './options.ts'
import { DEFAULT_HOST, openPorts } from './ports.ts'
import { forwardingRoutes, withForwardedMisses } from './remote/receiver.ts'
import type { Replica } from './replicas/replica.ts'
import { localSteering, steeringRoutes } from './steering-routes.ts'
import { answerMiss, explainingClosedScopes } from './unanswered.ts'

/** Mocks on a real port. */
export interface MockServer extends Network, AsyncDisposable {
  /** The origin, such as `http://127.0.0.1:3000`. */
  readonly url: string
  readonly port: number
  /** The origin of the second port, when `tls.port` asked for one. */
  readonly secureUrl: string | undefined
  /**
   * Lays a preset over the other handlers, in place of the last one; `null` or `resetHandlers()` lifts it.
   * It throws at once on an unknown name. The promise matters only when replicas must hear of it.
   */
  readonly usePreset: (name: string | null) => Promise<void>
  readonly close: () => Promise<void>
}

/** A server with the parts that the command needs besides. */
export interface StartedServer {
  readonly server: MockServer
  readonly scope: Scope
  readonly catalogue: Catalogue
  readonly replica: Replica | undefined
  /** Settles once it has closed, for whatever reason. */
  readonly closed: Promise<void>
}

/** Serves handlers and files of mocks on a real port. */
export async function serve(options: ServeOptions = {}): Promise<MockServer> {
  return (await startServer(options)).server
}

/** `defaultPort` is asked when the options name none. */
export async function startServer(
  options: ServeOptions,
  defaultPort?: (catalogue: Catalogue) => number,
): Promise<StartedServer> {
  checkServeOptions(options)
  const { onNotice: notify = console.error, watch = true } = options
  const handlers = checkHandlers('serve', options.handlers ?? [])
  const journal = { ...options.journal, decompress }
  const replica =
    options.store === undefined
      ? undefined
      : new (await import('./replicas/replica.ts')).Replica(options, handlers, journal, notify)
  const scope = replica?.scope ?? new Scope({ handlers, journal })
  const catalogue = await Catalogue.open(scope, options, {
    notify,
    shutdown: () => void close(),
    sharing: replica?.sharing,
  })
  const responder = new Responder(scope, {
    cookieJar: false,
    refuseUnknownScopes: true,
    onMiss: await withForwardedMisses(options, (miss) => answerMiss(miss, catalogue)),
  })
  const network = createNetwork(responder)
  const steering = replica?.steering ?? localSteering(scope, catalogue)
  const keepingCurrent = (next: Decide): Decide => replica?.keepingCurrent(next) ?? next

  const guard = createAdminGuard(options, options.host ?? DEFAULT_HOST)
  const control = controlRouter({
    ...steeringRoutes(scope, catalogue, steering),
    ...inspectorRoutes(scope, catalogue, replica?.observing ?? localObserving(scope)),
    ...forwardingRoutes(keepingCurrent(responder.decide)),
    ...replica?.routes,
  })
  const mocks = await dress(explainingClosedScopes(responder.decide), scope, catalogue, options)
  const decide: Decide = (request) => {
    const area = request.path.startsWith('/__') ? /^\/__(admin|mockloom)(\/|$)/.exec(request.path)?.[1] : undefined
    if (area === undefined) return mocks(request)
    return guard(request) ?? (area === 'admin' ? catalogue.wireMock.admin(request) : control(request))
  }

  await replica?.join(catalogue)
  const stopWatching = watch ? catalogue.watch(notify) : undefined
  const port = options.port ?? defaultPort?.(catalogue)
  const answers = batchAnswers(keepingCurrent(decide))
  const [main, secure] = await openPorts(answers.decide, { ...options, port }).catch(async (error: unknown) => {
    stopWatching?.()
    await replica?.leave()
    throw error
  })

  let beginClosing: () => void
  const closed = new Promise<void>((resolve) => (beginClosing = resolve)).then(async () => {
    stopWatching?.()
    await answers.sent()
    scope.endOngoing()
    await Promise.all([main.close(), secure?.close()])
    await replica?.leave()
  })
  const close = (): Promise<void> => {
    beginClosing()
    return closed
  }

  const { resetHandlers, restoreHandlers } = network
  const server = Object.assign(network, {
    url: main.url,
    port: main.port,
    secureUrl: secure?.url,
    usePreset: (name: string | null) => Promise.resolve(steering.usePreset(name ?? undefined)),
    resetHandlers(...initial: Handler[]): void {
      resetHandlers(...initial)
      steering.handlersWereReset()
    },
    restoreHandlers(): void {
      restoreHandlers()
      steering.handlersWereRestored?.()
    },
    close,
    [Symbol.asyncDispose]: close,
  })
  return { server, scope, catalogue, replica, closed }
}

/** What a request meets on its way to the mocks, from the inside out. */
async function dress(mocks: Decide, scope: Scope, { files }: Catalogue, options: ServeOptions): Promise<Decide> {
  const { middlewares = [], cors = 'local', gzip = files.some(({ mocks: { kind } }) => kind === 'json-db') } = options
  let decide = mocks
  if (middlewares.length > 0)
    decide = await (await import('./json-server/middlewares.ts')).withMiddlewares(decide, middlewares)
  decide = withDepthLimit(decide)
  if (gzip) decide = (await import('./json-server/gzip.ts')).withGzip(decide)
  return cors ? withCors(decide, scope, cors) : decide
}
