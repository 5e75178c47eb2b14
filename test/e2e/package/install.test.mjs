import assert from 'node:assert/strict'
import { execFileSync, spawnSync } from 'node:child_process'
import { cpSync, existsSync, lstatSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { pathToFileURL } from 'node:url'
import { root } from '../../../scripts/install.mjs'
import { packedTarball, scratchFolder } from '../../support/packed.mjs'

function run(cwd, command, ...words) {
  const { status, stdout, stderr } = spawnSync(command, words, { cwd, encoding: 'utf8' })
  assert.equal(status, 0, `${command} ${words.join(' ')}\n${stdout}${stderr}`)
  return stdout
}

function newProject(specifier) {
  const folder = scratchFolder()
  writeFileSync(join(folder, 'package.json'), '{ "private": true }')
  run(folder, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', specifier)
  return folder
}

/** Mocks one request from ESM and from CommonJS, and runs the command. */
function assertWorks(folder, name) {
  const program = `setupServer(http.get('https://api.test/a', () => HttpResponse.text('mocked'))).listen()
    fetch('https://api.test/a').then((response) => response.text()).then(console.log)`
  writeFileSync(
    join(folder, 'a.mjs'),
    `import { http, HttpResponse } from '${name}'; import { setupServer } from '${name}/node'\n${program}`,
  )
  writeFileSync(
    join(folder, 'a.cjs'),
    `const { http, HttpResponse } = require('${name}'), { setupServer } = require('${name}/node');\n${program}`,
  )
  for (const file of ['a.mjs', 'a.cjs']) assert.equal(run(folder, process.execPath, file), 'mocked\n')
  run(folder, 'npm', 'exec', '--no', '--', 'mockloom', 'init', 'public')
  assert.ok(existsSync(join(folder, 'public/mockServiceWorker.js')))
}

test('from the tarball, it works and stays under 49 packages and 18 MB', (t) => {
  const folder = newProject(packedTarball())
  assertWorks(folder, 'mockloom')
  const modules = join(folder, 'node_modules')
  const packages = Object.keys(JSON.parse(readFileSync(join(modules, '.package-lock.json'))).packages).length
  const bytes = readdirSync(modules, { recursive: true })
    .map((file) => lstatSync(join(modules, file)))
    .reduce((sum, stats) => sum + (stats.isFile() ? stats.size : 0), 0)
  t.diagnostic(`${packages} packages, ${(bytes / 1e6).toFixed(1)} MB`)
  assert.ok(packages < 49 && bytes < 18e6, `${packages} packages, ${bytes} bytes`)
})

test('under the alias msw', () => assertWorks(newProject(`msw@file:${packedTarball()}`), 'msw'))

test('from a git URL', () => {
  // A repository of the files as they are now, so that uncommitted work is tested too.
  const repository = scratchFolder()
  const files = execFileSync('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard'], {
    cwd: root,
    encoding: 'utf8',
  })
  for (const file of files.split('\0'))
    if (file && existsSync(join(root, file))) cpSync(join(root, file), join(repository, file))
  run(repository, 'git', 'init', '--quiet')
  run(repository, 'git', 'add', '--all')
  run(
    repository,
    'git',
    '-c',
    'user.name=test',
    '-c',
    'user.email=test@mockloom.test',
    'commit',
    '--quiet',
    '--no-gpg-sign',
    '-m',
    'All',
  )
  assertWorks(newProject(`git+${pathToFileURL(repository)}`), 'mockloom')
})

test('publint and arethetypeswrong find nothing', () => {
  const bin = (name) => join(root, 'test/node_modules/.bin', name)
  run(root, bin('publint'), 'run', packedTarball(), '--strict')
  // The worker script is a plain script that is copied, never imported.
  run(root, bin('attw'), packedTarball(), '--exclude-entrypoints', 'mockServiceWorker.js')
})

test('the shop example shows its requests and a near miss', () => {
  const folder = scratchFolder()
  cpSync(join(root, 'examples/shop'), folder, { recursive: true, filter: (path) => !path.includes('node_modules') })
  run(folder, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', packedTarball())
  const { status, stdout, stderr } = spawnSync(process.execPath, ['main.mjs'], { cwd: folder, encoding: 'utf8' })
  assert.equal(status, 0, stderr)
  assert.match(stdout, /fetch .*kettle[^]*axios .*"cart":"7"[^]*node:https .*paid[^]*fault +GET/)
  assert.match(stderr, /addItem: POST .*\(handlers\.mjs:\d+\)\n +path segment 1 +expected {2}"carts"/)
})
