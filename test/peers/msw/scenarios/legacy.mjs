const mockedRequest = ({ MockedRequest }, url, body) =>
  new MockedRequest(
    new URL(url),
    body && {
      method: 'POST',
      headers: new Headers({ 'content-type': 'application/json' }),
      body: new TextEncoder().encode(JSON.stringify(body)),
    },
  )

export default {
  async 'a handler parses, tests and runs a MockedRequest'({ msw, origin }) {
    const user = msw.rest.get(`${origin}/users/:id`, (req, res, ctx) => res.once(ctx.json(req.params), ctx.delay(5)))
    const steps = msw.rest.all('*', function* (req, res, ctx) {
      yield res(ctx.text('first'))
      return res(ctx.text('last'))
    })
    const query = msw.graphql.query('A', (req, res, ctx) => res(ctx.data([req.operationName, req.variables])))
    const requests = [
      mockedRequest(msw, `${origin}/users/1`),
      mockedRequest(msw, `${origin}/users/1`, { query: 'query A { a }', variables: { x: 1 } }),
      mockedRequest(msw, `${origin}/other`, { query: 'mutation A { a }', variables: {} }),
      mockedRequest(msw, `${origin}/other?query=query A { a }&variables={"y":2}`),
    ]
    const seen = []
    for (const handler of [user, steps, query, msw.rest.get('*', () => {})]) {
      for (const request of requests) {
        const parsed = handler.parse(request)
        const result = await handler.run(request)
        const { status, body, delay, once } = result?.response ?? {}
        seen.push([parsed, Boolean(handler.predicate(request, parsed)), Boolean(handler.test(request))])
        seen.push(result && [result.handler === handler, result.request.id === request.id, status, body, delay, once])
      }
    }
    return seen
  },

  async 'a spy of Jest that was given its implementation later'({ msw, serve, read, json }) {
    const implementation = (req, res, ctx) => res(ctx.data(req.variables))
    const spy = Object.assign((...parameters) => implementation(...parameters), {
      mock: {},
      getMockImplementation: () => implementation,
    })
    serve([msw.graphql.query('A', spy)])
    return read('/', json({ query: 'query A { a }', variables: { id: 1 } }))
  },

  async 'shouldSkip and markAsSkipped'({ msw, origin, serve, read, json }) {
    const once = msw.rest.get(`${origin}/a`, (req, res, ctx) => res.once(ctx.text('once')))
    const query = msw.graphql.query('A', (req, res, ctx) => res(ctx.data({ a: 1 })))
    const server = serve([once, query, msw.rest.all(`${origin}/a`, (req, res, ctx) => res(ctx.text('fallback')))])
    const look = async () => [
      [once.shouldSkip, query.shouldSkip],
      [await read('/a'), await read('/a', json({ query: 'query A { a }' }))],
    ]
    const seen = [await look(), await look()]
    once.markAsSkipped(false)
    query.markAsSkipped()
    seen.push(await look(), await query.run(mockedRequest(msw, origin, { query: 'query A { a }' })))
    server.restoreHandlers()
    once.shouldSkip = true
    return [...seen, await look()]
  },

  async 'subclasses of the handlers'({ msw, origin, serve, read, json }) {
    const { RequestHandler, RestHandler, GraphQLHandler, restContext } = msw
    class RpcHandler extends RequestHandler {
      constructor(name, resolver) {
        super({ info: { header: `rpc ${name}`, name }, ctx: restContext, resolver })
      }
      parse(req) {
        return req.body
      }
      predicate(req, call) {
        return req.url.pathname === '/rpc' && call.method === this.info.name
      }
      getPublicRequest(req, call) {
        return Object.assign(req, { arguments: call.params })
      }
      log() {}
    }
    class AnyPut extends RequestHandler {
      predicate = (req, parsed) => req.method === 'PUT' && parsed === null
    }
    class Guarded extends RestHandler {
      predicate(req, match) {
        return super.predicate(req, match) && req.headers.has('authorization')
      }
    }
    class Stamped extends RestHandler {
      async run(req, context) {
        const result = await super.run(req, context)
        if (result) result.response.body += ' stamped'
        return result
      }
    }
    class ForAdmins extends GraphQLHandler {
      predicate(req, operation) {
        return super.predicate(req, operation) && operation.variables.admin
      }
    }
    const echo = (req, res, ctx) => res(ctx.text(req.params.id))
    const handlers = [
      new RpcHandler('add', (req, res, ctx) => res.once(ctx.json(req.arguments[0] + req.arguments[1]))),
      new AnyPut({ info: { header: 'put' }, resolver: (req, res, ctx) => res(ctx.status(204), ctx.set('a', 'b')) }),
      new Guarded('GET', `${origin}/secrets/:id`, echo),
      new Stamped('GET', `${origin}/letters/:id`, echo),
      new ForAdmins('query', 'A', '*', (req, res, ctx) => res(ctx.data(req.variables))),
    ]
    serve(handlers)
    const add = json({ method: 'add', params: [1, 2] })
    const ask = (admin) => read('/', json({ query: 'query A { a }', variables: { admin } }))
    return [
      [await read('/rpc', json({ method: 'other' })), await read('/rpc', add), await read('/rpc', add)],
      [await read('/any', { method: 'PUT' }), await read('/letters/7'), await ask(true), await ask(false)],
      [await read('/secrets/1'), await read('/secrets/1', { headers: { authorization: 'a' } })],
      handlers.map((handler) => [handler instanceof RequestHandler, handler instanceof RpcHandler, handler.shouldSkip]),
    ]
  },

  async 'the transformers of ctx'({
    msw: { rest, compose, context, createResponseComposition },
    origin,
    serve,
    send,
    show,
  }) {
    const slow = async (res) => Object.assign(await res, { statusText: 'Slow' })
    const created = (body) => compose(context.status(201), context.json(body))
    const resolvers = [
      (req, res) => res(),
      (req, res, ctx) => res(ctx.json({ a: 1 }), ctx.status(404), ctx.delay(1)),
      (req, res, ctx) => res(ctx.status(201, 'Made'), ctx.status(202), ctx.text('a')),
      (req, res, ctx) => res(ctx.xml('<a/>'), ctx.set('x-a', '1'), ctx.set({ 'x-a': ['2', '3'], 'X-B': '4' })),
      (req, res, ctx) => res(ctx.set('content-type', 'image/png'), ctx.body(Buffer.from('png'))),
      (req, res, ctx) => res(ctx.set('content-type', 'a/b'), ctx.text('both')),
      (req, res, ctx) => res(ctx.body('plain'), slow),
      (req, res) => res(created({ id: 1 })),
      (req, res, ctx) => createResponseComposition({ status: 203 }, [ctx.set('x-default', '1')])(ctx.text('own')),
      async (req, res, ctx) => res(ctx.text(await (await ctx.fetch(req)).text())),
    ]
    serve(resolvers.map((resolver, index) => rest.get(`${origin}/${index}`, resolver)))
    return Promise.all(resolvers.map((_, index) => show(send(`/${index}`))))
  },

  async 'what req holds'({ msw: { rest }, origin, serve, read, json }) {
    serve([
      rest.post(`${origin}/json`, async (req, res, ctx) => res(ctx.json(await req.json()))),
      rest.put(`${origin}/json`, async (req, res, ctx) => res(ctx.json([await req.text()]))),
      rest.all(`${origin}/users/:id`, (req, res, ctx) => {
        const { method, params, body, url, headers, cookies, credentials, mode } = req
        const page = url.searchParams.get('page')
        return res(
          ctx.json({
            method,
            params,
            body,
            page,
            trace: headers.all()['x-trace'],
            cookies,
            credentials,
            mode,
            id: typeof req.id,
          }),
        )
      }),
    ])
    return Promise.all([
      read('/json', json({ a: 1 })),
      read('/json', { ...json({ a: 1 }), method: 'PUT' }),
      read('/users/1?page=2', { headers: { 'X-Trace': '7', cookie: 'a=1' } }),
      read('/users/1', json({ a: [1] })),
      read('/users/1', { method: 'POST', body: 'words' }),
      read('/users/1', { method: 'POST', body: new URLSearchParams({ a: '1' }) }),
      read('/users/1', { method: 'POST' }),
    ])
  },

  async 'res.once, overrides and generators'({ msw: { rest }, origin, serve, read }) {
    const server = serve([
      rest.get(`${origin}/a`, (req, res, ctx) => res(ctx.text('always'))),
      rest.get(`${origin}/steps`, function* (req, res, ctx) {
        yield res(ctx.text('1'))
        return res(ctx.text('2'))
      }),
    ])
    server.use(rest.get(`${origin}/a`, (req, res, ctx) => res.once(ctx.text('once'))))
    const log = [(await Promise.all([read('/a'), read('/a')])).sort(), await read('/a')]
    server.restoreHandlers()
    log.push(
      await read('/a'),
      server.listHandlers().map(({ info }) => info.header),
    )
    server.resetHandlers()
    return [log, await read('/a'), await read('/steps'), await read('/steps'), await read('/steps')]
  },

  async 'the handlers given to resetHandlers last until the next reset'({ msw: { rest }, origin, serve, read }) {
    const saying = (text) => rest.get(`${origin}/a`, (req, res, ctx) => res(ctx.text(text)))
    const server = serve([saying('initial')])
    const answers = []
    for (const handlers of [[saying('one')], [saying('two')], [], []]) {
      server.resetHandlers(...handlers)
      answers.push(await read('/a'))
    }
    return answers
  },

  async 'failures and passthrough'({ msw: { rest }, origin, serve, send, read, failure }) {
    serve([
      rest.get(`${origin}/down`, (req, res) => res.networkError('No route')),
      rest.get(`${origin}/throws`, () => Promise.reject(new Error('boom'))),
      rest.post(`${origin}/through`, (req) => req.passthrough()),
      rest.get(`${origin}/nothing`, () => {}),
    ])
    return [
      await failure(send('/down')),
      await failure(send('/throws')),
      await read('/through', { method: 'POST', body: 'x' }),
      await read('/nothing'),
    ]
  },

  async 'GraphQL resolvers'({ msw: { graphql }, origin, serve, send, show, json, failure }) {
    serve([
      graphql.query('User', (req, res, ctx) =>
        res(
          ctx.data({ user: { id: req.variables.id }, list: [1] }),
          ctx.data({ user: { name: req.operationName }, list: [2] }),
          ctx.errors([{ message: 'a' }]),
          ctx.errors(null),
          ctx.extensions({ path: req.url.pathname, sent: req.body.query }),
          ctx.field('extra', req.headers.get('content-type')),
        ),
      ),
      graphql.link(`${origin}/graphql`).mutation('Once', (req, res, ctx) => res.once(ctx.status(400), ctx.errors([]))),
      graphql.query('Through', (req) => req.passthrough()),
      graphql.query('Down', (req, res) => res.networkError('No route')),
      graphql.operation((req, res, ctx) => res(ctx.data({ fallback: true }))),
    ])
    const ask = (query) => send('/graphql', json({ query, variables: { id: 1 } }))
    const shown = [
      await show(ask('query User { a }')),
      await show(ask('mutation Once { a }')),
      await show(ask('mutation Once { a }')),
    ]
    return [shown, await (await ask('query Through { a }')).text(), await failure(ask('query Down { a }'))]
  },

  async 'positional arguments of events'({ msw: { rest }, origin, serve, read, json, eventsOf }) {
    const server = serve([
      rest.post(`${origin}/a`, (req, res, ctx) => res(ctx.status(201), ctx.json({ ok: true }))),
      rest.get(`${origin}/throws`, () => Promise.reject(new RangeError('boom'))),
    ])
    const orders = []
    for (const [path, init] of [['/a', json({})], ['/real'], ['/throws']])
      orders.push(await eventsOf(server, () => read(path, init)))
    const next = (name, listener) =>
      new Promise((resolve) => server.events.on(name, (first, second) => resolve(listener(first, second))))
    let id
    const seen = Promise.all([
      next(
        'request:start',
        (req) => ((id ??= req.id), [req.method, req.url.pathname, req.body, req.headers.get('content-type')]),
      ),
      next('response:mocked', (res, requestId) => [
        res.status,
        res.body,
        res.headers.get('x-powered-by'),
        requestId === id,
      ]),
      next('response:bypass', (res) => [res.status, res.body]),
      next('unhandledException', (error, req) => [error instanceof RangeError, error.message, req.url.pathname]),
    ])
    await read('/a', json({ a: 1 }))
    await read('/real')
    await read('/throws').catch(() => {})
    return [orders, await seen]
  },

  async 'unhandled requests'({ msw: { rest }, serve, send, read, failure, printed }) {
    const handlers = [rest.get('https://far.test/from/anything/else', () => {})]
    const results = []
    for (const unhandled of [
      'warn',
      'error',
      (req, print) => (req.url.pathname === '/loud' ? print.error() : undefined),
    ]) {
      const server = serve(handlers, { unhandled })
      results.push(await read('/quiet').catch(({ message }) => message), await failure(send('/loud')))
      server.close()
    }
    return [results, printed.filter(([, text]) => text.startsWith('[MSW]'))]
  },

  async handleRequest({ msw: { rest, handleRequest, MockedRequest } }) {
    const handlers = [
      rest.post('http://a.test/:id', (req, res, ctx) => res(ctx.status(201), ctx.json([req.params.id, req.body]))),
    ]
    const heard = []
    const emitter = { emit: (name, req) => heard.push([name, req.url.pathname]) }
    const init = { method: 'POST', body: new TextEncoder().encode('sent').buffer }
    const transformResponse = ({ status, headers, body }) => [status, headers.all(), body]
    const handle = (url) =>
      handleRequest(new MockedRequest(new URL(url), init), handlers, { onUnhandledRequest: 'bypass' }, emitter, {
        transformResponse,
      })
    return [await handle('http://a.test/7'), await handle('http://b.test/7'), heard]
  },

  printHandlers({ msw: { rest, graphql }, serve }) {
    const server = serve([rest.get('/a', () => {}), graphql.query('A', () => {})])
    const lines = []
    const { log } = console
    console.log = (text) => lines.push(text.replace(/Declaration: .+:\d+/, 'Declaration: PLACE'))
    server.printHandlers()
    console.log = log
    return lines
  },

  async 'defaults and refusals'({
    msw: { defaultResponse, restContext, graphqlContext, defaultContext, context, response, RESTMethods },
    failure,
  }) {
    const contexts = [restContext, graphqlContext, defaultContext, context].map((members) =>
      Object.keys(members).sort(),
    )
    const refusals = ['data', ' '].map(async (name) => response(graphqlContext.field(name, 1)))
    const messages = (await Promise.all(refusals.map(failure))).map(({ message }) => message)
    const options = {
      httpOnly: true,
      maxAge: 5,
      path: '/',
      sameSite: 'lax',
      expires: new Date(0),
      domain: 'a.test',
      secure: true,
    }
    const { headers } = await response(context.cookie('a', 'b c', options))
    return [defaultResponse, contexts, messages, headers.get('set-cookie'), { ...RESTMethods }]
  },
}
