// The plugin's `virtual:msw` imports this file by its path. It is not a package export.
import { createWorker } from '../../dialects/msw/worker/setup-worker.ts'
import { type ViteNetwork, withViteInterface } from '../../integrations/vite/network.ts'
import { workerPlatform } from '../wiring/worker-platform.ts'

export function createViteNetwork(url: string): ViteNetwork {
  const worker = createWorker(workerPlatform, [])
  return withViteInterface(worker, {
    start: (options) => worker.start({ ...options, serviceWorker: { url, ...options.serviceWorker } }),
    stop: worker.stop,
  })
}
