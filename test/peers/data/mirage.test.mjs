import assert from 'node:assert/strict'
import { fork } from 'node:child_process'
import { once } from 'node:events'
import { describe, test } from 'node:test'
import scenarios from './mirage-scenarios.mjs'

async function observeIn(library) {
  const page = fork(new URL('mirage-page.mjs', import.meta.url), [library], { serialization: 'advanced', execArgv: [] })
  const failure = once(page, 'close').then(([code]) => assert.fail(`The page of ${library} ended with ${code}.`))
  const [seen] = await Promise.race([once(page, 'message'), failure])
  return seen
}

const [ours, theirs] = await Promise.all([observeIn('mockloom/mirage'), observeIn('miragejs')])

/** mockloom ends some messages with the collection and the value. */
const withoutDetail = (seen) =>
  seen.map((item) => (item?.threw ? { threw: item.threw.replace(/ \(\w+\.id.*\)$/, '') } : item))

describe('the same scenario on mockloom and on Mirage', () => {
  for (const name of Object.keys(scenarios)) {
    test(name, () => {
      assert.equal(ours[name][0]?.crashed, undefined)
      assert.deepEqual(withoutDetail(ours[name]), theirs[name])
    })
  }
})
