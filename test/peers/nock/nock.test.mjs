import assert from 'node:assert/strict'
import { execFile } from 'node:child_process'
import { describe, test } from 'node:test'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'
import { scenarios } from './scenarios/index.mjs'

async function observe(specifier, major) {
  const script = fileURLToPath(new URL('observe.mjs', import.meta.url))
  const { stdout } = await promisify(execFile)(process.execPath, ['--no-deprecation', script, specifier, major])
  return JSON.parse(stdout)
}

for (const [major, entry] of [
  [13, 'mockloom/nock'],
  [14, 'mockloom/nock'],
  [15, 'mockloom/nock15'],
]) {
  describe(`${entry} as nock ${major}`, async () => {
    const [ours, theirs] = await Promise.all([observe(entry, major), observe(`nock${major}`, major)])
    for (const name of Object.keys(scenarios).filter((name) => scenarios[name].on.includes(major))) {
      test(name, () => {
        assert.equal(theirs[name].crashed, undefined)
        assert.deepEqual(ours[name], theirs[name])
      })
    }
  })
}
