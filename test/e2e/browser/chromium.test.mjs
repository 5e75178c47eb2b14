import { after } from 'node:test'
import { launchChromium } from '../../support/chromium.mjs'
import { workerCases } from './worker-cases.mjs'

const chromium = await launchChromium()
after(() => chromium.close())
const browser = await chromium.newContext()

async function stopWorker(page) {
  const session = await browser.newCDPSession(page)
  await session.send('ServiceWorker.enable')
  await session.send('ServiceWorker.stopAllWorkers')
  await session.detach()
}

workerCases({ browser, stopWorker })
