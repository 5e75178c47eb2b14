import assert from 'node:assert/strict'
import { execFile } from 'node:child_process'
import { test } from 'node:test'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'
import { scenariosOf } from './scenarios/index.mjs'

const script = fileURLToPath(new URL('observe.mjs', import.meta.url))

async function observe(name, major) {
  const { stdout } = await promisify(execFile)(process.execPath, [script, name, major])
  return JSON.parse(stdout)
}

for (const major of [1, 2, 3]) {
  test(`MSW ${major}`, async (t) => {
    const [theirs, ours] = await Promise.all([observe(`msw${major}`, major), observe('mockloom', major)])
    for (const title of Object.keys(scenariosOf(major))) {
      await t.test(title, () => {
        assert.ifError(theirs[title].crash)
        assert.ifError(ours[title].crash)
        assert.deepEqual(ours[title].value, theirs[title].value)
      })
    }
  })
}
