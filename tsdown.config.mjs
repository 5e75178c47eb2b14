import { readdirSync } from 'node:fs'
import { defineConfig } from 'tsdown'

const files = readdirSync('src/entries', { recursive: true })
  .map((file) => file.replaceAll('\\', '/'))
  .filter((file) => file.endsWith('.ts') && !file.endsWith('.d.ts') && !file.startsWith('wiring/'))

const entryOf = (list, prefix = '') =>
  Object.fromEntries(list.map((file) => [file.slice(prefix.length, -'.ts'.length), `src/entries/${file}`]))

// Files under scripts/ run on their own in a browser, as the Service Worker does.
const scripts = files.filter((file) => file.startsWith('scripts/'))
const modules = files.filter((file) => !scripts.includes(file))

const shared = { target: 'es2022', logLevel: 'warn', report: false }

export default defineConfig([
  {
    ...shared,
    entry: entryOf(modules),
    format: ['esm', 'cjs'],
    platform: 'node',
    fixedExtension: true,
    dts: process.env.MOCKLOOM_SKIP_TYPES ? false : { oxc: true },
    deps: { onlyBundle: [] },
    outputOptions: (options) => ({
      ...options,
      exports: 'named',
      // Jest cannot run import() in CommonJS.
      dynamicImportInCjs: false,
      chunkFileNames:
        typeof options.chunkFileNames === 'string' ? `chunks/${options.chunkFileNames}` : options.chunkFileNames,
    }),
  },
  ...scripts.map((file) => ({
    ...shared,
    entry: entryOf([file], 'scripts/'),
    format: 'iife',
    platform: 'browser',
    dts: false,
    outputOptions: { entryFileNames: '[name].js' },
  })),
])
