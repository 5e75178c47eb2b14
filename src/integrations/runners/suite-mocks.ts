import { AsyncLocalStorage } from 'node:async_hooks'
import { LISTEN_OPTIONS } from '../../dialects/msw/listen-options.ts'
import {
  createServer,
  type ListenOptions,
  type ServerPlatform,
  type SetupServer,
} from '../../dialects/msw/setup-server.ts'
import { verifyScope } from '../../engine/journal/verify.ts'
import { isLoopback } from '../../engine/http/markers.ts'
import { checkHandlers, internalsOf, type NetworkInternals } from '../../engine/network.ts'
import { checkOptions } from '../../engine/options.ts'
import { realSleep } from '../../engine/runtime/real-time.ts'
import type { IncomingRequest } from '../../engine/http/request.ts'
import { type Handler, isHandler } from '../../engine/rules/rule.ts'
import { Scope } from '../../engine/scope.ts'
import { isPageOrigin } from '../../engine/url/origin.ts'
import { isRecord } from '../../match/kind.ts'

export type UseMocksOptions = ListenOptions & {
  /** Lets unhandled requests reach servers on this machine. On by default. */
  readonly allowLoopback?: boolean
  /** Fails a test that had an unhandled request, or left `times` unused. On by default. */
  readonly verify?: boolean
}

export type UseMocksArguments = Handler[] | [...handlers: Handler[], options: UseMocksOptions]

/** The mocks of one test file or `describe` block, with the steps that a runner's hooks take. */
export interface SuiteMocks {
  readonly network: SetupServer
  start(): void
  /** Throws what `verify` finds, and resets in any case. */
  finishTest(verifies?: boolean): Promise<void>
  /** Runs a test in a scope of its own, which its calls of the network and its requests then belong to. */
  runApart<Result>(test: () => Result, verifies?: () => boolean): Promise<Awaited<Result>>
  /** Closes, and throws if a request was unhandled outside any test. */
  stop(): Promise<void>
}

const OPTIONS = ['allowLoopback', 'verify', ...LISTEN_OPTIONS]

export function createSuiteMocks(platform: ServerPlatform, given: UseMocksArguments): SuiteMocks {
  const last: unknown = given.at(-1)
  const hasOptions = isRecord(last) && !isHandler(last) && !('info' in last)
  if (hasOptions) checkOptions('useMocks', last, OPTIONS, '...handlers, { allowLoopback: false }')
  const { allowLoopback = true, verify = true, ...options } = (hasOptions ? last : {}) as UseMocksOptions
  const handlers = checkHandlers('useMocks', hasOptions ? given.slice(0, -1) : given)
  const network = createServer({ ...platform, excuses: allowLoopback ? isForLocalServer : undefined }, handlers)
  const { responder } = internalsOf(network) as NetworkInternals
  const { root, ambientScope: boundaryScope } = responder

  const running = new AsyncLocalStorage<{ scope: Scope | undefined }>()
  responder.ambientScope = () => boundaryScope() ?? running.getStore()?.scope

  return {
    network,
    start: () => network.listen({ ...options, onUnhandledRequest: options.onUnhandledRequest ?? 'block' }),

    async finishTest(verifies = true): Promise<void> {
      await letRequestsArrive()
      try {
        if (verify && verifies) verifyScope(root)
      } finally {
        root.reset()
        root.restore()
        root.cookieJar.clear()
      }
    },

    async runApart<Result>(test: () => Result, verifies = (): boolean => true): Promise<Awaited<Result>> {
      const scope = new Scope({ parent: root })
      const store: { scope: Scope | undefined } = { scope }
      try {
        const result = await running.run(store, test)
        await letRequestsArrive()
        if (verify && verifies()) verifyScope(scope)
        return result
      } finally {
        // What the test left running falls to the root, where the end of the suite still sees it.
        store.scope = undefined
        scope.endOngoing()
      }
    },

    async stop(): Promise<void> {
      await letRequestsArrive()
      network.close()
      if (verify) verifyScope(root, { uses: false })
    },
  }
}

/** A DOM emulator's page is at localhost too, but a relative URL is the app's own API, which no server has. */
function isForLocalServer({ origin }: IncomingRequest): boolean {
  return isLoopback(origin) && !isPageOrigin(origin)
}

/** A request that a test started and did not await needs a turn or two of the event loop to reach the engine. */
async function letRequestsArrive(): Promise<void> {
  await realSleep(0)
  await realSleep(0)
}
