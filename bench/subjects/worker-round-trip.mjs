// Usage: PACKAGE HANDLERS. Gives the milliseconds for one `fetch` that the package's own worker answers.
import { readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { bundleForBrowser } from '../../test/support/bundle.mjs'
import { launchChromium } from '../../test/support/chromium.mjs'
import { loopback } from '../../test/support/servers.mjs'
import { microsecondsPerCall, reportFigure } from '../timing.mjs'

const [name, count] = process.argv.slice(2)

const app = `import { http, HttpResponse } from '${name}'
import { setupWorker } from '${name}/browser'

const handlers = Array.from({ length: ${count} }, (_, index) =>
  http.get('/api/things' + index + '/:id', ({ params }) => HttpResponse.json({ index, id: params.id })),
)
const microsecondsPerCall = ${microsecondsPerCall}

window.measure = async () => {
  await setupWorker(...handlers).start({ quiet: true, onUnhandledRequest: 'error' })
  // A prime stride spreads the requests evenly over the handlers.
  return microsecondsPerCall(async (call) => {
    const index = (call * 379) % ${count}
    const answer = await (await fetch('/api/things' + index + '/7')).json()
    if (answer.index !== index) throw new Error('The wrong handler answered.')
  })
}`

const scripts = {
  '/app.js': await bundleForBrowser(app, { format: 'iife', minify: true }),
  '/mockServiceWorker.js': readFileSync(fileURLToPath(import.meta.resolve(`${name}/mockServiceWorker.js`))),
}
// The server ends with the process.
const origin = await loopback({ after() {} }, ({ url }, response) => {
  response.setHeader('content-type', scripts[url] ? 'text/javascript' : 'text/html')
  response.end(scripts[url] ?? '<link rel="icon" href="data:,"><script src="/app.js"></script>')
})

const browser = await launchChromium()
const page = await browser.newPage()
await page.goto(origin)
const microseconds = await page.evaluate(() => window.measure())
await browser.close()
reportFigure(microseconds / 1000)
