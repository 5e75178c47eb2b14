// `npm test` runs every stage; `npm test -- lint node` runs some. CONTRIBUTING.md says what each one covers.
import { existsSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { build, install, linkPackage, root, run } from './install.mjs'
import { hasNodeMajors, installNodeMajors, NODE_MAJORS, nodePath } from './node-majors.mjs'
import { installTools } from './tools.mjs'

const tool = (path, ...parameters) => run(process.execPath, [join(root, 'node_modules', path), ...parameters])

function testsIn(folder) {
  return readdirSync(join(root, folder), { recursive: true })
    .filter((file) => /\.test\.[mc]js$/.test(file) && !file.includes('node_modules'))
    .map((file) => join(folder, file))
    .sort()
}

function runTests(node, folder) {
  run(node, [
    '--test',
    '--test-concurrency=2',
    // A test that hangs must fail, not hold up the run.
    '--test-timeout=420000',
    `--test-reporter=${new URL('reporter.mjs', import.meta.url)}`,
    ...testsIn(folder),
  ])
}

function installHosts() {
  for (const parent of ['test/hosts', 'examples']) {
    for (const name of readdirSync(join(root, parent))) {
      if (existsSync(join(root, parent, name, 'package-lock.json'))) install(`${parent}/${name}`)
    }
  }
}

/** A step that fails does not hide what the later ones would say. */
function runAll(steps) {
  const errors = steps.flatMap((step) => {
    try {
      step()
      return []
    } catch (error) {
      return [error]
    }
  })
  if (errors.length > 0) throw errors[0]
}

const stages = {
  lint() {
    tool('prettier/bin/prettier.cjs', '--check', '--log-level=warn', '.')
    tool('typescript/bin/tsc')
    tool('eslint/bin/eslint.js', '--max-warnings=0', '.')
    tool('dependency-cruiser/bin/dependency-cruise.mjs', 'src')
    run(process.execPath, [join(root, 'test/node_modules/knip/bin/knip.js'), '--production', '--no-progress'])
  },
  node() {
    if (!hasNodeMajors)
      console.log(`Other Node majors are installed on Linux x64 only, so this runs on ${process.version} alone.`)
    runAll([...new Set(NODE_MAJORS.map(nodePath))].map((node) => () => runTests(node, 'test/node')))
  },
  // MSW 3 and nock 15 need more than Node 20.
  peers: () => runTests(nodePath(24), 'test/peers'),
  e2e() {
    installTools(['chromium', 'firefox', 'redis', 'java'])
    installHosts()
    runTests(process.execPath, 'test/e2e')
  },
}

const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(stages)
const unknown = chosen.find((name) => !Object.hasOwn(stages, name))
if (unknown) throw new Error(`There is no stage "${unknown}". The stages are ${Object.keys(stages).join(', ')}.`)

for (const folder of ['.', 'test']) install(folder)
installNodeMajors()
linkPackage('test')
build({ types: true })

const failed = chosen.filter((name) => {
  const started = Date.now()
  console.log(`\n== ${name}`)
  try {
    stages[name]()
    return false
  } catch (error) {
    console.error(error.message.slice(0, 300))
    return true
  } finally {
    console.log(`== ${name} took ${Math.round((Date.now() - started) / 1000)} s`)
  }
})
if (failed.length > 0) {
  console.error(`\nFailed stages: ${failed.join(', ')}`)
  process.exitCode = 1
}
