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

/**
 * Rolldown leaves imports for effect that have none: of `node:module` beside its helpers, which a browser cannot
 * load, and of each entry that another passes on, which costs a file at start-up and makes esbuild warn.
 */
export const dropIdleImports = {
  name: 'drop-idle-imports',
  generateBundle(_, files) {
    const idle = /^(?:import |require\()"(?:node:module|\.\.?\/(?:http|graphql|ws|sse)\.[cm]js)"\)?;\n/gm
    for (const file of Object.values(files)) if (file.code) file.code = file.code.replace(idle, '')
  },
}

/** One character beyond ASCII makes V8 decode the whole file to two bytes a character, which slows start-up. */
export const escapeToAscii = {
  name: 'escape-to-ascii',
  generateBundle(_, files) {
    const escape = (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`
    for (const [name, file] of Object.entries(files)) {
      if (/\.[cm]js$/.test(name)) file.code = file.code.replace(/[\u0080-\uffff]/g, escape)
    }
  },
}
