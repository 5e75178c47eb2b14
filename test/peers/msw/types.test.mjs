import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import ts from 'typescript'

const folder = join(import.meta.dirname, 'types')
const entries = {
  msw1: ['', '/node'],
  msw2: ['', '/node', '/browser', '/core/http', '/core/graphql', '/core/ws'],
  msw3: ['', '/node', '/http', '/graphql', '/ws', '/sse'],
}

/** What MSW's `/experimental` and its own handlers are made of. */
const NOT_OFFERED = ['AsyncHandlersController', 'SetupServerCommonApi', 'defaultNetworkOptions']

/** The same text for each package, in files that exist only for the compiler. */
function suiteFor(name, file) {
  const text = readFileSync(join(folder, file), 'utf8').replace(/from 'msw(\/\w+)?'/g, (_, path = '') =>
    name === 'msw2' && path === '/graphql' ? "from 'msw2'" : `from '${name}${path}'`,
  )
  return [join(folder, `${name}-${file}`), text]
}

const suites = [
  ...['msw1', 'mockloom'].map((name) => suiteFor(name, 'legacy.ts')),
  ...['msw2', 'msw3', 'mockloom'].map((name) => suiteFor(name, 'later.ts')),
]
const specifiers = Object.entries(entries).flatMap(([peer, paths]) =>
  paths.flatMap((path) => [peer + path, `mockloom${path}`]),
)
const importsFile = join(folder, 'imports.ts')
const files = new Map([
  ...suites,
  [importsFile, specifiers.map((name, index) => `import type * as _${index} from '${name}'`).join('\n')],
])

const options = {
  strict: true,
  skipLibCheck: true,
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.Preserve,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  types: [],
}
const host = ts.createCompilerHost(options)
host.readFile = (path) => files.get(path) ?? ts.sys.readFile(path)
const program = ts.createProgram([...files.keys()], options, host)

for (const [path] of suites) {
  test(`${path.slice(folder.length + 1)} compiles`, () => {
    assert.equal(ts.formatDiagnostics(program.getSemanticDiagnostics(program.getSourceFile(path)), host), '')
  })
}

test('every type that MSW exports is exported here', () => {
  const checker = program.getTypeChecker()
  const names = program
    .getSourceFile(importsFile)
    .statements.map(({ moduleSpecifier }) =>
      checker.getExportsOfModule(checker.getSymbolAtLocation(moduleSpecifier)).map(({ name }) => name),
    )
  const missing = specifiers.flatMap((specifier, index) =>
    index % 2 === 1
      ? []
      : names[index]
          .filter((name) => ![...names[index + 1], ...NOT_OFFERED].includes(name))
          .map((name) => `${specifier} ${name}`),
  )
  assert.deepEqual(missing, [])
})
