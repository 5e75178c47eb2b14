import { readdirSync } from 'node:fs'
import { defineConfig } from 'tsdown'
import { chunkGroups } from './scripts/build-chunks.mjs'
import {
  doublesForBrowser,
  dropIdleImports,
  escapeToAscii,
  exportDefaultsAsModules,
  referenceDisposableTypes,
} from './scripts/build-plugins.mjs'

const files = readdirSync('src/entries', { recursive: true })
  .map((file) => file.replaceAll('\\', '/'))
  .filter((file) => file.endsWith('.ts') && !file.endsWith('.d.ts') && !file.startsWith('wiring/'))

const entryOf = (list, prefix = '') =>
  Object.fromEntries(list.map((file) => [file.slice(prefix.length, -'.ts'.length), `src/entries/${file}`]))

// Files under scripts/ run on their own in a browser, as the Service Worker does.
const scripts = files.filter((file) => file.startsWith('scripts/'))
const BROWSER_DOUBLES = 'doubles.browser.ts'
const modules = files.filter((file) => !scripts.includes(file) && file !== BROWSER_DOUBLES)

// Users commit this script, and their linters would read it.
const WORKER_BANNER = `/* eslint-disable */
/* tslint:disable */
/* mockloom's Service Worker. Do not edit it: \`npx mockloom init\` replaces it. */`

const shared = { target: 'es2022', logLevel: 'warn', report: false, checks: { pluginTimings: false } }

export default defineConfig([
  {
    ...shared,
    entry: entryOf(modules),
    format: ['esm', 'cjs'],
    platform: 'node',
    fixedExtension: true,
    dts: process.env.MOCKLOOM_SKIP_TYPES ? false : { oxc: true },
    deps: { onlyBundle: [] },
    plugins: [dropIdleImports, escapeToAscii],
    copy: [{ from: 'src/entries/vite/client.d.cts', to: 'dist/vite' }],
    hooks: {
      'build:done'() {
        exportDefaultsAsModules(['doubles', 'nock', 'nock15', 'axios'])
        referenceDisposableTypes()
      },
    },
    outputOptions: (options) => ({
      ...options,
      exports: 'named',
      codeSplitting: { groups: chunkGroups },
      // The declarations have the documentation.
      comments: { jsdoc: false },
      // Without it the CommonJS build is sloppy code, where a missing `this` becomes the global object.
      strict: true,
      // Jest cannot run import() in CommonJS.
      dynamicImportInCjs: false,
      chunkFileNames:
        typeof options.chunkFileNames === 'string' ? `chunks/${options.chunkFileNames}` : options.chunkFileNames,
    }),
  },
  {
    ...shared,
    entry: entryOf([BROWSER_DOUBLES]),
    format: 'esm',
    platform: 'browser',
    fixedExtension: true,
    dts: false,
    deps: { alwaysBundle: ['@sinonjs/fake-timers'], onlyBundle: doublesForBrowser.libraries },
    plugins: [doublesForBrowser.plugin],
    banner: doublesForBrowser.licenses,
  },
  ...scripts.map((file) => ({
    ...shared,
    entry: entryOf([file], 'scripts/'),
    format: 'iife',
    platform: 'browser',
    dts: false,
    outputOptions: { entryFileNames: '[name].js' },
    banner: file.includes('mockServiceWorker') ? WORKER_BANNER : undefined,
  })),
])
