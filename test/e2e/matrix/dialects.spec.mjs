import { expect, test } from 'mockloom/playwright'
import { ANSWERS, API, askEveryDialect, createHandlers, OUTCOMES } from './dialects.mjs'

test('every dialect answers a page', async ({ page, network }) => {
  network.use(...createHandlers())
  expect(await page.evaluate(askEveryDialect, API)).toEqual(ANSWERS)
  expect(network.requests().map(({ outcome }) => outcome)).toEqual(OUTCOMES)
})
