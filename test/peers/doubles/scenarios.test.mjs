import assert from 'node:assert/strict'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { test } from 'node:test'
import { inspect, stripVTControlCharacters } from 'node:util'
import ours from 'mockloom/doubles'
import { install } from '../../../scripts/install.mjs'
import { matcherScenarios } from './matcher-scenarios.mjs'
import { refusals, scenarios } from './scenarios.mjs'
import { serverScenarios } from './server-scenarios.mjs'

const real = createRequire(import.meta.url)('sinon')

async function outcomeOf(scenario, sinon) {
  let text
  try {
    // Awaited only when it must be, since the test runner cannot go on while the clock is faked.
    const result = scenario(sinon)
    text = inspect(result instanceof Promise ? await result : result, { depth: 4, breakLength: Infinity })
  } catch (error) {
    text = error instanceof Error ? `${error.name}: ${error.message}` : `threw ${inspect(error)}`
  } finally {
    sinon.restore()
  }
  return stripVTControlCharacters(text)
}

async function compareAll(list, peer) {
  for (const scenario of list) {
    assert.deepEqual([`${scenario}`, await outcomeOf(scenario, ours)], [`${scenario}`, await outcomeOf(scenario, peer)])
  }
}

for (const [name, list] of Object.entries({ ...scenarios, ...matcherScenarios })) {
  test(`as in Sinon 22: ${name}`, () => compareAll(list, real))
}

test("a refusal opens with Sinon's words and goes on with advice", async () => {
  for (const scenario of refusals) {
    const [opening] = (await outcomeOf(scenario, real)).split(/\. | '#</)
    const message = await outcomeOf(scenario, ours)
    assert.match(opening, /^TypeError/)
    assert.equal(message.slice(0, opening.length + 2), `${opening}. `)
  }
})

test('as in Sinon 19: the fake server and the fake XMLHttpRequest', async (t) => {
  // Sinon 19 fakes only an XMLHttpRequest that exists, and warns that its server is deprecated.
  globalThis.XMLHttpRequest = class {
    withCredentials = false
    timeout = 0
    overrideMimeType() {}
  }
  t.after(() => delete globalThis.XMLHttpRequest)
  t.mock.method(process, 'emitWarning', () => {})
  await compareAll(serverScenarios, createRequire(join(install('test/hosts/sinon19'), 'package.json'))('sinon'))
})

test("sinon-chai gives the same verdicts and messages on our doubles as on Sinon's", async () => {
  const [{ expect, use }, { default: sinonChai }] = await Promise.all([import('chai'), import('sinon-chai')])
  use(sinonChai)
  const checks = [
    (to) => to.called,
    (to) => to.calledOnce,
    (to) => to.calledTwice,
    (to) => to.calledWithNew,
    (to) => to.callCount(2),
    (to) => to.calledWith(1),
    (to, s) => to.calledWith(s.match.string),
    (to) => to.calledWithExactly(1, { a: 2 }),
    (to) => to.calledOnceWith(1),
    (to) => to.calledWithMatch(1, { a: 1 }),
    (to) => to.always.calledWith(1),
    (to) => to.calledOn(undefined),
    (to) => to.returned(3),
    (to) => to.thrown('TypeError'),
    (to, s) => to.calledBefore(s.spy()),
    (to, s) => to.calledImmediatelyAfter(s.spy()),
  ]
  const verdicts = checks.flatMap((check) =>
    [false, true].map((negated) => (s) => {
      const stub = s.stub().returns(3)
      stub(1, { a: 1 })
      stub(2)
      check(negated ? expect(stub).not.to : expect(stub).to, s)
    }),
  )
  await compareAll(verdicts, real)
  const outcomes = []
  for (const verdict of verdicts) outcomes.push(await outcomeOf(verdict, ours))
  assert.equal(outcomes.filter((outcome) => outcome.startsWith('AssertionError')).length, checks.length)
})
