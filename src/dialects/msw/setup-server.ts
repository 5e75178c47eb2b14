import { joinHub, type Source } from '../../engine/hub.ts'
import type { JournalLimits, JournalOptions } from '../../engine/journal/journal.ts'
import { checkHandlers, createNetwork, type Network } from '../../engine/network.ts'
import type { Undo } from '../../engine/patch.ts'
import { Responder } from '../../engine/responder.ts'
import { Scope } from '../../engine/scope.ts'
import { missPolicy, type UnhandledOptions } from './unhandled.ts'

export interface ListenOptions extends UnhandledOptions {
  /** Picks MSW 3's side where it disagrees with MSW 2. */
  readonly compat?: 'msw3'
  /** Replays mocked cookies. The default is to do so where there is a `document`. */
  readonly cookieJar?: boolean
  readonly journal?: JournalLimits
}

export interface SetupServer extends Network {
  readonly listen: (options?: ListenOptions) => void
  readonly close: () => void
  /** Keeps what `callback` does to the handlers, and the requests that it makes, apart from all else. */
  readonly boundary: <Parameters extends unknown[], Result>(
    callback: (...parameters: Parameters) => Result,
  ) => (...parameters: Parameters) => Result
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
}

export function createServer(platform: ServerPlatform, handlers: readonly unknown[]): SetupServer {
  const root = new Scope({
    handlers: checkHandlers('setupServer', handlers),
    journal: { decompress: platform.decompress },
  })
  const responder = new Responder(root)
  const storage = platform.createStorage?.()
  responder.ambientScope = () => storage?.getStore()
  let leave: Undo | undefined

  return Object.assign(createNetwork(responder), {
    listen(options: ListenOptions = {}): void {
      if (leave) throw new Error('[mockloom] This server is listening already. Call `close()` first.')
      root.journal.configure(options.journal ?? {})
      responder.settings = { compat: options.compat, cookieJar: options.cookieJar, onMiss: missPolicy(options) }
      leave = joinHub(responder, platform.sources)
    },
    close(): void {
      leave?.()
      leave = undefined
    },
    boundary<Parameters extends unknown[], Result>(callback: (...parameters: Parameters) => Result) {
      if (!storage) throw new Error('[mockloom] `boundary` needs Node.js. Use `scope()` and send its headers instead.')
      return (...parameters: Parameters): Result =>
        storage.run(new Scope({ parent: responder.current, boundary: true }), () => callback(...parameters))
    },
  })
}
