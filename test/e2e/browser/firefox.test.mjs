import { after } from 'node:test'
import { setTimeout as sleep } from 'node:timers/promises'
import { launchFirefox } from '../../support/firefox.mjs'
import { workerCases } from './worker-cases.mjs'

// Firefox has no command that stops a worker, so it is told to find one idle sooner.
const IDLE_MS = 1000
const browser = await launchFirefox({ 'dom.serviceWorkers.idle_timeout': IDLE_MS })
after(() => browser.close())

workerCases({ browser, stopWorker: () => sleep(IDLE_MS * 1.5) })
