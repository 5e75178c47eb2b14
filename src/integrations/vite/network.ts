import type { StartOptions } from '../../dialects/msw/worker/setup-worker.ts'
import { internalsOf, type Network, type NetworkInternals } from '../../engine/network.ts'
import { type Handler, isHandler } from '../../engine/rules/rule.ts'
import { isRecord } from '../../match/kind.ts'
import { checkHandlerList } from '../handler-list.ts'

export interface ViteNetworkOptions extends StartOptions {
  readonly handlers?: readonly Handler[]
  readonly context?: { readonly quiet?: boolean }
}

/** What `virtual:msw` exports as `network`: a worker in the browser, and a server under server-side rendering. */
export interface ViteNetwork extends Network {
  /** 1 while it is enabled, and otherwise 0. */
  readonly readyState: 0 | 1
  /** Adds to the options of earlier calls. Handlers take effect at once, the rest at the next `enable()`. */
  readonly configure: (options: ViteNetworkOptions) => void
  readonly enable: () => Promise<void>
  readonly disable: () => Promise<void>
}

interface Switch {
  start(options: StartOptions): unknown
  stop(): unknown
}

/** Calling `enable` or `configure` again is no error, since hot replacement runs the calling module again. */
export function withViteInterface(network: Network, { start, stop }: Switch): ViteNetwork {
  const { root } = (internalsOf(network) as NetworkInternals).responder
  let settings: StartOptions = {}
  let enabled: Promise<void> | undefined
  const switchOn = async (): Promise<void> => void (await start(settings))

  return Object.assign(network as ViteNetwork, {
    configure(given: ViteNetworkOptions): void {
      if (!isRecord(given) || isHandler(given)) {
        throw new TypeError('[mockloom] `configure` takes options. Write `network.configure({ handlers })`.')
      }
      const { handlers, context, ...options } = given as ViteNetworkOptions
      if (handlers !== undefined) root.reset(checkHandlerList('handlers', handlers))
      settings = { ...settings, ...context, ...options }
    },
    enable: (): Promise<void> =>
      (enabled ??= switchOn().catch((error: unknown) => {
        enabled = undefined
        throw error
      })),
    async disable(): Promise<void> {
      if (!enabled) return
      enabled = undefined
      await stop()
    },
  })
}
