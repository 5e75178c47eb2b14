// Left to itself the bundler makes a file for each set of entries that share code, and loading those files
// is most of the start-up. This packs what `mockloom` and `mockloom/node` always load into a few.
import { readFileSync } from 'node:fs'
import { dirname, resolve, sep } from 'node:path'

/** Earlier ones never import later ones, so an entry that needs only the engine loads only the engine. */
const CHUNKS = {
  engine: /^(engine|match)\//,
  'page-sources': /^(sources\/(fetch|xhr|websocket|event-source|jsonp)\/|entries\/wiring\/page-sources)/,
  'node-sources': /^(sources\/node\/|entries\/wiring\/node-platform)/,
  msw: /^(dialects|sources\/worker|entries\/wiring\/(root|worker))/,
}

const source = resolve('src') + sep

function loadedBy(file, found = new Set()) {
  if (found.has(file)) return found
  found.add(file)
  for (const [, path] of readFileSync(file, 'utf8').matchAll(
    /^(?:import|export) (?!type )(?:[^'=;()]*? from )?'(\.[^']+)'/gm,
  )) {
    loadedBy(resolve(dirname(file), path), found)
  }
  return found
}

const alwaysLoaded = loadedBy(resolve('src/entries/index.ts'), loadedBy(resolve('src/entries/node.ts')))

export const chunkGroups = Object.entries(CHUNKS).map(([name, folders], index) => ({
  name,
  test: (id) => alwaysLoaded.has(resolve(id)) && folders.test(resolve(id).slice(source.length).replaceAll(sep, '/')),
  priority: Object.keys(CHUNKS).length - index,
}))
