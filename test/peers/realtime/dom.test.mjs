import assert from 'node:assert/strict'
import { test } from 'node:test'
import { Window } from 'happy-dom'
import { JSDOM, VirtualConsole } from 'jsdom'
import * as mockloom from 'mockloom'
import { setupServer } from 'mockloom/node'
import { WebSocketServer } from 'ws'
import { listening, loopback } from '../../support/servers.mjs'
import { cases, handlerOf, observe } from '../../support/xhr/cases.mjs'
import { useWindow } from '../../support/xhr/dom.mjs'
import { serveCases } from '../../support/xhr/server.mjs'

const { http, HttpResponse, ws } = mockloom
const next = (target, type) => new Promise((resolve) => target.addEventListener(type, resolve, { once: true }))

// Each emulator strays from the standard in places. There we follow the browser, which the Chromium test checks.
const EMULATORS = {
  jsdom: {
    open: (url) => new JSDOM('', { url, virtualConsole: new VirtualConsole() }).window,
    strays: /^(text$|search params|timeout|abort (at the|in the))/,
  },
  'happy-dom': {
    open: (url) => new Window({ url }),
    strays:
      /^(text$|arraybuffer|xml|html|charset|byte|override|empty|body of|document|request h|redirect 307|timeout|abort (at the|in the)|misuse)/,
  },
}

function send(url, prepare) {
  const xhr = new XMLHttpRequest()
  xhr.open('GET', url)
  prepare?.(xhr)
  xhr.send()
  return xhr
}

for (const [emulator, { open, strays }] of Object.entries(EMULATORS)) {
  test(`${emulator}: a mocked and a passed-through XHR end as the real one does`, async (t) => {
    useWindow(t, open(`${await loopback(t, serveCases)}/app/`))
    // The real server shares this thread, so it cannot answer a synchronous request.
    const names = Object.keys(cases).filter((name) => !name.startsWith('sync') && !strays.test(name))
    const real = await observe(names)
    const server = listening(t, [], { onUnhandledRequest: 'bypass' })
    const passed = await observe(names)
    server.use(handlerOf(mockloom))
    const mocked = await observe(names)
    for (const name of names) {
      await t.test(`${name}, passed through`, () => assert.deepEqual(passed[name].result, real[name].result))
      await t.test(`${name}, mocked`, () => assert.deepEqual(mocked[name].result, real[name].result))
    }
  })

  test(`${emulator}: a passthrough is seen once, and the journal has its response`, async (t) => {
    const origin = await loopback(t, (request, response) => {
      response.setHeader('access-control-allow-origin', '*').setHeader('access-control-allow-headers', 'x-token')
      response.setHeader('access-control-allow-methods', 'GET').setHeader('content-type', 'application/json').end('[1]')
    })
    useWindow(t, open('http://app.test/'))
    const server = listening(t, [], { onUnhandledRequest: 'bypass' })
    const xhr = send(origin, (xhr) => xhr.setRequestHeader('x-token', '1'))
    await next(xhr, 'loadend')
    assert.equal(xhr.responseText, '[1]')
    assert.deepEqual(
      server.requests().map(({ method, response }) => [method, response.body]),
      [['GET', [1]]],
    )
  })

  test(`${emulator}: its WebSocket is mocked, or passed through and seen once`, async (t) => {
    const real = new WebSocketServer({ host: '127.0.0.1', port: 0 }).on('connection', (socket) => socket.send('real'))
    await new Promise((resolve) => real.on('listening', resolve))
    t.after(() => real.close())
    // jsdom's WebSocket is built on Node's events, and breaks when they are replaced.
    useWindow(t, open('http://app.test/'), emulator === 'jsdom' ? ['WebSocket', 'document', 'location'] : undefined)
    const link = ws.link('/chat').addEventListener('connection', ({ client }) => client.send('mocked'))
    const server = listening(t, [link], { onUnhandledRequest: 'bypass' })
    const heard = []
    for (const url of ['ws://app.test/chat', `ws://127.0.0.1:${real.address().port}`]) {
      const socket = new WebSocket(url)
      socket.onmessage = ({ data }) => heard.push(data)
      await next(socket, 'message')
      socket.close()
      await next(socket, 'close')
    }
    assert.deepEqual(heard, ['mocked', 'real'])
    assert.deepEqual(
      server.requests().map(({ outcome }) => outcome),
      ['mocked', 'unhandled'],
    )
  })
}

test('XHR', async (t) => {
  useWindow(t, EMULATORS.jsdom.open('http://app.test/'))
  const Real = XMLHttpRequest

  await t.test('shows a stream as it comes, and cancels it on abort', async (t) => {
    let cancel
    const cancelled = new Promise((resolve) => (cancel = resolve))
    const parts = [[0x61, 0xc3], [0xa9]]
    const body = new ReadableStream({
      start: (sink) => parts.forEach((part) => sink.enqueue(new Uint8Array(part))),
      cancel,
    })
    let signal
    listening(t, [http.get('/stream', ({ request }) => ((signal = request.signal), new HttpResponse(body)))])
    const xhr = send('/stream')
    const texts = []
    xhr.onprogress = () => texts.push(xhr.responseText) === 2 && xhr.abort()
    await cancelled
    assert.deepEqual(texts, ['a', 'aé'])
    assert.equal(signal.aborted, true)
  })

  await t.test('fails on every fault', async (t) => {
    const { fault } = mockloom
    const faults = [
      fault.refused,
      fault.dns,
      fault.garbage,
      HttpResponse.error,
      () => fault.truncate(new Response('abc'), 1),
    ]
    listening(t, [http.get('/:index', ({ params }) => faults[params.index]())])
    for (const index of faults.keys()) {
      const xhr = send(`/${index}`)
      await next(xhr, 'error')
      assert.deepEqual([xhr.readyState, xhr.status, xhr.responseText], [4, 0, ''])
    }
  })

  await t.test('answers and times out under faked timers', async (t) => {
    t.mock.timers.enable()
    listening(t, [http.get('/quick', () => HttpResponse.text('ok')), http.get('/never', mockloom.fault.hang)])
    assert.equal((await next(send('/quick'), 'load')).target.responseText, 'ok')
    await next(
      send('/never', (xhr) => (xhr.timeout = 5)),
      'timeout',
    )
  })

  await t.test('sends cookies to another origin only withCredentials', async (t) => {
    document.cookie = 'session=1'
    listening(t, [
      http.get('http://api.test/me', ({ cookies, request }) => HttpResponse.json([request.credentials, cookies])),
    ])
    const ask = async (withCredentials) =>
      JSON.parse(
        (
          await next(
            send('http://api.test/me', (xhr) => (xhr.withCredentials = withCredentials)),
            'load',
          )
        ).target.response,
      )
    assert.deepEqual(await ask(false), ['same-origin', {}])
    assert.deepEqual(await ask(true), ['include', { session: '1' }])
  })

  await t.test('follows a mocked redirect to a real server, without the credentials', async (t) => {
    const origin = await loopback(t, (request, response) =>
      response.setHeader('access-control-allow-origin', '*').end(`${request.method} ${request.headers.authorization}`),
    )
    listening(t, [http.get('/away', () => HttpResponse.redirect(`${origin}/here`))], { onUnhandledRequest: 'bypass' })
    const xhr = send('/away', (xhr) => xhr.setRequestHeader('authorization', 'secret'))
    await next(xhr, 'loadend')
    assert.deepEqual([xhr.responseURL, xhr.responseText], [`${origin}/here`, 'GET undefined'])
  })

  await t.test('answers a synchronous request, or says why it cannot', (t) => {
    listening(t, [handlerOf(mockloom)])
    const ask = (method, url) => {
      const xhr = new XMLHttpRequest()
      xhr.open(method, url, false)
      xhr.send()
      return xhr.responseText
    }
    assert.equal(ask('GET', '/gzip'), 'packed')
    assert.throws(() => ask('POST', '/echo'), { name: 'NetworkError', message: /Make the resolver synchronous/ })
  })

  await t.test('is put back by close(), and is not added where there is none', () => {
    assert.equal(XMLHttpRequest, Real)
    delete globalThis.XMLHttpRequest
    const server = setupServer()
    server.listen()
    assert.equal('XMLHttpRequest' in globalThis, false)
    server.close()
  })
})
