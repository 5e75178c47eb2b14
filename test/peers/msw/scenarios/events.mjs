export default {
  async 'the order of events'({ msw: { http, HttpResponse, passthrough, bypass }, origin, serve, read, eventsOf }) {
    const server = serve([
      http.get(`${origin}/mocked`, () => HttpResponse.text('a')),
      http.get(`${origin}/stream`, () => new Response('a')),
      http.get(`${origin}/through`, passthrough),
      http.get(`${origin}/nothing`, () => {}),
      http.get(`${origin}/error`, () => HttpResponse.error()),
      http.get(`${origin}/throws`, () => Promise.reject(new Error('boom'))),
    ])
    const orders = { bypass: await eventsOf(server, async () => (await fetch(bypass(origin))).text()) }
    for (const path of ['/mocked', '/stream', '/through', '/nothing', '/error', '/throws', '/unhandled']) {
      orders[path] = await eventsOf(server, () => read(path))
    }
    return orders
  },

  async 'what events carry'({ msw: { http, HttpResponse }, origin, serve, read }) {
    const ids = new Set()
    const { events } = serve([
      http.post(
        `${origin}/a`,
        async ({ request, requestId }) => (ids.add(requestId), HttpResponse.text(`got ${await request.text()}`)),
      ),
    ])
    const next = (name, describe) =>
      new Promise((resolve) => events.on(name, (event) => (ids.add(event.requestId), resolve(describe(event)))))
    const types = []
    events.on('*', ({ type }) => void types.push(type))
    const seen = Promise.all([
      next('request:start', ({ request }) => request.clone().text()),
      next('request:match', ({ request }) => [request.method, request.url]),
      next('response:mocked', async ({ response }) => [response.status, await response.clone().text()]),
    ])
    const result = [await read('/a', { method: 'POST', body: 'x' }), await seen, ids.size, [...types]]
    const bypassed = next('response:bypass', ({ response }) => response.clone().text())
    return [result, await read('/real'), await bypassed]
  },

  async 'events show the URL of a response, and the headers that a resolver added'({
    msw,
    major,
    origin,
    serve,
    read,
  }) {
    const resolver = async ({ request }) => {
      request.headers.set('x-added', 'yes')
      return msw.HttpResponse.text(await request.text())
    }
    const { events } = serve([msw.http.post(`${origin}/a`, resolver)])
    // MSW 3 gives a mocked response no URL.
    const urlOf = (name, { url }) => (major === 3 && name === 'response:mocked' ? undefined : url)
    const seen = ['response:mocked', 'response:bypass'].map((name) =>
      new Promise((resolve) => events.on(name, resolve)).then(({ request, response }) => [
        urlOf(name, response),
        request.headers.get('x-added'),
      ]),
    )
    await read('/a', { method: 'POST', body: 'a' })
    await read('/b')
    return Promise.all(seen)
  },

  async 'removing listeners'({ msw: { http, HttpResponse }, serve, read }) {
    const { events } = serve([http.get('*', () => HttpResponse.text('a'))])
    const heard = []
    const [kept, dropped] = ['kept', 'dropped'].map((word) => () => void heard.push(word))
    events.on('request:start', kept)
    events.on('request:start', dropped)
    events.on('request:start', dropped)
    events.on('request:end', dropped)
    events.removeListener('request:start', dropped)
    events.removeAllListeners('request:end')
    await read('/')
    return heard
  },

  async 'a resolver that throws'({ msw: { http }, origin, serve, send, printed }) {
    const error = new RangeError('boom')
    const { events } = serve([http.get(`${origin}/a`, () => Promise.reject(error))])
    let reported
    events.on('unhandledException', (event) => void (reported = [event.error === error, event.request.url]))
    const response = await send('/a')
    const { stack, ...body } = await response.json()
    return [response.status, response.statusText, body, stack === error.stack, reported, printed]
  },

  async 'throwing what is not a plain Error'({ msw: { http }, origin, serve, read }) {
    const thrown = ['words', { reason: 'no' }, Object.assign(new Error('reset'), { code: 'ECONNRESET', errno: -104 })]
    serve([http.get(`${origin}/:index`, ({ params }) => Promise.reject(thrown[params.index]))])
    return Promise.all(thrown.map((_, index) => read(`/${index}`).catch((error) => (error.cause ?? error).code)))
  },

  async 'a network error'({ msw: { http, HttpResponse }, serve, send, failure }) {
    serve([http.get('*', () => HttpResponse.error())])
    const { name, message } = await failure(send('/a'))
    return [name, message]
  },

  async 'the warn strategy'({ msw: { http }, origin, serve, read, printed }) {
    serve([http.get(`${origin}/b`, () => {})], { unhandled: 'warn' })
    return [
      await read('/a?x=1'),
      await read('/a', { method: 'POST', body: '{\n"a":1}' }),
      await read('/logo.png'),
      printed,
    ]
  },

  async 'the error strategy'({ msw: { http }, origin, serve, send, read, failure, eventsOf, printed }) {
    const server = serve([http.get(`${origin}/nothing`, () => {})], { unhandled: 'error' })
    const refused = [await failure(send('/a')), await eventsOf(server, () => read('/a')), [...printed]]
    return [refused, await read('/data.json'), await read('/nothing')]
  },

  async 'a callback for unhandled requests'({ major, serve, read, send, printed }) {
    const decide = async (request, warn) => {
      await Promise.resolve()
      if (request.url.endsWith('/throw')) throw new Error('refused')
      if (!request.url.endsWith('/quiet')) warn()
    }
    const unhandled =
      major === 3
        ? ({ frame, defaults }) => decide(frame.data.request, defaults.warn)
        : (request, print) => decide(request, print.warning)
    serve([], { unhandled })
    const thrown = await send('/throw')
    return [
      await read('/quiet'),
      await read('/loud'),
      await read('/a.css'),
      thrown.status,
      (await thrown.json()).message,
      printed,
    ]
  },

  async 'the methods of an unhandled frame'({ major, serve, send, json }) {
    if (major !== 3) return 'Only MSW 3 has frames.'
    const messages = []
    const actions = {
      error: (frame) => frame.errorWith(new Error('refused')),
      respond: (frame) => frame.respondWith(new Response('made up', { status: 404 })),
      pass: (frame) => frame.passthrough(),
      message: async (frame) => messages.push(await frame.getUnhandledMessage()),
    }
    serve([], { unhandled: ({ frame }) => actions[frame.data.request.url.split('/').at(-1)](frame) })
    const seen = []
    for (const name of Object.keys(actions)) {
      const response = await send(`/${name}`, json({ a: 1 }))
      seen.push([response.status, (await response.text()).replace(/,"stack".*/, '')])
    }
    return [seen, messages]
  },

  'misuse throws'({ setupServer, serve }) {
    const server = serve([])
    const messageOf = (action) => {
      try {
        return void action()
      } catch (error) {
        return error.message
      }
    }
    const spreads = [() => setupServer([]), () => server.use([])].map((action) =>
      /Did you forget to spread/.test(messageOf(action)),
    )
    return [spreads, /already/.test(messageOf(server.listen.bind(server)))]
  },
}
