import { once } from 'node:events'
import http from 'node:http'
import { setupServer } from 'mockloom/node'

/** A listening `setupServer` that closes with the test. Unhandled requests fail unless the options say otherwise. */
export function listening(t, handlers, options) {
  const server = setupServer(...handlers)
  server.listen({ onUnhandledRequest: 'block', ...options })
  t.after(() => server.close())
  return server
}

/** A real server on a free loopback port that closes with the test. Gives its origin. */
export async function loopback(t, listener) {
  const server = http.createServer(listener)
  await once(server.listen(0, '127.0.0.1'), 'listening')
  t.after(() => {
    server.closeAllConnections()
    server.close()
  })
  return `http://127.0.0.1:${server.address().port}`
}

/** Collects what the test's code writes with one console method, as text. */
export function captureConsole(t, method) {
  const lines = []
  t.mock.method(console, method, (...parts) => lines.push(parts.map((part) => part?.stack ?? String(part)).join(' ')))
  return lines
}
