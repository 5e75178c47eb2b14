import assert from 'node:assert/strict'
import { test } from 'node:test'
import { bundleForBrowser } from '../../support/bundle.mjs'
import { fetchCases } from '../../support/contract/fetch-cases.mjs'
import { mockAs, openSite, script } from './site.mjs'

const contract = await bundleForBrowser(
  `export * from './support/contract/routes.mjs'\nexport * from './support/contract/fetch-cases.mjs'`,
)

/** Case names or `needs` tags, with the reason why no browser can pass them. */
const EVERYWHERE = {
  patch: { 'set-cookie': 'a page never sees Set-Cookie' },
  auto: {
    'set-cookie': 'a page never sees Set-Cookie',
    'an abort rejects with its reason, and reaches the handler': 'a worker is not told of an abort before the head',
    'back-pressure': "the browser's own fetch reads ahead of the page",
    'a response starts while its upload goes on': 'the worker reads an upload to its end',
  },
}

/** The source contract, through the worker and through the patches. `leftOut` adds this browser's own limits. */
export function contractCases({ browser, leftOut }) {
  for (const mode of ['auto', 'patch']) {
    test(`the source contract, in mode ${mode}`, async (t) => {
      const page = await (await openSite(t, browser, { '/contract.js': script(contract) })).tab()
      await page.evaluate(async () => void (window.contract = await import('/contract.js')))
      await mockAs(page, 'mock', { mode, onUnhandledRequest: 'block' })
      await page.evaluate(() => {
        const origins = [location.origin, 'https://other.test']
        window.worker.use(...window.contract.contractHandlers(window.mockloom.http, origins))
      })
      const reasons = { ...EVERYWHERE[mode], ...leftOut[mode] }
      for (const [index, { name, needs = [], expected }] of fetchCases.entries()) {
        if ([name, ...needs].some((key) => key in reasons)) continue
        await t.test(name, async () => {
          const result = await page.evaluate(
            (index) =>
              window.contract.fetchCases[index].run({
                fetch: (...parameters) => fetch(...parameters),
                origin: location.origin,
                other: 'https://other.test',
              }),
            index,
          )
          assert.deepEqual(result, expected)
        })
      }
    })
  }
}
