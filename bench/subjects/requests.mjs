// Microseconds for one request: `requests.mjs TOOL CLIENT HANDLERS`. Every request has a new URL, the routes
// take turns, and the JSON body is read and checked.
import https from 'node:https'
import { microsecondsPerCall, reportFigure } from '../timing.mjs'
import { ORIGIN, tools } from './mocking-tools.mjs'

const [tool, client, handlers] = process.argv.slice(2)
const count = Number(handlers)
await tools[tool](count)

const clients = {
  fetch: async (url) => (await fetch(url)).json(),
  https: (url) =>
    new Promise((resolve, reject) => {
      https
        .get(url, (response) => {
          let text = ''
          response.on('data', (chunk) => (text += chunk)).on('end', () => resolve(JSON.parse(text)))
        })
        .on('error', reject)
    }),
}

// A prime, so that even a few calls spread over all the routes.
const STRIDE = 7919

reportFigure(
  await microsecondsPerCall(async (index) => {
    const { id } = await clients[client](`${ORIGIN}/things${(index * STRIDE) % count}/${index}`)
    if (id !== String(index)) throw new Error(`Request ${index} got the answer for ${id}.`)
  }),
)
