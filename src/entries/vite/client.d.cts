// The build copies this file to dist/vite/, so the path below is one of dist/.
declare module 'virtual:msw' {
  export const network: import('../vite.cjs').ViteNetwork
}
