async function times(count, action) {
  const results = []
  while (results.length < count) results.push(await action())
  return results
}

export default {
  async 'the builders of HttpResponse'({ msw: { HttpResponse }, show }) {
    const cookies = [
      ['set-cookie', 'a=1'],
      ['set-cookie', 'b=2'],
    ]
    const made = [
      HttpResponse.json({ é: 1 }),
      HttpResponse.json(),
      HttpResponse.json(null),
      HttpResponse.json([], { status: 422, headers: { 'Content-Type': 'application/problem+json' } }),
      HttpResponse.json({}, { status: 204 }),
      HttpResponse.text('é', { statusText: 'Fine', headers: cookies }),
      HttpResponse.text(),
      HttpResponse.text('abc', { headers: { 'content-length': '9' } }),
      HttpResponse.xml('<a/>'),
      HttpResponse.html('<p>'),
      HttpResponse.arrayBuffer(new TextEncoder().encode('ab').buffer),
      HttpResponse.arrayBuffer(),
      HttpResponse.redirect('http://a.test/', 301),
      HttpResponse.error(),
      new HttpResponse('a'),
      new HttpResponse(null, { status: 101 }),
      new HttpResponse('a', { status: 999 }),
      new HttpResponse(new Blob(['a'], { type: 'image/png' })),
      new HttpResponse(new URLSearchParams({ a: 'b c' })),
      new HttpResponse(Buffer.from('ab')),
    ]
    const flags = made.map((response) => [response.type, response instanceof Response])
    return [flags, await Promise.all(made.map(show)), new HttpResponse('', { type: 'opaque' }).type]
  },

  async 'a form as a response'({ msw: { http, HttpResponse }, origin, serve, send }) {
    const form = new FormData()
    form.append('note', 'hi')
    form.append('file', new File(['abc'], 'a.txt', { type: 'text/plain' }))
    serve([http.get(`${origin}/form`, () => HttpResponse.formData(form))])
    const received = await (await send('/form')).formData()
    return [received.get('note'), received.get('file').name, await received.get('file').text()]
  },

  async 'methods, and the order of handlers'({ msw: { http, HttpResponse }, origin, serve, send }) {
    const names = ['get', 'head', 'post', 'put', 'patch', 'delete', 'options', 'all']
    serve(names.map((name) => http[name](`${origin}/a`, () => new HttpResponse(null, { headers: { name } }))))
    const methods = [...names.slice(0, -1), 'PURGE'].map((name) => name.toUpperCase())
    return Promise.all(methods.map(async (method) => (await send('/a', { method })).headers.get('name')))
  },

  async 'what a resolver is given'({ msw: { http, HttpResponse }, origin, serve, read }) {
    let seen
    serve([
      http.post(`${origin}/users/:id/*`, async (info) => {
        const { request, params, cookies, requestId } = { ...info }
        const body = await request.json()
        seen = [
          Object.keys(info).sort(),
          { ...params },
          { ...cookies },
          typeof requestId,
          body,
          request.url,
          info.request.bodyUsed,
        ]
        return HttpResponse.text(request.headers.get('x-trace'))
      }),
    ])
    const headers = { cookie: 'a=1; b=two%20words', 'x-trace': '7' }
    return [await read('/users/a%20b/x/y?page=2', { method: 'POST', headers, body: '{"a":1}' }), seen]
  },

  async 'path patterns'({ msw: { http, HttpResponse }, origin, serve, read }) {
    const patterns = [
      '/a/:id',
      '/b/:id?',
      '/c/:rest+',
      '/d/:rest*',
      '/e/:name.:ext',
      '/f/*/g',
      '/h/*/*',
      '/Upper',
      '/slash/',
    ]
    const echo = ({ params }) => HttpResponse.json(params)
    serve([
      ...patterns.map((path) => http.get(origin + path, echo)),
      http.get(/\/regexp\/(\d+)$/, echo),
      http.get('*/any', echo),
    ])
    const paths =
      '/a/1 /a/1/ /a /a/1/2 /b /b/2 /c/1/2 /c /d /d/1/2 /e/a.b.c /f/1/2/g /h/1/2/3 /h/1/ /upper /Upper /slash/ /regexp/5?x /x/any'
    return Promise.all(paths.split(' ').map(async (path) => [path, await read(path)]))
  },

  async predicates({ msw: { http, HttpResponse }, serve, read }) {
    serve([
      http.post(
        async ({ request }) => (await request.clone().text()) === 'yes',
        async ({ request }) => HttpResponse.text(await request.text()),
      ),
      http.get(
        ({ cookies }) => ({ matches: 'a' in cookies, params: { from: 'cookie' } }),
        ({ params }) => HttpResponse.json(params),
      ),
    ])
    const bodies = ['yes', 'no'].map((body) => read('/', { method: 'POST', body }))
    return Promise.all([...bodies, read('/', { headers: { cookie: 'a=1' } }), read('/')])
  },

  async 'overrides, resets and restores'({ msw: { http, HttpResponse }, origin, serve, read }) {
    const say = (word, options) => http.get(`${origin}/a`, () => HttpResponse.text(word), options)
    const { use, resetHandlers, restoreHandlers, listHandlers } = serve([say('once', { once: true }), say('initial')])
    const log = []
    const note = async () =>
      log.push(
        await read('/a'),
        listHandlers().map(({ isUsed }) => isUsed),
      )
    for (const step of [
      () => {},
      () => {},
      () => use(say('first'), say('second')),
      () => use(say('newest', { once: true })),
      () => {},
      () => resetHandlers(),
      () => restoreHandlers(),
      () => resetHandlers(say('replaced')),
      () => resetHandlers(),
    ]) {
      step()
      await note()
    }
    return [log, Object.isFrozen(listHandlers())]
  },

  async 'clearing isUsed lets a one-time handler answer again'({ msw: { http, HttpResponse }, origin, serve, read }) {
    const handler = http.get(`${origin}/a`, () => HttpResponse.text('once'), { once: true })
    serve([handler])
    const before = [await read('/a'), await read('/a'), handler.isUsed]
    handler.isUsed = false
    return [before, await read('/a'), await read('/a'), handler.isUsed]
  },

  async 'parallel requests do not share a one-time handler'({
    msw: { http, HttpResponse, delay },
    origin,
    serve,
    read,
  }) {
    serve([http.get(`${origin}/a`, () => delay(5).then(() => HttpResponse.text('once')), { once: true })])
    return (await Promise.all([read('/a'), read('/a'), read('/a')])).sort()
  },

  async 'falling through, and thrown responses'({ msw: { http, HttpResponse }, origin, serve, send, show }) {
    const passed = []
    serve([
      http.all('*', ({ request }) => void passed.push(request.method)),
      http.get(`${origin}/a`, async () => {
        throw HttpResponse.text('denied', { status: 401 })
      }),
      http.get(`${origin}/b`, () => new Response('plain')),
    ])
    return [await show(send('/a')), await show(send('/b')), passed]
  },

  async generators({ msw: { http, HttpResponse }, origin, serve, read }) {
    const server = serve([
      http.get(
        `${origin}/once`,
        function* () {
          yield HttpResponse.text('1')
          yield
          yield HttpResponse.text('2')
        },
        { once: true },
      ),
      http.get(`${origin}/once`, () => HttpResponse.text('next')),
      http.get(`${origin}/async`, async function* () {
        yield HttpResponse.text('1')
        return new Response('end')
      }),
    ])
    const first = await times(6, async () => [
      await read('/once'),
      server.listHandlers()[0].isUsed,
      await read('/async'),
    ])
    server.restoreHandlers()
    const restored = await read('/once')
    server.resetHandlers()
    return [first, restored, await read('/async')]
  },

  async 'finalize runs when the client gives up on a resolver that never answers'({ msw, origin, serve, send }) {
    const client = new AbortController()
    const order = []
    await new Promise((resolve) => {
      serve([
        msw.http.get(`${origin}/a`, async ({ finalize }) => {
          finalize(() => resolve(order.push('first')))
          finalize(() => void order.push('second'))
          setImmediate(() => client.abort())
          await new Promise(() => {})
        }),
      ])
      send('/a', { signal: client.signal }).catch(() => {})
    })
    return order
  },

  async 'a reset finalizes a generator that has not ended, as in MSW 3'({ msw, major, origin, serve, read }) {
    const finalized = []
    const server = serve([
      msw.http.get(`${origin}/a`, function* ({ finalize }) {
        finalize(() => void finalized.push('finalized'))
        for (;;) yield msw.HttpResponse.text('a')
      }),
    ])
    finalized.push(await read('/a'))
    server.resetHandlers()
    await read('/b')
    return major === 3 ? finalized : finalized.slice(0, 1)
  },

  async 'a list of responses'({ msw: { http, HttpResponse }, origin, serve, read }) {
    serve([http.get(`${origin}/a`, () => [HttpResponse.text('1'), HttpResponse.text('2')])])
    return times(3, () => read('/a'))
  },

  async finalize({ msw: { http, HttpResponse }, origin, serve, read }) {
    const log = []
    const { promise, resolve } = Promise.withResolvers()
    serve([
      http.get(`${origin}/a`, ({ finalize }) => {
        finalize(() => resolve(log.push('first')))
        finalize(async () => void log.push('second'))
        log.push('resolver')
        return HttpResponse.text('a')
      }),
    ])
    await read('/a')
    await promise
    return log
  },

  async 'passthrough and bypass'({ msw: { http, HttpResponse, passthrough, bypass }, origin, serve, read, show }) {
    serve([
      http.post(`${origin}/through`, () => passthrough()),
      http.post(`${origin}/patched`, async ({ request }) =>
        HttpResponse.text(`${await (await fetch(bypass(request))).text()}!`),
      ),
      http.all('*', () => HttpResponse.text('mocked')),
    ])
    const init = { method: 'POST', body: 'sent' }
    const direct = await (await fetch(bypass(new URL(`${origin}/x`), init))).text()
    return [await read('/through', init), await read('/patched', init), direct, await show(passthrough())]
  },

  async 'a header that a resolver adds goes out'({ msw: { http, passthrough }, origin, serve, read }) {
    serve([http.get(`${origin}/a`, ({ request }) => (request.headers.set('x-added', 'yes'), passthrough()))])
    return read('/a')
  },

  async 'mocked cookies'({ msw: { http, HttpResponse }, major, origin, serve, read }) {
    const headers = { 'set-cookie': 'session=abc; Path=/' }
    serve(
      [
        http.get(`${origin}/login`, () => new HttpResponse(null, { headers })),
        http.get(
          `${origin}/logout`,
          () => new HttpResponse(null, { headers: { 'set-cookie': 'session=; Path=/; Max-Age=0' } }),
        ),
        http.get(`${origin}/me`, ({ cookies }) => HttpResponse.json(cookies.session ?? null)),
      ],
      { cookieJar: major === 2 },
    )
    return [await read('/me'), await read('/login'), await read('/me'), await read('/logout'), await read('/me')]
  },

  async boundaries({ msw: { http, HttpResponse }, origin, serve, read }) {
    const say = (word) => http.get(`${origin}/a`, () => HttpResponse.text(word))
    const server = serve([say('initial')])
    const within = server.boundary(async (word) => {
      server.use(say(word))
      const nested = await server.boundary(async () => {
        const inherited = await read('/a')
        server.use(say('nested'))
        const overridden = await read('/a')
        server.resetHandlers()
        return [inherited, overridden, await read('/a')]
      })()
      return [nested, await read('/a'), server.listHandlers().length]
    })
    return [await Promise.all([within('left'), within('right')]), await read('/a')]
  },

  'what a handler says about itself'({ msw: { http, HttpHandler, RequestHandler, HttpMethods }, printed }) {
    const handlers = [
      http.get('/a/:b?', () => {}),
      http.all(/a/, () => {}),
      http.put(
        () => true,
        () => {},
      ),
      http.post('/a?x=1', () => {}),
    ]
    const describe = (handler) => {
      const { header, method, callFrame } = handler.info
      return [
        header,
        String(method),
        typeof callFrame,
        handler.kind,
        handler instanceof HttpHandler,
        handler instanceof RequestHandler,
      ]
    }
    return [handlers.map(describe), printed, { ...HttpMethods }]
  },

  async 'running handlers by hand'({ msw: { http, HttpResponse, getResponse }, show }) {
    const handler = http.post(
      '/a/:id',
      async ({ params, request }) => HttpResponse.json([params.id, await request.text()]),
      { once: true },
    )
    const request = () => new Request('http://a.test/a/1', { method: 'POST', body: 'x', headers: { cookie: 'c=1' } })
    const resolutionContext = { baseUrl: 'http://a.test' }
    const tests = [
      await handler.test({ request: request(), resolutionContext }),
      await handler.test({ request: new Request('http://a.test/a/1'), resolutionContext }),
      await handler.test({ request: request(), resolutionContext: { baseUrl: 'http://b.test' } }),
    ]
    const result = await handler.run({ request: request(), requestId: 'id', resolutionContext })
    const again = await handler.run({ request: request(), requestId: 'id', resolutionContext })
    const handlers = [
      http.get('http://a.test/x', () => HttpResponse.text('x'), { once: true }),
      http.get('http://a.test/e', HttpResponse.error),
    ]
    const get = (path) => getResponse(handlers, new Request(`http://a.test${path}`))
    const responses = [await show(get('/x')), await get('/x'), (await get('/e')).type]
    return [
      tests,
      Object.keys(result).sort(),
      result.parsedResult,
      await result.request.text(),
      await show(result.response),
      again,
      responses,
    ]
  },

  async subclasses({ msw: { RequestHandler, HttpHandler, HttpResponse }, origin, serve, read }) {
    class QueryHandler extends RequestHandler {
      constructor(key, resolver, options) {
        super({ info: { header: `query ${key}`, key }, resolver, options })
      }
      async parse({ request }) {
        return { value: new URL(request.url).searchParams.get(this.info.key) }
      }
      predicate({ parsedResult }) {
        return parsedResult.value !== null
      }
      extendResolverArgs({ parsedResult }) {
        return parsedResult
      }
      log() {}
    }
    class AdminHandler extends HttpHandler {
      async predicate(args) {
        return (await super.predicate(args)) && args.request.headers.has('x-admin')
      }
    }
    class LoudHandler extends HttpHandler {
      async run(args) {
        const result = await super.run(args)
        return result && { ...result, response: HttpResponse.text(`${await result.response.text()}!`) }
      }
    }
    serve([
      new QueryHandler('q', ({ value }) => HttpResponse.text(value), { once: true }),
      new AdminHandler('GET', `${origin}/admin/:id`, ({ params }) => HttpResponse.text(params.id)),
      new LoudHandler(/GET|PUT/, `${origin}/loud`, () => HttpResponse.text('hey')),
    ])
    const asAdmin = { headers: { 'x-admin': '1' } }
    return [
      await read('/?q=a'),
      await read('/?q=a'),
      await read('/admin/1'),
      await read('/admin/1', asAdmin),
      await read('/loud'),
    ]
  },

  async helpers({ msw, major, failure }) {
    const clean = major === 3 ? msw.getCleanUrlString : msw.cleanUrl
    const urls = 'a.css a.JSON a.7z a.wasm a.map node_modules/x @vite/client users a.png/x'
      .split(' ')
      .map((path) => `http://a.test/${path}`)
    return [
      ['/a?b', '/a/:b?', '/a/:b?/c', '/a#x', 'http://a.test/a?x#y'].map(clean),
      [...urls, 'file:///a', 'https://fonts.googleapis.com/css'].map((url) =>
        msw.isCommonAssetRequest(new Request(url)),
      ),
      await failure(msw.delay('soon')),
      (await failure(msw.delay(2 ** 31))).message.slice(0, 130),
    ]
  },
}
