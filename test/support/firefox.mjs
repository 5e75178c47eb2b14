import puppeteer from 'puppeteer-core'
import { toolPath } from '../../scripts/tools.mjs'

/** Firefox looks up no name, so it reaches 127.0.0.1 alone. */
export function launchFirefox(preferences = {}) {
  return puppeteer.launch({
    browser: 'firefox',
    executablePath: toolPath('firefox'),
    timeout: 120_000,
    extraPrefsFirefox: { 'network.dns.disabled': true, 'network.proxy.type': 0, ...preferences },
  })
}
