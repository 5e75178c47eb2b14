import assert from 'node:assert/strict'
import { after, test } from 'node:test'
import { setTimeout as sleep } from 'node:timers/promises'
import { launchFirefox } from '../../support/firefox.mjs'
import { contractCases } from './contract-cases.mjs'
import { pageCases } from './page-cases.mjs'
import { mockAs, openSite, who } from './site.mjs'
import { workerCases } from './worker-cases.mjs'

// Firefox has no command that stops a worker, so it is told to find one idle sooner.
const IDLE_MS = 1000
const browser = await launchFirefox({ 'dom.serviceWorkers.idle_timeout': IDLE_MS })
after(() => browser.close())

workerCases({ browser, stopWorker: () => sleep(IDLE_MS * 1.5) })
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

// Here and not in Chromium, whose driver keeps every tab visible.
test('a hidden tab keeps its mocks, whatever the visible one does', async (t) => {
  const site = await openSite(t, browser)
  const hidden = await site.tab()
  await mockAs(hidden, 'hidden')
  const visible = await site.tab()
  await mockAs(visible, 'visible')
  await visible.bringToFront()
  await hidden.evaluate(
    () => document.hidden || new Promise((resolve) => (document.onvisibilitychange = () => resolve())),
  )
  await sleep(IDLE_MS * 1.5)
  const fromFrame = await hidden.evaluate(async () => (await window.addFrame('/')).text('/who'))
  assert.deepEqual([await who(hidden), fromFrame, await who(visible)], ['hidden', 'hidden', 'visible'])
})
