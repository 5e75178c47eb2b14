import { format } from 'node:util'
const next = (target, type) => new Promise((resolve) => target.addEventListener(type, resolve, { once: true }))
const kindOf = (data) => (typeof data === 'string' ? data : data.constructor.name)
const attempt = (action) => {
  try {
    return action()
  } catch (error) {
    return error.message
  }
}

/** Logs all that a client sees. `closed` resolves after its last event. */
function connect(log, ...parameters) {
  const socket = new WebSocket(...parameters)
  socket.onopen = () => log('open', socket.readyState, socket.protocol)
  socket.onmessage = ({ data, origin }) => log('message', kindOf(data), typeof origin)
  socket.onerror = () => log('error')
  socket.onclose = ({ code, reason, wasClean }) => log('close', code, reason, wasClean, socket.readyState)
  return Object.assign(socket, { opened: next(socket, 'open'), closed: next(socket, 'close') })
}

export async function greetsAndCloses({ ws, listen, log }) {
  listen([
    ws.link('wss://chat.test/rooms/:room').addEventListener('connection', ({ client, params, info }) => {
      log({ ...params }, info.protocols, client.url.href, typeof client.id)
      client.send('hello')
      client.addEventListener('message', (event) => {
        log('got', event.data, event.type, event.cancelable, event instanceof MessageEvent)
        client.close(4001, 'done')
      })
    }),
  ])
  const socket = connect(log, 'wss://chat.test/rooms/7?token=1', ['v2', 'v1'])
  log(socket.readyState, socket.url)
  await next(socket, 'message')
  socket.send('bye')
  await socket.closed
}

export async function protocolsAsGiven({ ws, listen, log }) {
  listen([ws.link('wss://chat.test').addEventListener('connection', ({ info }) => log(info))])
  await connect(log, 'wss://chat.test').opened
  await connect(log, 'wss://chat.test', 'one').opened
  await connect(log, 'https://chat.test/', []).opened
}

export async function clientCloses({ ws, listen, log }) {
  let closed
  listen([
    ws.link('wss://chat.test').addEventListener('connection', ({ client }) => void (closed = next(client, 'close'))),
  ])
  for (const parameters of [[3000, 'away'], [1000]]) {
    const socket = connect(log, 'wss://chat.test')
    await socket.opened
    socket.close(...parameters)
    const state = socket.readyState
    const [{ code, reason }] = await Promise.all([closed, socket.closed])
    log(state, code, reason)
  }
}

export async function handlerClosesAndHearsIt({ ws, listen, log }) {
  let closed
  listen([
    ws.link('wss://chat.test').addEventListener('connection', ({ client }) => {
      closed = next(client, 'close')
      client.addEventListener('message', ({ data }) => client.close(...JSON.parse(data)))
    }),
  ])
  for (const parameters of [[], [1003, 'no'], [1011]]) {
    const socket = connect(log, 'wss://chat.test')
    await socket.opened
    socket.send(JSON.stringify(parameters))
    const [{ code }] = await Promise.all([closed, socket.closed])
    log(code)
  }
}

export async function closesAtOnce({ ws, listen, log }) {
  listen([ws.link('wss://chat.test').addEventListener('connection', ({ client }) => client.close(1008, 'denied'))])
  await connect(log, 'wss://chat.test').closed
}

export async function handlerGetsWhatWasSent({ ws, listen, log }) {
  listen([
    ws.link('wss://chat.test').addEventListener('connection', ({ client }) => {
      client.addEventListener('message', ({ data }) => (data === 'end' ? client.close() : log(kindOf(data))))
    }),
  ])
  const socket = connect(log, 'wss://chat.test')
  await socket.opened
  for (const data of [new Blob(['a']), new Uint8Array(2), new ArrayBuffer(2), 'end']) socket.send(data)
  await socket.closed
}

export async function binaryToClient({ ws, listen, log }) {
  listen([
    ws.link('wss://chat.test').addEventListener('connection', ({ client }) => {
      client.send(new Blob(['a']))
      client.send(new TextEncoder().encode('b'))
      client.send(new TextEncoder().encode('c').buffer)
    }),
  ])
  for (const settings of [{}, { binaryType: 'arraybuffer' }]) {
    const socket = Object.assign(new WebSocket('wss://chat.test'), settings)
    const frames = []
    await new Promise((resolve) => (socket.onmessage = ({ data }) => frames.push(data) === 3 && resolve()))
    log(await Promise.all(frames.map((data) => new Response(data).text())))
    if (!settings.binaryType) log(frames.map(kindOf))
  }
}

export async function severalHandlers({ ws, listen, log }) {
  const chat = ws.link('wss://chat.test')
  const handler = (link, name) =>
    link.addEventListener('connection', ({ client }) => {
      log('connection', name)
      client.addEventListener('message', (event) => {
        log(name, event.data)
        if (event.data === `stop ${name}`) event.stopPropagation()
        if (event.data === `halt ${name}`) event.stopImmediatePropagation()
      })
      client.addEventListener('message', ({ data }) => (data === 'end' ? client.close() : log(name, 'again')))
    })
  const server = listen([handler(chat, 'a'), handler(ws.link('wss://*'), 'b')])
  server.use(handler(chat, 'override'))
  const socket = connect(log, 'wss://chat.test')
  await socket.opened
  for (const data of ['all', 'stop a', 'halt a', 'end']) socket.send(data)
  await socket.closed
}

export async function broadcasts({ ws, listen, log }) {
  const chat = ws.link('wss://chat.test')
  listen([
    chat.addEventListener('connection', ({ client }) => {
      log('clients', chat.clients.size, chat.clients.has(client))
      client.addEventListener('message', () => {
        chat.broadcastExcept(client, 'others')
        chat.broadcastExcept([...chat.clients], 'nobody')
        chat.broadcast('all')
      })
    }),
  ])
  const sockets = []
  for (const name of ['a', 'b']) {
    const socket = new WebSocket('wss://chat.test')
    const heard = []
    socket.done = new Promise((resolve) => {
      socket.onmessage = ({ data }) => heard.push(data) && data === 'all' && resolve([name, heard])
    })
    await next(socket, 'open')
    sockets.push(socket)
  }
  sockets[0].send('go')
  log(await Promise.all(sockets.map(({ done }) => done)))
}

export async function forwardsToServer({ ws, listen, log, real }) {
  const { host } = await real((socket) => {
    socket.send('welcome')
    socket.on('message', (data) => (`${data}` === 'end' ? socket.close(4000, 'over') : socket.send(`echo ${data}`)))
  })
  const told = []
  listen([
    ws.link(`ws://${host}`).addEventListener('connection', ({ client, server }) => {
      log(attempt(() => server.send('early')).replace(host, 'HOST'))
      log(attempt(() => server.close()).replace(host, 'HOST'))
      log(attempt(() => server.socket))
      server.connect()
      server.send('first')
      server.addEventListener('open', () => told.push('open'))
      server.addEventListener('close', ({ code, reason }) => told.push([code, reason]))
      server.addEventListener('message', (event) => {
        if (event.data !== 'echo change') return
        event.preventDefault()
        client.send('changed')
      })
      client.addEventListener('message', (event) => event.data === 'secret' && event.preventDefault())
    }),
  ])
  const socket = connect(log, `ws://${host}`)
  await next(socket, 'message')
  for (const data of ['plain', 'secret', 'change', 'end']) socket.send(data)
  await socket.closed
  log(told)
}

export async function serverCloseKeepsClient({ ws, listen, log, real }) {
  const { host } = await real()
  listen([
    ws.link(`ws://${host}`).addEventListener('connection', ({ client, server }) => {
      server.connect()
      server.addEventListener('open', () => server.close())
      server.addEventListener('close', ({ code }) => client.send(`server closed ${code}`))
    }),
  ])
  const socket = connect(log, `ws://${host}`)
  await next(socket, 'message')
  log(socket.readyState)
}

export async function clientCloseReachesServer({ ws, listen, log, real }) {
  const { host, sockets } = await real((socket) => socket.send('hi'))
  const closed = new Promise((resolve) => sockets.on('connection', (socket) => socket.on('close', resolve)))
  listen([ws.link(`ws://${host}`).addEventListener('connection', ({ server }) => server.connect())])
  const socket = new WebSocket(`ws://${host}`)
  await next(socket, 'message')
  socket.close(3001)
  log(typeof (await closed))
}

export async function unhandledWarns({ listen, log, real, printed }) {
  const { host } = await real((socket) => socket.close(4000))
  listen([], 'warn')
  await connect(log, `ws://${host}/x`).closed
  log(printed.map((line) => line.replace(host, 'HOST').split('\n').slice(0, 3).join('\n')))
}

export async function unhandledFails({ listen, log, real, printed }) {
  const { host } = await real()
  listen([], 'error')
  await next(new WebSocket(`ws://${host}/x`), 'error')
  log(printed.map((line) => line.replace(host, 'HOST').split('\n').slice(0, 3).join('\n')))
}

export async function listenerThrows({ ws, listen, log, printed }) {
  const server = listen([
    ws.link('wss://chat.test').addEventListener('connection', () => {
      throw new Error('broken')
    }),
  ])
  server.events.on('unhandledException', ({ error }) => log('event', error.message))
  await connect(log, 'wss://chat.test').closed
  log(printed.length > 0)
}

export async function socketIoPath({ ws, listen, log }) {
  listen([ws.link('wss://chat.test').addEventListener('connection', ({ client }) => log(client.url.pathname))])
  await connect(log, 'wss://chat.test/socket.io/?EIO=4').opened
}

export async function regExpAndWildcardLinks({ ws, listen, log }) {
  listen([
    ws.link(/chat\.test\/(\w)/).addEventListener('connection', ({ params }) => log({ ...params })),
    ws.link('*/a').addEventListener('connection', () => log('star')),
  ])
  await connect(log, 'wss://chat.test/a').opened
}

export async function badLinks({ ws, log }) {
  log(attempt(() => ws.link()))
  log(attempt(() => ws.link(5)))
  const handler = ws.link('wss://chat.test').addEventListener('connection', () => {})
  log(handler.kind, typeof handler.id, handler.test('wss://chat.test/'), handler.test('wss://other.test'))
  log(handler.parse({ url: 'wss://chat.test' }).match.matches)
}

export async function events({ ws, listen, log }) {
  const server = listen([ws.link('wss://chat.test').addEventListener('connection', () => log('handler'))])
  const told = new Set()
  for (const name of ['connection', 'websocket:connection']) {
    server.events.on(name, ({ url, protocols }) => told.add(`${url.href} ${protocols}`))
  }
  for (const name of ['request:start', 'request:match', 'request:end']) server.events.on(name, () => log(name))
  await connect(log, 'wss://chat.test', 'v1').opened
  log([...told])
}

export async function defaultUpgrade({ ws, log }) {
  const headers = { upgrade: 'websocket', connection: 'upgrade', 'sec-websocket-key': 'dGhlIHNhbXBsZSBub25jZQ==' }
  const response = await ws.onUpgrade({
    requestId: '1',
    request: new Request('http://chat.test/7', { headers }),
    params: {},
  })
  log(response?.status, response && [...response.headers])
  log((await ws.onUpgrade({ requestId: '1', request: new Request('http://chat.test/7'), params: {} }))?.status)
}

export async function msw3Extensions({ ws, WebSocketExtension, listen, log }) {
  class Lines extends WebSocketExtension {
    encode(message) {
      return JSON.stringify(message)
    }
    *decode(data) {
      if (data !== 'ping') for (const line of data.split('\n')) yield JSON.parse(line)
    }
    connect() {
      return 'session'
    }
    receive(data) {
      return data === 'ping' ? 'pong' : undefined
    }
    extend({ client }) {
      return { room: client.url.pathname }
    }
  }
  class Unmatched extends Lines {
    match() {
      return false
    }
    extend() {
      return { extra: 1 }
    }
    connect() {
      return 'second session'
    }
  }
  const server = listen([])
  for (const extensions of [[new Lines()], [new Lines(), new Unmatched()]]) {
    const chat = ws.link(`wss://chat.test/${extensions.length}`, { extensions })
    server.use(
      ...[
        chat.addEventListener('connection', (event) => {
          log(event.type, event.room, event.extra)
          event.client.send({ hello: 1 })
          event.client.addEventListener('message', ({ data }) =>
            data.end ? event.client.close() : chat.broadcast([data]),
          )
        }),
      ],
    )
    const socket = connect(log, `wss://chat.test/${extensions.length}`)
    await socket.opened
    socket.addEventListener('message', ({ data }) => data === '[2]' && socket.send('{"end":1}'))
    for (const data of ['ping', '1\n2']) socket.send(data)
    await socket.closed
  }
}

export async function msw3ErrorEvent({ ws, listen, log, real }) {
  const { host, sockets } = await real()
  sockets.options.verifyClient = (_info, done) => done(false, 403)
  const server = listen([
    ws.link(`ws://${host}`).addEventListener('connection', ({ server }) => {
      server.connect()
      server.addEventListener('error', () => log('server error'))
      server.addEventListener('close', ({ code }) => log('server close', code))
    }),
  ])
  server.events.on('websocket:error', ({ url }) => log('websocket:error', url.pathname))
  await connect(() => {}, `ws://${host}`).closed
}

export async function broadcastOnConnection({ ws, listen, log }) {
  const chat = ws.link('wss://chat.test')
  listen([
    chat.addEventListener('connection', ({ client }) => {
      chat.broadcast('joined')
      client.addEventListener('message', () => client.close())
    }),
  ])
  const socket = connect(log, 'wss://chat.test')
  await socket.opened
  log(chat.clients.size)
  socket.send('end')
  await socket.closed
}

export async function handlerLogsAConnection({ ws, listen, log }) {
  const original = { ...console }
  const lines = []
  Object.assign(console, { log() {}, groupEnd() {}, groupCollapsed: (...parts) => lines.push(format(...parts)) })
  let stop
  const handler = ws.link('wss://chat.test').addEventListener('connection', (connection) => {
    const { client } = connection
    stop = handler.log(connection)
    client.addEventListener('message', () => client.send('x'.repeat(30)))
  })
  listen([handler])
  const socket = new WebSocket('wss://chat.test')
  await next(socket, 'open')
  const exchange = async (data) => {
    socket.send(data)
    await next(socket, 'message')
    await new Promise((resolve) => setImmediate(resolve))
  }
  await exchange('hello')
  await exchange(new Uint8Array([104, 105]))
  stop()
  await exchange('unheard')
  Object.assign(console, original)
  log(lines.map((line) => line.replace(/[\d:.]{8,}/, 'TIME')))
  socket.close()
}
