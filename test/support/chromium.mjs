import { chromium } from 'playwright-core'
import { toolPath } from '../../scripts/tools.mjs'

/** Keeps the browser from calling home, and from looking up any name but the loopback ones. */
export const CHROMIUM_FLAGS = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--disable-quic',
  '--host-resolver-rules=MAP *.loopback.test 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1',
]

export function launchChromium(options = {}) {
  return chromium.launch({
    executablePath: toolPath('chromium'),
    ...options,
    args: [...CHROMIUM_FLAGS, ...(options.args ?? [])],
  })
}
