import { readFileSync } from 'node:fs'
import type { IncomingMessage, ServerResponse } from 'node:http'
import { join } from 'node:path'
import { distFolder, WORKER_SCRIPT_NAME } from '../../files/dist-folder.ts'
import { preview } from '../../match/preview.ts'

export interface MswPluginOptions {
  /** `worker-only` provides the worker script and no `virtual:msw`. `auto` by default. */
  readonly mode?: 'auto' | 'worker-only'
}

/** Vite's own type is not named, so that one declaration fits every major of it. */
export interface VitePlugin {
  readonly name: string
}

interface Config {
  readonly base: string
  readonly command: 'build' | 'serve'
  readonly mode: string
  readonly isProduction: boolean
  readonly build: { readonly ssr: unknown }
}

interface DevServer {
  readonly middlewares: {
    use(handle: (request: IncomingMessage, response: ServerResponse, next: () => void) => void): void
  }
}

interface BuildContext {
  readonly environment?: { readonly config: { readonly consumer: 'client' | 'server' } }
  emitFile(file: { type: 'asset'; fileName: string; source: Uint8Array }): unknown
  warn(message: string): void
}

type Bundle = Record<string, { readonly modules?: Record<string, { readonly renderedLength: number }> }>

const VIRTUAL_ID = 'virtual:msw'
const RESOLVED_ID = `\0${VIRTUAL_ID}`

/** Every method of the network is there and does nothing. */
const INERT_MODULE =
  "export const network = new Proxy({}, { get: (_, key) => key === 'events' ? network : key === 'then' ? undefined : key === 'readyState' ? 0 : () => [] })"

/** Serves the worker script with no copied file, and offers `network` in `virtual:msw`. */
export function msw({ mode = 'auto' }: MswPluginOptions = {}): VitePlugin {
  if (mode !== 'auto' && mode !== 'worker-only') {
    throw new TypeError(`[mockloom] The plugin's mode is ${preview(mode)}. Give 'auto' or 'worker-only'.`)
  }
  let config: Config
  const isProductionBuild = (): boolean =>
    config.command === 'build' && config.isProduction && config.mode === 'production'
  const script = (): Buffer => readFileSync(join(distFolder(), WORKER_SCRIPT_NAME))

  const plugin = {
    name: 'mockloom',
    configResolved: (resolved: Config): void => void (config = resolved),

    configureServer({ middlewares }: DevServer): void {
      // At the root as well, where `worker.start()` looks whatever the base.
      const paths = [`/${WORKER_SCRIPT_NAME}`, config.base + WORKER_SCRIPT_NAME]
      middlewares.use((request, response, next) => {
        if (!paths.includes(request.url?.split('?')[0] ?? '')) return next()
        const headers = {
          'content-type': 'text/javascript',
          'cache-control': 'no-cache',
          'service-worker-allowed': '/',
        }
        response.writeHead(200, headers).end(script())
      })
    },

    resolveId: (id: string): string | undefined => (mode === 'auto' && id === VIRTUAL_ID ? RESOLVED_ID : undefined),

    load(id: string, options?: { ssr?: boolean }): string | undefined {
      if (id !== RESOLVED_ID) return undefined
      if (isProductionBuild()) return INERT_MODULE
      const runtime = join(distFolder(), `vite/${options?.ssr ? 'server' : 'page'}-network.mjs`).replaceAll('\\', '/')
      // A worker must come from the page's own origin, even if the assets do not.
      const folder = /^(https?:)?\/\//.test(config.base) ? '/' : config.base
      return (
        `import { createViteNetwork } from ${JSON.stringify(runtime)}\n` +
        `export const network = createViteNetwork(${JSON.stringify(folder + WORKER_SCRIPT_NAME)})`
      )
    },

    generateBundle(this: BuildContext, _options: unknown, bundle: Bundle): void {
      const isImported = Object.values(bundle).some(({ modules }) => modules?.[RESOLVED_ID]?.renderedLength)
      const isServer = this.environment ? this.environment.config.consumer === 'server' : config.build.ssr
      if (!isProductionBuild()) {
        if (isServer || (mode === 'auto' && !isImported)) return
        this.emitFile({ type: 'asset', fileName: WORKER_SCRIPT_NAME, source: script() })
      } else if (isImported) {
        this.warn(
          `${VIRTUAL_ID} does nothing in a production build. Import it under ` +
            "`if (import.meta.env.MODE !== 'production')`, and build with another `--mode` to keep the mocks.",
        )
      }
    },
  }
  return plugin
}
