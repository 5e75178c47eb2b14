export default {
  agentRules: false,
  // The repository has other lock files above this folder.
  turbopack: { root: import.meta.dirname },
  // Otherwise `next dev` answers a hot reload's fetches from the render before it.
  experimental: { serverComponentsHmrCache: false },
}
