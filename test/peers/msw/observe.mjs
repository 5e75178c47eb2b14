// `node observe.mjs PACKAGE MAJOR` runs that major's scenarios on one package, and prints what each observed.
import { once } from 'node:events'
import { createServer } from 'node:http'
import { text } from 'node:stream/consumers'
import { setImmediate } from 'node:timers/promises'
import { scenariosOf } from './scenarios/index.mjs'

const [name, majorText] = process.argv.slice(2)
const major = Number(majorText)
const msw = await import(name)
const { setupServer } = await import(`${name}/node`)
const { graphql } = major === 3 ? await import(`${name}/graphql`) : msw

// Every handler is for this origin, so a request that goes out reaches nothing else.
const real = createServer(async (request, response) => {
  const { url, method, headers } = request
  response.setHeader('connection', 'close')
  response.end(`real ${method} ${url} ${headers['x-added'] ?? ''}${await text(request)}`)
})
await once(real.listen(0, '127.0.0.1'), 'listening')
const origin = `http://127.0.0.1:${real.address().port}`

const EVENTS = ['start', 'match', 'unhandled', 'end'].map((step) => `request:${step}`)
EVENTS.push('response:mocked', 'response:bypass', 'unhandledException')

/** MSW's own words end with a link, and ours go on with the near misses. */
const openingOf = (message) => String(message).replace(/(Read more: \S+| option\.)\n\n[^]*/, '$1')

function createStage() {
  const servers = []
  const printed = []
  for (const level of ['warn', 'error']) {
    console[level] = (first) => printed.push([level, openingOf(first?.message ?? first)])
  }
  const send = (path, init) => fetch(origin + path, init)
  const stage = {
    msw,
    major,
    setupServer,
    graphql,
    origin,
    printed,
    send,
    read: async (path, init) => (await send(path, init)).text(),
    json: (body) => ({ method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify(body) }),
    show: async (pending) => {
      const response = await pending
      const { status, statusText } = response
      return { status, statusText, headers: [...response.headers], body: await response.text() }
    },
    failure: (pending) =>
      pending.then(
        () => 'no failure',
        ({ name, message, cause }) => ({
          name,
          message: openingOf(message),
          cause: cause?.message && openingOf(cause.message),
        }),
      ),
    serve(handlers, { unhandled = 'bypass', ...options } = {}) {
      const server = setupServer(...handlers)
      const compat = major === 3 ? { compat: 'msw3' } : {}
      server.listen({ [major === 3 ? 'onUnhandledFrame' : 'onUnhandledRequest']: unhandled, ...compat, ...options })
      servers.push(server)
      return server
    },
    /** The names of the events that `action` causes, up to the one that ends a request. */
    async eventsOf(server, action) {
      const names = []
      for (const event of EVENTS) server.events.on(event, () => void names.push(event))
      const responded = new Promise((resolve) =>
        EVENTS.slice(4, 6).forEach((event) => server.events.on(event, resolve)),
      )
      await action().then(
        () => responded,
        () => setImmediate(),
      )
      server.events.removeAllListeners()
      return names
    },
  }
  return { stage, close: () => servers.forEach((server) => server.close()) }
}

const observations = {}
for (const [title, scenario] of Object.entries(scenariosOf(major))) {
  const { stage, close } = createStage()
  try {
    observations[title] = { value: await scenario(stage) }
  } catch (error) {
    observations[title] = { crash: error.stack }
  }
  close()
}
process.stdout.write(JSON.stringify(observations).replaceAll(origin, 'ORIGIN'), () => process.exit(0))
