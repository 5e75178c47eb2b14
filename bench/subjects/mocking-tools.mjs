// Each tool, set up with `count` routes that have a path parameter and answer with JSON.
export const ORIGIN = 'https://api.test'

const withHandlers = (name) => async (count) => {
  const { http, HttpResponse } = await import(name)
  const { setupServer } = await import(`${name}/node`)
  const routes = Array.from({ length: count }, (_, route) =>
    http.get(`${ORIGIN}/things${route}/:id`, ({ params }) => HttpResponse.json({ id: params.id })),
  )
  setupServer(...routes).listen({ [name === 'msw3' ? 'onUnhandledFrame' : 'onUnhandledRequest']: 'error' })
}

const idIn = (path) => path.slice(path.lastIndexOf('/') + 1)
const JSON_TYPE = { 'content-type': 'application/json' }

export const tools = {
  mockloom: withHandlers('mockloom'),
  msw2: withHandlers('msw2'),
  msw3: withHandlers('msw3'),
  async nock14(count) {
    const { default: nock } = await import('nock14')
    nock.disableNetConnect()
    for (let route = 0; route < count; route++) {
      nock(ORIGIN)
        .persist()
        .get(new RegExp(`^/things${route}/[^/]+$`))
        .reply(200, (path) => ({ id: idIn(path) }))
    }
  },
  async undici(count) {
    const { MockAgent, setGlobalDispatcher } = await import('undici')
    const agent = new MockAgent()
    agent.disableNetConnect()
    setGlobalDispatcher(agent)
    for (let route = 0; route < count; route++) {
      agent
        .get(ORIGIN)
        .intercept({ path: new RegExp(`^/things${route}/[^/]+$`) })
        .reply(200, ({ path }) => JSON.stringify({ id: idIn(path) }), { headers: JSON_TYPE })
        .persist()
    }
  },
  bare() {
    globalThis.fetch = async (url) => new Response(JSON.stringify({ id: idIn(url) }), { headers: JSON_TYPE })
  },
}
