import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { resolve } from 'node:path'

/** Makes `require` of these built entries give their default export, as their peers do, and says so in their types. */
export function exportDefaultsAsModules(names) {
  const defaultExport = /^export \{[^}]*?([\w$]+) as default\b[^}]*\};?$/m
  const assignment = '\nmodule.exports = exports.default;\n'
  for (const name of names) {
    rewrite(`dist/${name}.cjs`, (code) => (code.endsWith(assignment) ? code : code + assignment))
    rewrite(`dist/${name}.d.cts`, (code) => code.replace(defaultExport, 'export = $1;'))
  }
}

/** Lets the declarations name `Disposable` in a project whose `lib` is older. The bundler drops such lines. */
export function referenceDisposableTypes() {
  const reference = '/// <reference lib="esnext.disposable" />\n'
  for (const file of readdirSync('dist', { recursive: true }).filter((name) => /\.d\.[cm]ts$/.test(name))) {
    rewrite(`dist/${file}`, (code) =>
      /Disposable\b|Symbol\.(asyncD|d)ispose/.test(code) && !code.startsWith(reference) ? reference + code : code,
    )
  }
}

function rewrite(file, change) {
  if (existsSync(file)) writeFileSync(file, change(readFileSync(file, 'utf8')))
}

const libraries = ['@sinonjs/fake-timers', '@sinonjs/commons', 'type-detect']
const EMPTY = '\0empty'

/**
 * @sinonjs/fake-timers requires Node's modules, which stops a user's bundler. So the browser build of the
 * doubles carries the library, with those modules left empty.
 */
export const doublesForBrowser = {
  libraries,
  licenses: () =>
    libraries
      .map((name) => `/*! ${name}\n\n${readFileSync(`node_modules/${name}/LICENSE`, 'utf8').trim()}\n*/`)
      .join('\n'),
  plugin: {
    name: 'doubles-for-browser',
    resolveId: {
      order: 'pre',
      handler(id) {
        if (id.endsWith('/doubles-platform.ts')) return resolve('src/entries/wiring/doubles-platform.browser.ts')
        return /^(node:)?(util|vm|timers(\/promises)?|perf_hooks)$/.test(id) ? EMPTY : null
      },
    },
    load: (id) => (id === EMPTY ? 'module.exports = {}' : null),
  },
}

/** Rolldown's helpers bring this import, used or not, into whichever chunk holds them. A browser cannot load it. */
export const dropUnusedNodeImport = {
  name: 'drop-unused-node-import',
  generateBundle(_, files) {
    for (const file of Object.values(files)) {
      if (file.code?.includes('import "node:module";')) file.code = file.code.replace('import "node:module";\n', '')
    }
  },
}
