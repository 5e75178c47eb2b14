import assert from 'node:assert/strict'
import { after, test } from 'node:test'
import { setTimeout as sleep } from 'node:timers/promises'
import { launchFirefox } from '../../support/firefox.mjs'
import { contractCases } from './contract-cases.mjs'
import { loadCases } from './load-cases.mjs'
import { pageCases } from './page-cases.mjs'
import { mockAs, openSite, who } from './site.mjs'
import { hiddenTabCase, workerCases } from './worker-cases.mjs'

// Firefox has no command that stops a worker, so it is told to find one idle sooner.
const IDLE_MS = 1000
const browser = await launchFirefox({ 'dom.serviceWorkers.idle_timeout': IDLE_MS })
after(() => browser.close())

const stopWorker = () => sleep(IDLE_MS * 1.5)

workerCases({ browser, stopWorker })
loadCases({ browser })
pageCases({ browser })

const limits = {
  'request-streams': 'Firefox cannot send a stream',
  'an unknown coding is left alone, and a false one fails': 'Firefox calls any failed stream an AbortError',
}
contractCases({
  browser,
  leftOut: {
    patch: limits,
    auto: { ...limits, "cancelling a body cancels the handler's stream": 'Firefox tells a worker only of an abort' },
  },
})

test('a hidden tab keeps its mocks, whatever the visible one does', (t) => hiddenTabCase(t, { browser, stopWorker }))

test('works after a hard reload, also in a frame, which Firefox then loads around the worker', async (t) => {
  const page = await (await openSite(t, browser)).tab()
  await mockAs(page, 'before')
  await Promise.all([page.waitForNavigation(), page.evaluate(() => void setTimeout(() => location.reload(true)))])
  assert.equal(await page.evaluate(() => navigator.serviceWorker.controller), null)
  await mockAs(page, 'after')
  assert.equal(await who(page), 'after')
  const [warning, answer] = await page.evaluate(async () => {
    const warned = new Promise((resolve) => (console.warn = resolve))
    const frame = await window.addFrame('/')
    return [await warned, await frame.text('/who')]
  })
  assert.match(warning, /loaded around the worker/)
  assert.equal(answer, 'after')
})
