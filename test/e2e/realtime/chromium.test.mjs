/* global chat, handlerOf, heard, mock, mockloom, next, observe, socket, worker -- of the page */
import assert from 'node:assert/strict'
import { once } from 'node:events'
import http from 'node:http'
import { after, test } from 'node:test'
import { WebSocketServer } from 'ws'
import { bundleForBrowser } from '../../support/bundle.mjs'
import { launchChromium } from '../../support/chromium.mjs'
import { serveCases } from '../../support/xhr/server.mjs'

const library = await bundleForBrowser(
  `import * as mockloom from 'mockloom'
  import { setupWorker } from 'mockloom/browser'
  import { handlerOf, observe } from './support/xhr/cases.mjs'
  const next = (target, type) => new Promise((resolve) => target.addEventListener(type, resolve, { once: true }))
  async function mock(...handlers) {
    window.worker = setupWorker(...handlers)
    await worker.start({ mode: 'patch', quiet: true, onUnhandledRequest: 'bypass' })
  }
  Object.assign(window, { mockloom, handlerOf, observe, mock, next })`,
  { format: 'iife' },
)

/** Line ends of all three kinds, one of them split between two chunks. */
const FEED = ['\ufeff: note\nretry: 1\ndata\n\nid: 1\rdata:a\r', '\ndata:  b\r\n\r\nevent: tick\ndata: é\n\ndata: cut']

let served = 0
const server = http.createServer((request, response) => {
  if (request.url.startsWith('/app/')) {
    const page = `<!doctype html><meta charset="utf-8"><link rel="icon" href="data:,"><script src="/library.js"></script>`
    response.writeHead(200, { 'content-type': 'text/html' }).end(page)
  } else if (request.url === '/library.js') {
    response.writeHead(200, { 'content-type': 'text/javascript' }).end(library)
  } else if (request.url === '/feed') {
    if (request.headers['last-event-id'] === '1') return response.writeHead(204).end()
    response.writeHead(200, { 'content-type': 'text/event-stream' }).write(FEED[0])
    setTimeout(() => response.end(FEED[1]), 20)
  } else {
    served++
    void serveCases(request, response)
  }
})
const sockets = new WebSocketServer({ server, verifyClient: ({ req }) => req.url !== '/refused' })
sockets.on('connection', (socket) =>
  socket.on('message', (data, binary) =>
    `${data}` === 'end' ? socket.close(4000, 'over') : socket.send(data, { binary }),
  ),
)
await once(server.listen(0, '127.0.0.1'), 'listening')
const browser = await launchChromium()
const context = await browser.newContext()
after(async () => {
  await browser.close()
  server.closeAllConnections()
  server.close()
})

async function openPage(t) {
  const page = await context.newPage()
  t.after(() => page.close())
  await page.goto(`http://127.0.0.1:${server.address().port}/app/`)
  return page
}

test('XHR: mocked and passed through, it shows what the real one shows of a real server', async (t) => {
  const page = await openPage(t)
  const real = await page.evaluate(() => observe())
  assert.deepEqual(real.json.result.response, { a: 'é' })

  await page.evaluate(() => mock())
  const passed = await page.evaluate(() => observe())
  await page.evaluate(() => worker.use(handlerOf(mockloom)))
  const servedBefore = served
  const mocked = await page.evaluate(() => observe())
  assert.equal(served, servedBefore)

  for (const name of Object.keys(real)) {
    await t.test(`${name}, passed through`, () => assert.deepEqual(passed[name], real[name]))
    await t.test(`${name}, mocked`, () => assert.deepEqual(mocked[name], real[name]))
  }
})

test('XHR: blob: and data: URLs are left to the browser', async (t) => {
  const page = await openPage(t)
  const texts = await page.evaluate(async () => {
    await mock(mockloom.http.all('*', () => new Response('mocked')))
    const read = async (url) => {
      const xhr = new XMLHttpRequest()
      xhr.open('GET', url)
      xhr.send()
      await next(xhr, 'loadend')
      return xhr.responseText
    }
    return [await read(URL.createObjectURL(new Blob(['blob']))), await read('data:,data')]
  })
  assert.deepEqual(texts, ['blob', 'data'])
})

async function talk() {
  const seen = []
  const attempt = (action) => {
    try {
      action()
    } catch (error) {
      seen.push(error.name)
    }
  }
  const watch = (socket) => {
    for (const type of ['open', 'message', 'error', 'close']) {
      socket[`on${type}`] = (event) => {
        const { data, origin, code, reason, wasClean } = event
        const shown = typeof data === 'object' ? [String(data), data.size ?? data.byteLength] : data
        seen.push([String(event), socket.readyState, socket.protocol, shown, origin, code, reason, wasClean])
      }
    }
    return socket
  }
  for (const binaryType of ['blob', 'arraybuffer']) {
    const socket = Object.assign(watch(new WebSocket('/echo', ['one', 'two'])), { binaryType })
    seen.push(socket.url, String(socket), socket instanceof WebSocket, socket.OPEN)
    attempt(() => socket.send('early'))
    attempt(() => socket.close(1001))
    attempt(() => socket.close(1000, 'é'.repeat(62)))
    await next(socket, 'open')
    for (const data of [new Blob(['abc']), 5, new Uint16Array(4).subarray(1), new ArrayBuffer(1)]) socket.send(data)
    for (let count = 0; count < 4; count++) await next(socket, 'message')
    socket.send('end')
    await next(socket, 'close')
  }
  await next(watch(new WebSocket('/refused')), 'close')
  const impatient = watch(new WebSocket('/echo'))
  impatient.close()
  await next(impatient, 'close')
  for (const parameters of [['ftp://files.test'], ['/echo#top'], ['/echo', ['a', 'a']], ['/echo', 'a b']]) {
    attempt(() => new WebSocket(...parameters))
  }
  return seen
}

test('WebSocket: mocked, forwarded and passed through, it shows what the real one shows', async (t) => {
  const page = await openPage(t)
  const real = await page.evaluate(talk)
  await page.evaluate(() => mock())
  assert.deepEqual(await page.evaluate(talk), real)

  await page.evaluate(() =>
    worker.use(mockloom.ws.link('/echo').addEventListener('connection', ({ server }) => server.connect())),
  )
  assert.deepEqual(await page.evaluate(talk), real)

  await page.evaluate(() => {
    const echo = ({ client }) =>
      client.addEventListener('message', ({ data }) =>
        data === 'end' ? client.close(4000, 'over') : client.send(data),
      )
    worker.resetHandlers(mockloom.ws.link('/echo').addEventListener('connection', echo))
  })
  assert.deepEqual(await page.evaluate(talk), real)
})

test('WebSocket: a broadcast reaches the clients in other tabs', async (t) => {
  const pages = [await openPage(t), await openPage(t)]
  for (const page of pages) {
    await page.evaluate(async () => {
      window.chat = mockloom.ws.link('wss://chat.test')
      await mock(chat.addEventListener('connection', () => {}))
      window.socket = new WebSocket('wss://chat.test')
      window.heard = next(socket, 'message').then(({ data }) => data)
    })
  }
  const clientsIn = (page, size) => page.waitForFunction((size) => chat.clients.size === size, size, { polling: 20 })
  await clientsIn(pages[1], 2)
  await pages[1].evaluate(() => chat.broadcast('hello'))
  for (const page of pages) assert.equal(await page.evaluate(() => heard), 'hello')
  await pages[0].evaluate(() => socket.close())
  await clientsIn(pages[1], 1)
})

test('EventSource: in patch mode it reads a real stream as the native one does, and sse() answers it', async (t) => {
  const listen = async (url) => {
    const source = new EventSource(url)
    const seen = [source.url, source.readyState]
    for (const type of ['open', 'message', 'tick', 'error']) {
      source.addEventListener(type, ({ data, lastEventId, origin }) =>
        seen.push([type, source.readyState, data, lastEventId, origin]),
      )
    }
    while (source.readyState !== EventSource.CLOSED) await next(source, 'error')
    return seen
  }
  const page = await openPage(t)
  const real = await page.evaluate(listen, '/feed')
  await page.evaluate(() => mock())
  assert.deepEqual(await page.evaluate(listen, '/feed'), real)

  const data = await page.evaluate(async () => {
    worker.use(mockloom.sse('https://feed.test', ({ client }) => client.send({ event: 'tick', data: { n: 1 } })))
    return (await next(new EventSource('https://feed.test'), 'tick')).data
  })
  assert.equal(data, '{"n":1}')
})

test('WebSocket: the console shows a connection and its frames, unless the worker is quiet', async (t) => {
  const page = await openPage(t)
  const converse = (quiet) =>
    page.evaluate(async (quiet) => {
      const lines = []
      console.groupCollapsed = (format, ...rest) => lines.push(`${/%c(.)%c/.exec(format)?.[1]} ${rest.at(-1)}`)
      const link = mockloom.ws.link(`ws://${location.host}/echo`)
      const relay = link.addEventListener('connection', ({ client, server }) => {
        client.send('%c')
        server.connect()
      })
      const worker = mockloom.setupWorker(relay)
      await worker.start({ mode: 'patch', quiet })
      const socket = new WebSocket(`ws://${location.host}/echo`)
      await next(socket, 'message')
      socket.send('hi')
      await next(socket, 'message')
      socket.close()
      await next(socket, 'close')
      await worker.stop()
      return lines.map((line) => line.replace(location.host, 'HOST'))
    }, quiet)
  assert.deepEqual(await converse(false), ['▶ ws://HOST/echo', '⬇ %c 2', '⬆ hi 2', '⇣ hi 2', '■ ws://HOST/echo'])
  assert.deepEqual(await converse(true), [])
})
