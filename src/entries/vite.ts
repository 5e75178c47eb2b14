export type { ViteNetwork, ViteNetworkOptions } from '../integrations/vite/network.ts'
export { msw, type MswPluginOptions } from '../integrations/vite/plugin.ts'
