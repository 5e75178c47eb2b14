import { fileURLToPath } from 'node:url'
import { build } from 'esbuild'

/** Bundles a module's text for the browser, as a user's bundler would. Its imports resolve from test/. */
export async function bundleForBrowser(contents, options = {}) {
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: fileURLToPath(new URL('..', import.meta.url)) },
    bundle: true,
    format: 'esm',
    platform: 'browser',
    write: false,
    logLevel: 'error',
    ...options,
  })
  return outputFiles[0].text
}
