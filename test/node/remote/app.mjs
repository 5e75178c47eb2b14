// An app that knows nothing of mocks. Each request to it names one of the functions below, and gets what that gives.
import { createHash } from 'node:crypto'
import { once } from 'node:events'
import http from 'node:http'
import http2 from 'node:http2'
import https from 'node:https'
import { text } from 'node:stream/consumers'
import { WebSocket } from 'ws'

const MIB = 1024 * 1024

const viaNode = (url, options = {}, body = undefined) =>
  new Promise((resolve, reject) => {
    const client = url.startsWith('https') ? https : http
    client.request(url, options, resolve).on('error', reject).end(body)
  })

const actions = {
  async fetch(url, init) {
    const response = await fetch(url, init)
    const { status, statusText, headers } = response
    return { status, statusText, url: response.url, cookies: headers.getSetCookie(), body: await response.text() }
  },
  async node(url, options, body) {
    const response = await viaNode(url, options, body)
    return { status: response.statusCode, cookies: response.headers['set-cookie'], body: await text(response) }
  },
  async http2(url) {
    const session = http2.connect(new URL(url).origin)
    const body = await text(session.request({ ':path': new URL(url).pathname }))
    session.close()
    return { body }
  },
  async upload(url, mebibytes) {
    const hash = createHash('sha256')
    let sent = 0
    const body = new ReadableStream({
      pull(controller) {
        if (sent === mebibytes) return controller.close()
        const chunk = Buffer.alloc(MIB, sent++)
        hash.update(chunk)
        controller.enqueue(chunk)
      },
    })
    const response = await fetch(url, { method: 'POST', body, duplex: 'half' })
    return { answer: await response.text(), digest: hash.digest('hex') }
  },
  /** Each chunk of the request is written only once the one before it has come back. */
  async converse(url, words) {
    const request = https.request(url, { method: 'POST' })
    request.write(words[0])
    const [response] = await once(request, 'response')
    const heard = []
    for await (const chunk of response) {
      heard.push(String(chunk))
      if (heard.length < words.length) request.write(words[heard.length])
      else request.end()
    }
    return heard
  },
  async firstChunk(url, thenUrl) {
    const reader = (await fetch(url)).body.getReader()
    const { value } = await reader.read()
    await fetch(thenUrl)
    await reader.cancel()
    return value.length
  },
  async abortAfter(url, cueUrl) {
    const controller = new AbortController()
    const pending = fetch(url, { signal: controller.signal })
    await fetch(cueUrl)
    controller.abort()
    return pending
  },
  async globalSocket(url) {
    const socket = Object.assign(new (globalThis.WebSocket ?? WebSocket)(url, 'chat'), { binaryType: 'arraybuffer' })
    socket.onopen = () => socket.send(new Uint8Array([7, 8]).buffer)
    const { data } = await new Promise((resolve) => (socket.onmessage = resolve))
    socket.close(4000)
    return [socket.protocol, ...new Uint8Array(data)]
  },
  async socket(url, messages, thenUrl) {
    const socket = new WebSocket(url, ['chat'])
    const heard = []
    let fetched
    socket.on('open', () => messages.forEach((one) => socket.send(Array.isArray(one) ? Buffer.from(one) : one)))
    socket.on('message', (data, binary) => {
      heard.push(binary ? [...data] : String(data))
      if (thenUrl) fetched ??= actions.fetch(thenUrl)
    })
    const [code, reason] = await once(socket, 'close')
    return { heard, code, reason: String(reason), protocol: socket.protocol, fetched: (await fetched)?.body }
  },
}

const server = http.createServer((request, response) => {
  let body = ''
  // With callbacks, which lose an asynchronous context unless the preload keeps it.
  request.setEncoding('utf8').on('data', (chunk) => (body += chunk))
  request.on('end', async () => {
    const [name, ...parameters] = JSON.parse(body)
    const result = await actions[name](...parameters).catch((error) => ({
      error: error.name,
      message: error.message,
      code: error.cause?.code ?? error.code,
    }))
    response.end(JSON.stringify(result))
  })
})
server.listen(0, '127.0.0.1', () => console.log(`http://127.0.0.1:${server.address().port}`))
process.stdin.on('close', () => process.exit()).resume()
