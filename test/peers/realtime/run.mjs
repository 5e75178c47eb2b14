// Runs every scenario on one subject and prints what each saw, as JSON: `node run.mjs mockloom|msw2|msw3 [WORD]`.
import { once } from 'node:events'
import nodeHttp from 'node:http'
import { EventSource } from 'eventsource'
import { WebSocketServer } from 'ws'

const [subject, word = ''] = process.argv.slice(2)
// MSW's `sse` refuses to work without the global.
globalThis.EventSource = EventSource

const api = { ...(await import(subject)) }
if (subject !== 'msw2') Object.assign(api, await import(`${subject}/ws`), await import(`${subject}/graphql`))
const { setupServer } = await import(`${subject}/node`)

const scenarios = {}
for (const file of ['websocket', 'sse', 'subscription'])
  Object.assign(scenarios, await import(`./${file}-scenarios.mjs`))

const results = {}
for (const [name, scenario] of Object.entries(scenarios)) {
  if (!name.includes(word) || (subject !== 'mockloom' && /^msw\d/.test(name) && !name.startsWith(subject))) continue
  const seen = (results[name] = [])
  const cleanups = []
  const log = (...parts) => void seen.push(parts.length === 1 ? parts[0] : parts)
  const printed = []
  console.warn = console.error = (first) => printed.push(String(first))
  const tools = {
    ...api,
    log,
    printed,
    listen(handlers, strategy = 'error') {
      const server = setupServer(...handlers)
      server.listen(subject === 'msw3' ? { onUnhandledFrame: strategy } : { onUnhandledRequest: strategy })
      cleanups.push(() => server.close())
      return server
    },
    /** A real loopback server for both HTTP and WebSocket. Gives its host and the WebSocket server. */
    async real(onConnection, onRequest) {
      const server = nodeHttp.createServer(onRequest)
      const sockets = new WebSocketServer({ server }).on('connection', onConnection ?? (() => {}))
      await once(server.listen(0, '127.0.0.1'), 'listening')
      cleanups.push(() => {
        for (const socket of sockets.clients) socket.terminate()
        server.closeAllConnections()
        server.close()
      })
      return { host: `127.0.0.1:${server.address().port}`, sockets }
    },
  }
  let timer
  const stuck = new Promise(
    (resolve) => (timer = setTimeout(() => resolve(log('STUCK')), process.env.PATIENCE ?? 20_000)),
  )
  await Promise.race([scenario(tools), stuck]).catch((error) => log('THREW', error.message))
  clearTimeout(timer)
  results[name] = [...seen]
  for (const cleanup of cleanups.reverse()) cleanup()
}
// The peers leave channels and sockets open.
process.stdout.write(JSON.stringify(results), () => process.exit(0))
