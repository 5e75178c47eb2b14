// Each scenario runs on mockloom and on Sinon 19, with the global `XMLHttpRequest` faked by it.
const EVENTS = ['load', 'error', 'abort', 'timeout', 'loadend']

function send(method, url, { body, async = true, prepare } = {}) {
  const xhr = new XMLHttpRequest()
  xhr.seen = []
  for (const type of EVENTS) xhr.addEventListener(type, () => xhr.seen.push(type))
  xhr.open(method, url, async)
  prepare?.(xhr)
  xhr.send(body)
  return xhr
}
const get = (url, options) => send('GET', url, options)
const outcome = (xhr) => [xhr.readyState, xhr.status, xhr.statusText, xhr.response, xhr.seen.join()]
const answer = (server, ...requests) => {
  server.respond()
  return requests.map(outcome)
}
const serving = (s, ...response) => {
  const server = s.useFakeServer()
  server.respondWith(...response)
  return server
}
const held = (s, ...request) => {
  s.useFakeXMLHttpRequest()
  return send(...(request.length > 0 ? request : ['GET', '/a']))
}
const attempt = (action) => {
  try {
    return action()
  } catch (error) {
    return error.message
  }
}
const json = { 'Content-Type': 'application/json' }

export const serverScenarios = [
  (s) => answer(s.useFakeServer(), get('/a')),
  (s) => (serving(s, 'hi'), outcome(get('/a'))),
  (s) => answer(serving(s, 'hi'), get('/a'), send('POST', '/b')),
  (s) => answer(serving(s, [201, json, '{}']), get('/a')),
  (s) =>
    answer(
      serving(s, '/a', 'hi'),
      get('/a'),
      get('/a?x=1'),
      get('/a/'),
      get('/A'),
      get('/b'),
      get('https://api.test/a'),
      get('a'),
    ),
  (s) =>
    answer(serving(s, 'https://api.test/a', 'hi'), get('/a'), get('https://api.test/a'), get('https://api.test:1/a')),
  (s) => answer(serving(s, 'https://api.test:8080/a/:id', 'hi'), get('https://api.test:8080/a/1')),
  (s) =>
    answer(
      serving(s, '/a/:id', (xhr, id) => xhr.respond(200, {}, `id ${id}`)),
      get('/a/7'),
      get('/a/7/8'),
      get('/a/7?x=1'),
      get('/a/%20'),
    ),
  (s) => answer(serving(s, '/a/*', 'hi'), get('/a/7'), get('/a/7/8'), get('/b')),
  (s) => answer(serving(s, '', 'hi'), get('/a')),
  (s) => answer(serving(s, 'post', '/a', 'hi'), get('/a'), send('POST', '/a')),
  (s) =>
    answer(
      serving(s, /^\/a\/(\d+)/, (xhr, id) => xhr.respond(200, {}, id)),
      get('/a/7'),
      get('/a/x'),
    ),
  (s) =>
    answer(
      serving(s, 'GET', (url) => url === '/a', 'hi'),
      get('/a'),
      get('/b'),
    ),
  (s) =>
    answer(
      serving(s, (xhr) => xhr.respond(202, {}, xhr.url)),
      get('/a'),
    ),
  (s) =>
    answer(
      serving(s, () => {}),
      get('/a'),
    ),
  (s) =>
    answer(
      serving(s, '/a', () => {}),
      get('/a'),
    ),
  (s) =>
    answer(
      serving(s, '/a', (xhr) => xhr.error()),
      get('/a'),
    ),
  (s) => {
    const server = serving(s, '/a', 'old')
    server.respondWith('/a', 'new')
    server.respondWith('any')
    return answer(server, get('/a'), get('/b'))
  },
  (s) => {
    const server = serving(s, '/a', 'old')
    server.respondWith('/a', () => {})
    return answer(server, get('/a'))
  },
  (s) => {
    const server = serving(s, '/a', 'old')
    server.respondWith('/a', () => true)
    return answer(server, get('/a'))
  },
  (s) => {
    const server = serving(s, '/a', 'old')
    server.respondWith('/a', (xhr) => xhr.respond(200, {}, 'new'))
    return answer(server, get('/a'))
  },
  (s) => {
    const server = serving(s, '/a', 'old')
    server.respondWith((xhr) => xhr.respond(200, {}, 'new'))
    return answer(server, get('/a'))
  },
  (s) => {
    const server = s.useFakeServer()
    const xhr = get('/a')
    server.respond('GET', '/a', 'hi')
    return outcome(xhr)
  },
  (s) => {
    const server = serving(s, 'hi')
    let next
    get('/a').onload = () => (next = get('/b'))
    server.respond()
    return [outcome(next), answer(server, next)]
  },
  (s) => {
    const server = serving(s, 'hi')
    const xhr = get('/a')
    xhr.abort()
    return [xhr.aborted, answer(server, xhr)]
  },
  (s) => {
    const server = serving(s, 'hi')
    const xhr = get('/a')
    server.requests[0].respond(500)
    return answer(server, xhr)
  },
  (s) => (serving(s, 'hi'), outcome(get('/a', { async: false }))),
  (s) => ((serving(s, 'hi').respondImmediately = true), outcome(get('/a'))),
  (s) => {
    const clock = s.useFakeTimers()
    serving(s, 'hi').autoRespond = true
    const xhr = get('/a')
    return [9, 1].map((ms) => (clock.tick(ms), xhr.readyState))
  },
  (s) => {
    const clock = s.useFakeTimers()
    serving(s, 'hi').configure({ autoRespond: true, autoRespondAfter: 50 })
    const xhr = get('/a')
    return [49, 1].map((ms) => (clock.tick(ms), xhr.readyState))
  },
  (s) => {
    const server = s.fakeServer.create({ respondImmediately: true })
    server.respondWith('hi')
    const seen = outcome(get('/a'))
    server.restore()
    return seen
  },
  (s) => {
    const server = serving(s, 'PUT', '/a', 'hi')
    server.fakeHTTPMethods = true
    return answer(server, send('POST', '/a', { body: 'x=1&_method=put' }), send('POST', '/a'))
  },
  (s) => {
    const server = serving(s, 'PUT', '/a', 'hi')
    server.getHTTPMethod = () => 'PUT'
    return answer(server, get('/a'))
  },
  (s) => {
    const server = s.useFakeServer()
    const before = server.requestCount
    const a = get('/a')
    const b = get('/b')
    return [
      before,
      server.requestCount,
      server.requested,
      server.requestedOnce,
      server.requestedTwice,
      server.firstRequest === a,
      server.secondRequest === b,
      server.lastRequest === b,
      server.getRequest(1) === b,
      server.getRequest(2),
      s.server === server,
    ]
  },
  (s) => {
    const server = serving(s, '/a', 'hi')
    get('/a')
    server.resetHistory()
    return [server.requests.length, server.requestCount, server.lastRequest, answer(server, get('/a'))]
  },
  (s) => {
    const server = serving(s, '/a', 'hi')
    const xhr = get('/a')
    s.reset()
    return [server.requests.length, answer(server, xhr, get('/a'))]
  },
  (s) => {
    const server = serving(s, 'hi')
    server.resetBehavior()
    return answer(server, get('/a'))
  },
  (s) => {
    const server = serving(s, 'hi')
    const xhr = get('/a')
    server.respondAll()
    return outcome(xhr)
  },
  (s) => {
    const server = s.useFakeServer()
    new XMLHttpRequest()
    return server.requests.length
  },
  (s) => attempt(() => serving(s, [200, {}, { a: 1 }])),
  (s) => attempt(() => serving(s, '/a', { a: 1 })),
  (s) => {
    const server = serving(s, [200, json, '{"a":1}'])
    const xhr = get('/a', { prepare: (it) => (it.responseType = 'json') })
    return [answer(server, xhr), xhr.getResponseHeader('content-type'), xhr.responseHeaders]
  },
  (s) => {
    const server = serving(s, [200, {}, Uint8Array.of(1, 2).buffer])
    const xhr = get('/a', { prepare: (it) => (it.responseType = 'arraybuffer') })
    return answer(server, xhr)
  },
  (s) => {
    const server = serving(s, [302, { Location: '/b' }, ''])
    return answer(server, get('/a'))
  },
  (s) => {
    const xhr = held(s, 'post', '/a?b', {
      body: 'text',
      prepare: (it) => (it.setRequestHeader('X-A', '1'), it.setRequestHeader('x-a', '2')),
    })
    return [xhr.method, xhr.url, xhr.async, xhr.requestBody, xhr.requestHeaders, xhr.username, xhr.withCredentials]
  },
  (s) =>
    held(s, 'POST', '/a', { body: '{}', prepare: (it) => it.setRequestHeader('content-type', 'application/json') })
      .requestHeaders,
  (s) => {
    const xhr = held(s, 'GET', '/a', { body: 'x' })
    return [xhr.requestBody, xhr.requestHeaders]
  },
  (s) => {
    const xhr = held(s, 'POST', '/a')
    return [xhr.requestBody, xhr.requestHeaders]
  },
  (s) => held(s, 'POST', '/a', { body: new FormData() }).requestHeaders,
  (s) => {
    const xhr = held(s)
    xhr.respond()
    return outcome(xhr)
  },
  (s) => {
    const xhr = held(s)
    xhr.respond(418, json, 'tea')
    return [outcome(xhr).toSpliced(2, 1), xhr.responseText]
  },
  (s) => {
    const xhr = held(s)
    xhr.respond(200)
    return attempt(() => xhr.respond(200))
  },
  (s) => attempt(() => held(s).respond(200, {}, {})),
  (s) => {
    const xhr = held(s)
    xhr.setStatus(201)
    xhr.setResponseHeaders(json)
    const head = outcome(xhr)
    xhr.setResponseBody('x')
    return [head, outcome(xhr)]
  },
  (s) => attempt(() => held(s).setResponseBody('x')),
  (s) => {
    const xhr = held(s)
    xhr.error()
    return outcome(xhr)
  },
  (s) => {
    const xhr = held(s)
    xhr.triggerTimeout()
    return [outcome(xhr), xhr.timedOut]
  },
  (s) => {
    const clock = s.useFakeTimers()
    const xhr = held(s, 'GET', '/a', { prepare: (it) => (it.timeout = 30) })
    return [29, 1].map((ms) => (clock.tick(ms), outcome(xhr)))
  },
  (s) => {
    const xhr = held(s)
    const seen = []
    xhr.chunkSize = 2
    xhr.onreadystatechange = () => xhr.readyState > 2 && seen.push(xhr.responseText)
    xhr.respond(200, {}, 'abcde')
    return seen.at(-1)
  },
  (s) => {
    const made = []
    const Fake = s.useFakeXMLHttpRequest()
    Fake.onCreate = (xhr) => made.push(xhr)
    const xhr = new XMLHttpRequest()
    return [Fake === XMLHttpRequest, made[0] === xhr, Fake.DONE]
  },
  (s) => {
    s.useFakeXMLHttpRequest().onCreate = (xhr) => (xhr.onSend = (it) => it.respond(200, {}, 'hi'))
    return outcome(get('/a'))
  },
]
