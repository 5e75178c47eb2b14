import assert from 'node:assert/strict'
import { existsSync, readFileSync } from 'node:fs'
import { test } from 'node:test'
import { project, runCommand } from '../../support/command.mjs'

const script = readFileSync(new URL(import.meta.resolve('mockloom/mockServiceWorker.js')), 'utf8')
const read = (site, name) => readFileSync(site.path(name), 'utf8')

function init(site, ...words) {
  const { status, stderr } = runCommand(['init', ...words], site.folder)
  assert.equal(status, 0, stderr)
}

test('copies the script, and touches package.json only with --save', () => {
  const site = project({ 'package.json': '{}' })
  init(site, 'static/my files')
  assert.equal(read(site, 'static/my files/mockServiceWorker.js'), script)
  assert.equal(read(site, 'package.json'), '{}')
})

test('--save lists a folder once and keeps the style of the file, and a bare init refreshes all', () => {
  const manifest = '\ufeff{\r\n\t"name": "app",\r\n\t"msw": {\r\n\t\t"workerDirectory": "old"\r\n\t}\r\n}\r\n'
  const site = project({ 'app/package.json': manifest, 'app/old/mockServiceWorker.js': 'stale' })
  init(site, 'public', '--save', '--cwd', 'app')
  init(site, './public/', '--save', '--cwd=app')
  assert.equal(
    read(site, 'app/package.json'),
    manifest.replace('"old"', '[\r\n\t\t\t"old",\r\n\t\t\t"public"\r\n\t\t]'),
  )
  assert.equal(read(site, 'app/old/mockServiceWorker.js'), 'stale')
  init(site, '--cwd', 'app')
  assert.equal(read(site, 'app/old/mockServiceWorker.js'), script)
})

test('says what is wrong, and writes nothing', () => {
  for (const [files, words, expected] of [
    [{ 'package.json': '{}' }, [], /Name the folder of your static files/],
    [{}, ['--save'], /--save needs a folder/],
    [{}, ['public', '--force'], /--force/],
    [{}, ['public', '--save'], /package\.json: there is no such file/],
    [{ 'package.json': '{\n"a": }' }, ['public', '--save'], /package\.json:2: a value is missing/],
    [{ 'package.json': { msw: { workerDirectory: 1 } } }, ['public', '--save'], /must be a folder or a list/],
    [{ public: 'a file' }, ['public'], /cannot be written/],
  ]) {
    const site = project(files)
    const { status, stderr } = runCommand(['init', ...words], site.folder)
    assert.notEqual(status, 0)
    assert.match(stderr, expected)
    assert.equal(existsSync(site.path('public/mockServiceWorker.js')), false)
  }
})
