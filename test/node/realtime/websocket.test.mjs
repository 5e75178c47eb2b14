import assert from 'node:assert/strict'
import { on, once } from 'node:events'
import nodeHttp from 'node:http'
import { createRequire } from 'node:module'
import { test } from 'node:test'
import { HttpResponse, fault, ws } from 'mockloom'
import { serve } from 'mockloom/server'
import { io } from 'socket.io-client'
import { WebSocket, WebSocketServer } from 'ws'
import { captureConsole, listening } from '../../support/servers.mjs'

const URL = 'wss://chat.test/room'
const echo = (url = URL) =>
  ws.link(url).addEventListener('connection', ({ client }) => {
    client.addEventListener('message', ({ data }) => client.send(data))
  })

function connect(t, ...parameters) {
  const socket = new WebSocket(...parameters)
  const messages = on(socket, 'message')
  t.after(() => socket.on('error', () => {}).terminate())
  return Object.assign(socket, { read: async () => (await messages.next()).value })
}

async function realServer(t, onConnection) {
  const server = new WebSocketServer({ host: '127.0.0.1', port: 0 }).on('connection', onConnection)
  await once(server, 'listening')
  t.after(() => server.close())
  return `ws://127.0.0.1:${server.address().port}`
}

test('a client of the ws package gets text and binary frames in order, and its subprotocol', async (t) => {
  const reused = new Uint8Array([1])
  const server = listening(t, [
    ws.link('wss://chat.test/:room').addEventListener('connection', ({ client, info, params }) => {
      client.send(new Blob(['blob']))
      client.send(`${params.room} ${info.protocols}`)
      client.send(reused)
      reused[0] = 2
      client.send(new Uint16Array([0x0403, 0x0605]).subarray(1))
    }),
  ])
  const socket = connect(t, `${URL}?token=1`, ['v2', 'v1'], { headers: { 'x-user': 'ada' } })
  assert.deepEqual(await socket.read(), [Buffer.from('blob'), true])
  assert.deepEqual(await socket.read(), [Buffer.from('room v2,v1'), false])
  assert.deepEqual(await socket.read(), [Buffer.from([1]), true])
  assert.deepEqual(await socket.read(), [Buffer.from([5, 6]), true])
  assert.equal(socket.protocol, 'v2')

  const { url, outcome, response, headers, params } = await server.waitForRequest(() => true)
  assert.deepEqual(
    [url, outcome, response.status, headers['x-user'], params.room],
    [`${URL}?token=1`, 'mocked', 101, 'ada', 'room'],
  )
})

test('a large frame and a ping come back', async (t) => {
  listening(t, [echo()])
  const socket = connect(t, URL)
  await once(socket, 'open')
  const large = Buffer.alloc(3_000_000, 'abc')
  socket.send(large)
  assert.ok((await socket.read())[0].equals(large))
  socket.ping('there')
  assert.equal(String((await once(socket, 'pong'))[0]), 'there')
})

test('close codes travel both ways, and a closed client leaves the link', async (t) => {
  const chat = ws.link(URL)
  let heard
  listening(t, [
    chat.addEventListener('connection', ({ client }) => {
      const code = client.url.searchParams.get('close')
      heard = new Promise((resolve) => client.addEventListener('close', resolve))
      if (code) client.close(Number(code), 'why')
    }),
  ])
  for (const [code, reason] of [
    [1000, 'why'],
    [1008, 'why'],
    [4001, 'why'],
    [1005, ''],
    [1006, ''],
  ]) {
    assert.deepEqual((await once(connect(t, `${URL}?close=${code}`), 'close')).map(String), [`${code}`, reason])
    await heard
  }
  const socket = connect(t, URL)
  await once(socket, 'open')
  assert.equal(chat.clients.size, 1)
  socket.close(3001, 'away')
  const { code, reason } = await heard
  assert.deepEqual([code, reason, chat.clients.size], [3001, 'away', 0])
})

test('server.connect() repeats the handshake to the real server, and is one entry of the journal', async (t) => {
  let closed
  const url = await realServer(t, (socket, { headers }) => {
    closed = once(socket, 'close')
    socket.send(`${headers.authorization} ${socket.protocol}`)
    socket.on('message', (data, binary) => socket.send(data, { binary }))
  })
  const server = listening(t, [ws.link(url).addEventListener('connection', ({ server }) => server.connect())])
  const socket = connect(t, url, 'v1', { headers: { authorization: 'token' } })
  assert.equal(String((await socket.read())[0]), 'token v1')
  socket.send(Buffer.from([7]))
  assert.deepEqual(await socket.read(), [Buffer.from([7]), true])
  socket.close(3001, 'away')
  assert.deepEqual((await closed).map(String), ['3001', 'away'])
  assert.equal(server.requests().length, 1)
})

test('a connection that no handler matches is explained, and stopped or let through', async (t) => {
  const errors = captureConsole(t, 'error')
  const url = await realServer(t, (socket) => socket.send('real'))
  const blocking = listening(t, [echo(`${url}/rooms`)], { onUnhandledRequest: 'error' })
  await once(connect(t, `${url}/room`), 'error')
  assert.match(errors.join(), /WebSocket connection without a matching[^]*WebSocket ws:\S+\/rooms/)
  assert.throws(() => blocking.verify(), /\/room/)
  blocking.close()

  listening(t, [], { onUnhandledRequest: 'bypass' })
  assert.equal(String((await connect(t, url).read())[0]), 'real')
})

test('ws.onUpgrade refuses a handshake, breaks it, or adds to it', async (t) => {
  const original = ws.onUpgrade
  t.after(() => (ws.onUpgrade = original))
  ws.onUpgrade = async (info) => {
    const user = info.request.headers.get('x-user')
    if (!user) return new HttpResponse('Who?', { status: 401 })
    if (user === 'reset') return fault.reset()
    const response = await original(info)
    response.headers.set('sec-websocket-protocol', 'v1')
    response.headers.set('x-seat', '4')
    return response
  }
  listening(t, [echo()])
  assert.match((await once(connect(t, URL), 'error'))[0].message, /401/)
  assert.equal((await once(connect(t, URL, { headers: { 'x-user': 'reset' } }), 'error'))[0].code, 'ECONNRESET')
  const socket = connect(t, URL, ['v2', 'v1'], { headers: { 'x-user': 'ada' } })
  const [[{ headers }]] = await Promise.all([once(socket, 'upgrade'), once(socket, 'open')])
  assert.deepEqual([socket.protocol, headers['x-seat']], ['v1', '4'])
})

test('socket.io-client talks to a handler that speaks its framing', async (t) => {
  listening(t, [
    ws.link('https://chat.test').addEventListener('connection', ({ client }) => {
      client.send(`0${JSON.stringify({ sid: 'a', upgrades: [], pingInterval: 25000, pingTimeout: 20000 })}`)
      client.addEventListener('message', ({ data }) => {
        if (data === '40') client.send('40{"sid":"b"}')
        if (data.startsWith('42'))
          client.send(`42${JSON.stringify(['greeting', `Hello, ${JSON.parse(data.slice(2))[1]}`])}`)
      })
    }),
  ])
  const socket = io('https://chat.test', { transports: ['websocket'] })
  t.after(() => socket.close())
  socket.emit('hello', 'Ada')
  assert.equal(await new Promise((resolve) => socket.on('greeting', resolve)), 'Hello, Ada')
})

test('a listener that throws or rejects closes its connection with 1011 and is logged', async (t) => {
  const errors = captureConsole(t, 'error')
  listening(t, [
    ws.link(URL).addEventListener('connection', ({ client }) => {
      client.addEventListener('message', async ({ data }) => {
        if (data === 'long') throw new Error('é'.repeat(200))
        if (data === 'object') client.send({})
        if (data === 'code') client.close(200)
      })
    }),
  ])
  for (const [data, logged] of [
    ['long', /éé/],
    ['object', /JSON\.stringify/],
    ['code', /from 1000 to 4999/],
  ]) {
    const socket = connect(t, URL)
    await once(socket, 'open')
    socket.send(data)
    assert.equal((await once(socket, 'close'))[0], 1011)
    assert.match(errors.at(-1), logged)
  }
})

test('a link refuses what it cannot use', () => {
  assert.throws(() => ws.link(), /Expected a WebSocket server URL/)
  assert.throws(() => ws.link(URL).addEventListener('message', () => {}), /listen for messages on `client`/)
})

test('the CommonJS build answers an upgrade, and its handlers share a connection with those of the ES build', async (t) => {
  const require = createRequire(import.meta.url)
  const says = (api, text) => api.link(URL).addEventListener('connection', ({ client }) => client.send(text))
  const server = require('mockloom/node').setupServer(says(require('mockloom').ws, 'a'), says(ws, 'b'))
  server.listen({ onUnhandledRequest: 'block' })
  t.after(server.close)
  const socket = connect(t, URL)
  assert.deepEqual([`${(await socket.read())[0]}`, `${(await socket.read())[0]}`], ['a', 'b'])
})

test('each boundary and each scope has its own handlers', async (t) => {
  const says = (text) => ws.link(URL).addEventListener('connection', ({ client }) => client.send(text))
  const server = listening(t, [])
  const within = server.boundary(async (text) => {
    server.use(says(text))
    return String((await connect(t, URL).read())[0])
  })
  assert.deepEqual(await Promise.all([within('a'), within('b')]), ['a', 'b'])
  const scope = server.scope()
  scope.use(says('scoped'))
  assert.equal(String((await connect(t, URL, { headers: scope.headers }).read())[0]), 'scoped')
})

test('on a real port', async (t) => {
  const upstream = await realServer(t, (socket) => socket.send('real'))
  const forward = (url) => ws.link(url).addEventListener('connection', ({ server }) => server.connect())
  const server = await serve({ port: 0, handlers: [echo(), forward(`${upstream}/real`), forward('/self')] })
  const origin = server.url.replace('http', 'ws')

  await t.test('a link for any origin answers by its path', async (t) => {
    const socket = connect(t, `${origin}/room`)
    await once(socket, 'open')
    socket.send('hi')
    assert.equal(String((await socket.read())[0]), 'hi')
  })
  await t.test('server.connect() dials the host that the link names, and never the port itself', async (t) => {
    const errors = captureConsole(t, 'error')
    assert.equal(String((await connect(t, `${origin}/real`).read())[0]), 'real')
    assert.equal((await once(connect(t, `${origin}/self`), 'close'))[0], 1011)
    assert.match(errors.join(), /full URL of the real one/)
  })
  await t.test('a malformed handshake gets a 400, and a malformed frame a close', async () => {
    const headers = { connection: 'upgrade', upgrade: 'websocket', 'sec-websocket-version': '13' }
    const [response] = await once(nodeHttp.get(`${server.url}/room`, { headers }), 'response')
    assert.equal(response.resume().statusCode, 400)
    headers['sec-websocket-key'] = Buffer.alloc(16).toString('base64')
    const [, socket] = await once(nodeHttp.get(`${server.url}/room`, { headers }), 'upgrade')
    socket.write(Buffer.from([0x81, 0x01, 0x61]))
    assert.equal((await once(socket, 'data'))[0].readUInt16BE(2), 1002)
    socket.destroy()
  })
  await t.test('close() ends the connections that are open', async (t) => {
    const socket = connect(t, `${origin}/room`)
    await once(socket, 'open')
    await Promise.all([once(socket, 'close'), server.close()])
    assert.equal(socket.readyState, WebSocket.CLOSED)
  })
})
