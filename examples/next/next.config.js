export default {
  // The repository has other lock files above this folder.
  turbopack: { root: import.meta.dirname },
  // With `agentUpgrade` below, this keeps `next dev` from writing files into the project.
  agentRules: false,
  experimental: {
    agentUpgrade: false,
    // Otherwise `next dev` answers a hot reload's fetches from the render before it.
    serverComponentsHmrCache: false,
  },
}
