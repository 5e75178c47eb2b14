// Under server-side rendering the plugin's `virtual:msw` imports this file by its path. It is not a package export.
import { createServer } from '../../dialects/msw/setup-server.ts'
import { type ViteNetwork, withViteInterface } from '../../integrations/vite/network.ts'
import { nodePlatform } from '../wiring/node-platform.ts'

export function createViteNetwork(): ViteNetwork {
  const server = createServer(nodePlatform, [])
  return withViteInterface(server, { start: server.listen, stop: server.close })
}
