import { joinHub, type Source } from '../../../engine/hub.ts'
import { checkHandlers, internalsOf, type NetworkInternals } from '../../../engine/network.ts'
import type { Undo } from '../../../engine/runtime/patch.ts'
import { preview } from '../../../match/preview.ts'
import { createServer, type ListenOptions, type SetupServer } from '../setup-server.ts'
import { logSockets } from '../socket-logging.ts'
import type { Excuse } from '../unhandled.ts'
import { logRequest } from './request-log.ts'

export type FindWorker = (scriptUrl: string, mockServiceWorkerUrl: string) => boolean

export interface StartOptions extends ListenOptions {
  /** `patch` uses no Service Worker, and replaces the page's `fetch`, XHR and WebSocket. `auto` by default. */
  readonly mode?: 'auto' | 'patch'
  readonly serviceWorker?: {
    /** `/mockServiceWorker.js` by default. */
    readonly url?: string
    readonly options?: RegistrationOptions
  }
  /** Keeps mocked requests, WebSocket frames, and the start and the stop, out of the console. */
  readonly quiet?: boolean
  /** Mocks the page's requests while the worker is still starting. On by default. */
  readonly waitUntilReady?: boolean
  /** Picks a registered worker by its script's URL, in place of registering one. */
  readonly findWorker?: FindWorker
}

export interface SetupWorker extends Omit<SetupServer, 'listen' | 'close' | 'boundary' | 'readyState'> {
  /** 1 from `start()` until `stop()`, and otherwise 0. */
  readonly readyState: 0 | 1
  /** Gives no registration in patch mode. */
  readonly start: (options?: StartOptions) => Promise<ServiceWorkerRegistration | undefined>
  /** Takes effect at once. Other tabs keep their mocks. */
  readonly stop: () => Promise<void>
}

/** The two ways to a page's requests. */
export interface WorkerPlatform {
  readonly patchSources: readonly Source[]
  readonly workerSources: readonly Source[]
  readonly excuses?: Excuse
  /** Why there can be no Service Worker, if that is so. */
  readonly obstacle: () => string | undefined
  /** Gives the obstacle if one shows only now. */
  readonly connect: (
    options: StartOptions,
  ) => Promise<{ registration: ServiceWorkerRegistration; disconnect: Undo } | string>
}

/** From one `start()` to its `stop()`. */
interface Run {
  readonly options: StartOptions
  readonly undos: Undo[]
  ready?: Promise<ServiceWorkerRegistration | undefined>
}

export function createWorker(platform: WorkerPlatform, handlers: readonly unknown[]): SetupWorker {
  const server = createServer({ sources: [], excuses: platform.excuses }, checkHandlers('setupWorker', handlers))
  const { listen, close } = server
  const { responder } = internalsOf(server) as NetworkInternals
  const { root } = responder
  let current: Run | undefined

  const end = (run: Run): void => {
    if (current === run) current = undefined
    while (run.undos.length > 0) run.undos.pop()?.()
  }
  const attach = (run: Run, sources: readonly Source[]): Undo => {
    const detach = joinHub({ open: () => undefined }, sources)
    run.undos.push(detach)
    return detach
  }
  const patchPage = (run: Run, reason: string): undefined => {
    attach(run, platform.patchSources)
    if (run.options.quiet) return
    console.info(
      `[MSW] Mocking enabled (fallback mode). No Service Worker is used, since ${reason}. ` +
        'fetch, XHR, WebSocket and JSONP are patched in this page; images, beacons, frames and Web Workers are not mocked.',
    )
  }

  async function begin(run: Run): Promise<ServiceWorkerRegistration | undefined> {
    const { options } = run
    const { mode = 'auto' } = options
    if (mode !== 'auto' && mode !== 'patch') {
      throw new TypeError(`[mockloom] The mode is ${preview(mode)}. Give 'auto' or 'patch'.`)
    }
    listen(options)
    run.undos.push(close)
    root.cookieJar.keepInStorage()
    if (!options.quiet) {
      run.undos.push(root.journal.subscribe(logRequest, { withChildren: true }))
      logSockets(responder)
    }
    const obstacle = mode === 'patch' ? "the mode is 'patch'" : platform.obstacle()
    if (obstacle) return patchPage(run, obstacle)

    const detachWorker = attach(run, platform.workerSources)
    const unpatch = options.waitUntilReady === false ? undefined : attach(run, platform.patchSources)
    const link = await platform.connect(options)
    unpatch?.()
    if (typeof link === 'string') {
      detachWorker()
      return current === run ? patchPage(run, link) : undefined
    }
    run.undos.push(link.disconnect)
    if (current !== run) end(run)
    else if (!options.quiet) console.info('[MSW] Mocking enabled.', link.registration.active?.scriptURL)
    return link.registration
  }

  for (const name of ['listen', 'close', 'boundary']) Reflect.deleteProperty(server, name)
  return Object.assign(server as unknown as SetupWorker, {
    start(options: StartOptions = {}): Promise<ServiceWorkerRegistration | undefined> {
      if (current?.ready) {
        console.warn(
          '[MSW] Found a redundant "worker.start()" call. Mocking is on already, so its options are ignored.',
        )
        return current.ready
      }
      const run: Run = (current = { options, undos: [] })
      return (run.ready = begin(run).catch((error: unknown) => {
        end(run)
        throw error
      }))
    },
    [Symbol.dispose]: () => current && end(current),
    stop(): Promise<void> {
      if (!current) console.warn('[MSW] Found a redundant "worker.stop()" call. Mocking is off already.')
      else if (!current.options.quiet) console.info('[MSW] Mocking disabled.')
      if (current) end(current)
      return Promise.resolve()
    },
  })
}
