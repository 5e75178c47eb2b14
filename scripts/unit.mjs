// The quick loop: `npm run unit -- WORD...` builds without types and runs the Node tests whose path has one of the words.
import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { build, install, linkPackage, root, run } from './install.mjs'

const words = process.argv.length > 2 ? process.argv.slice(2) : ['engine']
const files = readdirSync(join(root, 'test/node'), { recursive: true })
  .filter((file) => /\.test\.[mc]js$/.test(file) && words.some((word) => file.includes(word)))
  .map((file) => join('test/node', file))
if (files.length === 0) throw new Error(`No test under test/node has ${words.join(' or ')} in its path.`)

install('.')
install('test')
linkPackage('test')
build({ types: false })
run(process.execPath, ['--test', `--test-reporter=${new URL('reporter.mjs', import.meta.url)}`, ...files])
