// `useMocks` and its matchers, the same under Jest and Vitest.
const nodeHttp = require('node:http')

const API = 'https://api.test'
const ask = async (path) => (await fetch(API + path)).text()
const messageOf = (assertion) => {
  try {
    assertion()
  } catch ({ message }) {
    return message
  }
}

exports.passing = ({ http, reply, sequence, useMocks, describe, test, expect, axios }) => {
  const add = http.post(`${API}/users/:id`, reply({}), { name: 'add', body: { name: expect.any(String) } })
  const network = useMocks(
    add,
    http.get(`${API}/who`, sequence(reply('first'), reply('root'))),
    http.get(`${API}/once`, reply('once'), { once: true }),
  )

  for (const round of [1, 2]) {
    test(`starts afresh, round ${round}`, async () => {
      expect(network).not.toHaveBeenRequested()
      expect([await ask('/who'), await ask('/once')]).toEqual(['first', 'once'])
      network.use(http.get(`${API}/who`, reply('override')))
      expect(await ask('/who')).toBe('override')
    })
  }

  test('the matchers take a handler, a name, an address or a function', async () => {
    await axios.post(
      `${API}/users/7?dry=1`,
      { name: 'Ada', tags: ['a'] },
      { headers: { authorization: 'Bearer secret' } },
    )
    for (const subject of [add, 'add', 'POST /users/:id', ({ method }) => method === 'POST', network]) {
      expect(subject).toHaveBeenRequested()
      expect(subject).toHaveBeenRequestedTimes(1)
      expect(subject).toHaveBeenRequestedWith({
        params: { id: 7 },
        query: { dry: '1' },
        body: { tags: expect.arrayContaining(['a']) },
      })
      expect(subject).not.toHaveBeenRequestedWith({ body: { name: 'Bob' } })
    }
    expect('GET /who').not.toHaveBeenRequested()

    expect(
      messageOf(() =>
        expect(add).toHaveBeenRequestedWith({ headers: { authorization: 'Bearer x' }, body: { name: 'Bob' } }),
      ),
    ).toBe(
      `Expected POST ${API}/users/:id to have been requested with headers, body as given. It had 1 request; the nearest:

  • POST ${API}/users/7?dry=1
    header authorization  expected  "Bearer ••••••"
                          received  "Bearer ••••••" (another value)
    body.name             expected  "Bob"
                          received  "Ada"`,
    )
    expect(messageOf(() => expect('GET /who').toHaveBeenRequested())).toMatch(
      /did arrive:\n\n {2}• POST .*\(mocked, 200\)/,
    )
    expect(messageOf(() => expect(add).toHaveBeenRequestedTimes(2))).toMatch(
      /requested 2 times, and it was requested 1 time\./,
    )
    expect(messageOf(() => expect(add).not.toHaveBeenRequested())).toMatch(/not to have been requested, but it was/)
    expect(messageOf(() => expect('addd').not.toHaveBeenRequested())).toMatch(/No handler is named "addd"/)
    expect(messageOf(() => expect(add).toHaveBeenRequestedWith({ name: 'Ada' }))).toMatch(/does not know name/)
    expect(messageOf(() => expect(network).toHaveBeenRequested('GET /who'))).toMatch(/takes no argument/)
    expect(messageOf(() => expect(http.get(`${API}/who`, reply(''))).not.toHaveBeenRequested())).toMatch(
      /is not in use/,
    )
  })

  test('an option that `useMocks` lacks is refused', () => {
    expect(() => useMocks({ handlers: [add] })).toThrow(/has no option "handlers"/)
  })

  test('a server on this machine stays reachable', async () => {
    const server = nodeHttp.createServer((_, response) => response.end('real'))
    await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve))
    expect(await (await fetch(`http://127.0.0.1:${server.address().port}`)).text()).toBe('real')
    server.close().closeAllConnections()
  })

  describe('with a small journal', () => {
    const ping = http.get(`${API}/ping`, reply('pong'))
    useMocks(ping, { journal: { maxEntries: 2 } })

    test('counts stay exact, and what cannot be known is said', async () => {
      for (let count = 0; count < 5; count++) await ask('/ping')
      expect(ping).toHaveBeenRequestedTimes(5)
      expect(messageOf(() => expect('GET /other').not.toHaveBeenRequested())).toMatch(/has dropped 3 requests/)
    })
  })

  describe('concurrent tests', () => {
    const names = ['a', 'b', 'c']
    let arrived = 0
    let release
    const together = new Promise((resolve) => (release = resolve))

    for (const name of names) {
      test.concurrent(`${name} has a scope of its own`, async () => {
        network.use(http.get(`${API}/mine`, reply(name), { times: 2 }))
        if (++arrived === names.length) release()
        await together
        expect([await ask('/mine'), (await axios.get(`${API}/mine`)).data, await ask('/who')]).toEqual([
          name,
          name,
          'first',
        ])
        expect(network).toHaveBeenRequestedTimes(3)
      })
    }
  })
}

exports.unverified = ({ http, reply, useMocks, test, expect }) => {
  useMocks(http.get(`${API}/unused`, reply([]), { times: 1 }), {
    verify: false,
    allowLoopback: false,
    onUnhandledRequest: undefined,
  })

  test('without `verify` a miss is still blocked, and its test passes', async () => {
    const server = nodeHttp.createServer((_, response) => response.end('real'))
    await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve))
    const code = await fetch(`http://127.0.0.1:${server.address().port}`).catch((error) => error.code)
    server.close().closeAllConnections()
    expect(code).toBe('MOCKLOOM_UNHANDLED')
  })
}

// The test that starts the runner checks which of these fail, and with what.
exports.failing = ({ http, reply, useMocks, describe, test, expect, afterEach, axios }) => {
  let cleanUps = 0
  afterEach(() => void cleanUps++)
  const network = useMocks(http.get(`${API}/users`, reply([])))
  const succeeds = async () => expect(await ask('/users')).toBe('[]')

  test('swallows a request', () => ask('/user').catch(() => {}))
  test('comes after it, and after the clean-up', () => (expect(cleanUps).toBe(1), succeeds()))
  test('does not await a request', () => void axios.get(`${API}/unawaited`).catch(() => {}))
  test('asks for an asset', () => ask('/logo.png').catch(() => {}))
  test('asks its own page', () => fetch('/api/relative').catch(() => {}))
  test('leaves uses', () => network.use(http.get(`${API}/unused`, reply([]), { times: 1 })))
  test('comes last', succeeds)

  describe('within other mocks', () => {
    useMocks()
    test('slips past both', () => ask('/nested').catch(() => {}))
    test('comes after both', succeeds)
  })

  describe('with a broken clean-up', () => {
    afterEach(() => Promise.reject(new Error('The clean-up broke.')))
    test('leaves an override', () => network.use(http.get(`${API}/users`, reply('stale'))))
  })
  describe('after that', () => void test('meets no override', succeeds))

  describe('at once', () => {
    test.concurrent('swallows one beside another', () => ask('/concurrent').catch(() => {}))
    test.concurrent('runs beside it', succeeds)
  })
}
