// Microseconds for one request: `requests.mjs TOOL CLIENT HANDLERS [IN_USE]`. Every request has a new URL, and
// the JSON body is read and checked. IN_USE routes (ten unless given), spread evenly over the list, take turns.
import https from 'node:https'
import { microsecondsPerCall, reportFigure } from '../timing.mjs'
import { ORIGIN, tools } from './mocking-tools.mjs'

const [tool, client, handlers, inUse = 10] = process.argv.slice(2)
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
const routeOf = (index) => Math.floor((((index * STRIDE) % inUse) + 0.5) * (count / inUse))

reportFigure(
  await microsecondsPerCall(async (index) => {
    const { id } = await clients[client](`${ORIGIN}/things${routeOf(index)}/${index}`)
    if (id !== String(index)) throw new Error(`Request ${index} got the answer for ${id}.`)
  }),
)
