import assert from 'node:assert/strict'
import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import ts from 'typescript'
import { root } from '../../../scripts/install.mjs'
import { bundleForBrowser } from '../../support/bundle.mjs'

const RECORD = new URL('public-names.json', import.meta.url)
const PORTABLE =
  'browser native http graphql ws sse nock nock15 axios doubles data mirage json-server wiremock har storybook'

/** Each import path with its declarations, with the `*` of a pattern filled in. */
function entries() {
  const { exports } = JSON.parse(readFileSync(join(root, 'package.json')))
  return Object.entries(exports).flatMap(([path, { import: built }]) => {
    if (!built) return []
    const [name, types] = [`mockloom${path.slice(1)}`, join(root, built.replace(/\.mjs$/, '.d.mts'))]
    if (!path.includes('*')) return [[name, types]]
    const [folder] = types.split('*')
    const files = readdirSync(folder, { recursive: true })
      .filter((file) => file.endsWith('.d.mts'))
      .sort()
    return files.map((file) => [name.replace('*', file.slice(0, -'.d.mts'.length)), folder + file])
  })
}

function publicNames() {
  const all = entries()
  const program = ts.createProgram(
    all.map(([, types]) => types),
    { module: ts.ModuleKind.NodeNext, noLib: true, types: [] },
  )
  const checker = program.getTypeChecker()
  const namesIn = (types) =>
    checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(types))).map((symbol) => {
      const target = symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol
      return target.flags & ts.SymbolFlags.Value ? symbol.name : `type ${symbol.name}`
    })
  return Object.fromEntries(all.map(([name, types]) => [name, namesIn(types).sort()]))
}

test('every entry has the names on record, so that none can vanish', () => {
  const names = publicNames()
  if (process.env.RECORD_NAMES) writeFileSync(RECORD, `${JSON.stringify(names, null, 2)}\n`)
  const recorded = JSON.parse(readFileSync(RECORD))
  const only = (left, right) =>
    Object.entries(left).flatMap(([entry, list]) =>
      list.filter((name) => !right[entry]?.includes(name)).map((name) => `${entry}: ${name}`),
    )
  assert.deepEqual(only(recorded, names), [], 'A released name must stay.')
  assert.deepEqual(
    only(names, recorded),
    [],
    'If these are meant to stay, record them: run this test with RECORD_NAMES=1.',
  )
})

test('every portable entry bundles for a browser with no setting', async () => {
  const paths = ['mockloom', ...PORTABLE.split(' ').map((name) => `mockloom/${name}`)]
  const bundle = await bundleForBrowser(
    paths.map((path, index) => `export * as entry${index} from '${path}'`).join('\n'),
  )
  assert.doesNotMatch(bundle, /(from|import) ?\(?"node:/)
})

test("a bundle of `http` holds none of the package's other parts", async () => {
  const bundle = await bundleForBrowser("export { http, HttpResponse } from 'mockloom'")
  assert.match(bundle, /HttpHandler/)
  for (const part of [/GraphQLHandler/, /RestHandler/, /WebSocketHandler/, /serviceWorker/, /XMLHttpRequest/])
    assert.doesNotMatch(bundle, part)
})
