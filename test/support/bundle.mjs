import { fileURLToPath } from 'node:url'
import { build } from 'esbuild'

/** Bundles a module's text for the browser, as a user's bundler would. Its imports resolve from test/. */
export async function bundleForBrowser(contents, options = {}) {
  const { outputFiles, warnings } = await build({
    stdin: { contents, resolveDir: fileURLToPath(new URL('..', import.meta.url)) },
    bundle: true,
    format: 'esm',
    platform: 'browser',
    write: false,
    logLevel: 'error',
    ...options,
  })
  const ours = warnings.filter(
    ({ location }) => location && !location.file.includes('node_modules') && /dist[\\/]/.test(location.file),
  )
  if (ours.length > 0) throw new Error(`The bundler warns: ${ours.map(({ text }) => text).join('\n')}`)
  return outputFiles[0].text
}
