// The contract's reference: the routes on a real port, through none of the package's code.
import { once } from 'node:events'
import http from 'node:http'
import http2 from 'node:http2'
import https from 'node:https'
import { Readable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { brotliCompressSync, constants, deflateRawSync } from 'node:zlib'
import { argumentOf, createRoutes, PLAIN_TEXT } from './routes.mjs'

/** The routes, with the codings that only Node can write. */
export const nodeRoutes = createRoutes({
  br: brotliCompressSync(PLAIN_TEXT, { params: { [constants.BROTLI_PARAM_QUALITY]: 4 } }),
  'deflate-raw': deflateRawSync(PLAIN_TEXT),
})

/** A listener for a server of node:http, node:https or node:http2. */
export async function serveRoutes(message, reply) {
  const controller = new AbortController()
  reply.once('close', () => controller.abort())
  const url = new URL(message.url, 'http://real.test').href
  const headers = new Headers()
  for (let index = 0; index < message.rawHeaders.length; index += 2) {
    if (!message.rawHeaders[index].startsWith(':')) headers.append(...message.rawHeaders.slice(index, index + 2))
  }
  // Made as a POST, since the constructor refuses a body on a GET.
  const body = ReadableStream.from(message.iterator({ destroyOnReturn: false }))
  const request = new Request(url, { method: 'POST', headers, body, duplex: 'half' })
  Object.defineProperties(request, { method: { value: message.method }, signal: { value: controller.signal } })
  try {
    const response = await nodeRoutes[new URL(url).pathname.split('/')[1]]({ request, argument: argumentOf(url) })
    for (const [name, value] of response.headers) {
      reply.setHeader(name, name === 'set-cookie' ? response.headers.getSetCookie() : value)
    }
    if (message.stream) reply.writeHead(response.status)
    else reply.writeHead(response.status, response.statusText)
    if (response.body && message.method !== 'HEAD') await pipeline(Readable.fromWeb(response.body), reply)
    else reply.end()
    message.resume()
  } catch {
    reply.destroy()
  }
}

/** Listens on a free loopback port. `kind` is `http`, `https`, `h2c` or `h2`; the secure ones need `tls`. */
export async function startRealServer({ kind = 'http', tls, listener = serveRoutes } = {}) {
  const create = {
    http: http.createServer,
    https: https.createServer,
    h2c: http2.createServer,
    h2: http2.createSecureServer,
  }
  const server = create[kind]({ ...tls, keepAliveTimeout: 0 }, listener)
  const sockets = new Set()
  server.on('connection', (socket) => sockets.add(socket))
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const { port } = server.address()
  return {
    server,
    port,
    sockets,
    origin: `${tls ? 'https' : 'http'}://127.0.0.1:${port}`,
    close() {
      for (const socket of sockets) socket.destroy()
      server.close()
    },
  }
}
