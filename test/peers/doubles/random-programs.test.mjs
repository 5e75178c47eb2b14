import assert from 'node:assert/strict'
import { createRequire } from 'node:module'
import { test } from 'node:test'
import fc from 'fast-check'
import ours from 'mockloom/doubles'
import { play, programs } from './programs.mjs'

// Sinon's ES module is a browser bundle, which prints values with an old copy of `util.inspect`.
const real = createRequire(import.meta.url)('sinon')
const seed = Number(process.env.SEED ?? 22)
const numRuns = Number(process.env.RUNS ?? 150)

const FAMILIES = {
  'behaviours that follow each other': programs('wrap', 'behave behave behave call call'),
  'withArgs and onCall': programs('wrap make', 'narrow narrow behave behave call call call callMethod reset'),
  'questions and assertions': programs(
    'wrap make makeFake',
    'make narrow behave call call call ask assert order callBack',
  ),
  'mocks and expectations': programs('expect', 'expect limit behave callMethod callMethod callMethod call sandbox'),
  'properties and their restoring': programs('redefine wrap', 'redefine replace wrap reset sandbox'),
  everything: programs(
    'wrap make',
    'make makeFake wrap narrow behave call callMethod ask assert order callBack reset sandbox expect limit',
  ),
}

for (const [name, family] of Object.entries(FAMILIES)) {
  test(`random programs cannot tell mockloom from Sinon: ${name}`, async () => {
    const property = fc.asyncProperty(family, async (program) => {
      const [actual, expected] = [await play(ours, program), await play(real, program)]
      expected.forEach((line, index) => assert.equal(actual[index], line))
      assert.equal(actual.length, expected.length)
    })
    await fc.assert(property, { seed, numRuns })
  })
}
