import type { StartOptions } from '../../dialects/msw/worker/setup-worker.ts'
import { checkHandlers, internalsOf, type Network, type NetworkInternals } from '../../engine/network.ts'
import type { Handler } from '../../engine/rules/rule.ts'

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
    configure({ handlers, context, ...options }: ViteNetworkOptions): void {
      if (handlers && !Array.isArray(handlers)) throw new TypeError('[mockloom] `handlers` must be an array.')
      if (handlers) root.reset(checkHandlers('configure', handlers))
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
