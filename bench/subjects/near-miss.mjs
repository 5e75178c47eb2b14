import { http, reply } from 'mockloom'
import { setupServer } from 'mockloom/node'
import { microsecondsPerCall, reportFigure } from '../timing.mjs'

const count = Number(process.argv[2])
const server = setupServer()
for (let n = 0; n < count; n++) server.use(http.get(`https://api.test/area-${n % 100}/thing-${n}/:id`, reply({})))
server.listen({ onUnhandledRequest: 'block' })
console.error = () => {}

const microseconds = await microsecondsPerCall(async (index) => {
  const { message } = await fetch(`https://api.test/area-7/things-507/${index}`).catch((error) => error)
  if (!message.includes('/area-7/thing-507/:id')) throw new Error(`The nearest handler was not named:\n${message}`)
})
reportFigure(microseconds / 1000)
