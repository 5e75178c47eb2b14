import assert from 'node:assert/strict'
import { execFile } from 'node:child_process'
import { test } from 'node:test'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'

const runner = fileURLToPath(new URL('run.mjs', import.meta.url))
const run = async (subject) => JSON.parse((await promisify(execFile)(process.execPath, [runner, subject])).stdout)
const [ours, msw2, msw3] = await Promise.all(['mockloom', 'msw2', 'msw3'].map(run))

for (const [peer, results] of Object.entries({ msw2, msw3 })) {
  for (const [name, theirs] of Object.entries(results)) {
    test(`${name}, as on ${peer}`, () => {
      assert.ok(theirs.length > 0)
      assert.doesNotMatch(JSON.stringify(theirs), /STUCK|THREW/)
      assert.deepEqual(ours[name], theirs)
    })
  }
}
