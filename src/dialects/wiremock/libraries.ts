import type * as JsonSchema from '@cfworker/json-schema'
import type * as XmlDom from '@xmldom/xmldom'
import type Handlebars from 'handlebars'
import type * as XPath from 'xpath'
import type { MaybePromise } from '../../engine/runtime/maybe-async.ts'
import { builtinModule } from '../../engine/runtime/platform.ts'

interface Libraries {
  '@cfworker/json-schema': typeof JsonSchema
  '@xmldom/xmldom': typeof XmlDom
  handlebars: typeof Handlebars
  xpath: typeof XPath
}

export type LibraryName = keyof Libraries

/** Spelled out, so that a bundler makes a chunk of each. */
const IMPORTS: Record<LibraryName, () => Promise<object>> = {
  '@cfworker/json-schema': () => import('@cfworker/json-schema'),
  '@xmldom/xmldom': () => import('@xmldom/xmldom'),
  handlebars: () => import('handlebars'),
  xpath: () => import('xpath'),
}

const loaded = /* @__PURE__ */ new Map<LibraryName, unknown>()

/** Loads at once in Node, where Jest would refuse an `import()`, and with a promise elsewhere. */
export function loadLibraries(names: readonly LibraryName[]): MaybePromise<unknown> {
  const missing = names.filter((name) => !loaded.has(name) && !tryRequire(name))
  if (missing.length === 0) return undefined
  return Promise.all(
    missing.map(async (name) => {
      const module: { default?: object } = await IMPORTS[name]()
      loaded.set(name, module.default ?? module)
    }),
  )
}

/** A library for which `loadLibraries` has finished. */
export function library<Name extends LibraryName>(name: Name): Libraries[Name] {
  return loaded.get(name) as Libraries[Name]
}

function tryRequire(name: LibraryName): boolean {
  const modules = builtinModule<{ createRequire(from: string): (name: string) => unknown }>('module')
  if (!modules) return false
  try {
    loaded.set(name, modules.createRequire(import.meta.url)(name))
    return true
  } catch {
    // In a bundle that runs in Node, the library is a chunk and not a package.
    return false
  }
}
