import Module from 'node:module'

/** Node 20 has no compile cache, and its types have none. */
const modules = Module as { enableCompileCache?(): unknown; flushCompileCache?(): void }

/** Spares later starts from compiling the code that is loaded from now on. */
export function useCompileCache(): void {
  modules.enableCompileCache?.()
}

/** Node does so only at a clean exit, and a server is often killed outright. */
export function saveCompileCache(): void {
  modules.flushCompileCache?.()
}
