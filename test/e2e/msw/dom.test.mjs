import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { test } from 'node:test'
import { fileURLToPath } from 'node:url'

const program = fileURLToPath(new URL('dom-program.mjs', import.meta.url))

for (const dom of ['jsdom', 'happy-dom']) {
  test(`responses keep their cookies, and take the Blob and FormData of ${dom}`, () => {
    assert.equal(execFileSync(process.execPath, [program, dom], { encoding: 'utf8' }), '9 requests\n')
  })
}
