import { joinHub, type Source } from '../../engine/hub.ts'
import type { JournalOptions } from '../../engine/journal/journal.ts'
import { checkHandlers, createNetwork, type Network } from '../../engine/network.ts'
import type { Undo } from '../../engine/runtime/patch.ts'
import { Responder } from '../../engine/responder.ts'
import { Scope } from '../../engine/scope.ts'
import { preview } from '../../match/preview.ts'
import { applyListenOptions, type ListenOptions } from './listen-options.ts'
import { printHandlers } from './print-handlers.ts'
import type { AnyHandler } from './request-handler.ts'
import type { Excuse } from './unhandled.ts'

export type { ListenOptions }

export interface SetupServer extends Network<AnyHandler>, Disposable {
  /** 1 from `listen()` until `close()`, and otherwise 0. */
  readonly readyState: 0 | 1
  readonly listen: (options?: ListenOptions) => void
  /** Puts back all that `listen` patched. It does nothing if the server is not listening. */
  readonly close: () => void
  /** Keeps what `callback` does to the handlers, and the requests that it makes, apart from all else. */
  readonly boundary: <Parameters extends unknown[], Result>(
    callback: (...parameters: Parameters) => Result,
  ) => (...parameters: Parameters) => Result
  /** Lists the handlers on the console, with where each was declared. */
  readonly printHandlers: () => void
}

/** What differs between the runtimes that offer `setupServer`. */
export interface ServerPlatform {
  readonly sources: readonly Source[]
  readonly decompress?: JournalOptions['decompress']
  /** An `AsyncLocalStorage`, where there is one. */
  readonly createStorage?: () => {
    getStore(): Scope | undefined
    run<Result>(scope: Scope, callback: () => Result): Result
  }
  readonly excuses?: Excuse
}

export function createServer(platform: ServerPlatform, handlers: readonly unknown[]): SetupServer {
  const root = new Scope({
    handlers: checkHandlers('setupServer', handlers),
    journal: { decompress: platform.decompress },
  })
  const responder = new Responder(root)
  const storage = platform.createStorage?.()
  responder.ambientScope = () => storage?.getStore()
  const network = createNetwork<AnyHandler>(responder)
  let leave: Undo | undefined

  const close = (): void => {
    if (leave) root.endOngoing()
    leave?.()
    leave = undefined
  }
  const server = Object.assign(network, {
    listen(options: ListenOptions = {}): void {
      if (leave) {
        throw new Error(
          '[mockloom] Failed to call "server.listen()": the server is already listening. ' +
            'Remove the second call, or call `close()` before it.',
        )
      }
      applyListenOptions(responder, options, platform.excuses)
      leave = joinHub(responder, platform.sources)
    },
    close,
    [Symbol.dispose]: close,
    boundary<Parameters extends unknown[], Result>(callback: (...parameters: Parameters) => Result) {
      if (!storage) throw new Error('[mockloom] `boundary` needs Node.js. Use `scope()` and send its headers instead.')
      if (typeof callback !== 'function') {
        throw new TypeError(`[mockloom] \`boundary\` got ${preview(callback)}. Give it the function to wrap.`)
      }
      return function (this: unknown, ...parameters: Parameters): Result {
        const scope = new Scope({ parent: responder.current, boundary: true })
        return storage.run(scope, () => callback.apply(this, parameters))
      }
    },
    printHandlers: () => printHandlers(network.listHandlers()),
  })
  return Object.defineProperty(server, 'readyState', { get: () => (leave ? 1 : 0), enumerable: true }) as SetupServer
}
