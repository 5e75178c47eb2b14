// Each scenario gives what it observed. `create(options, defaults)` makes an axios instance and its mock.
import axios from 'axios'

const seen = (request) =>
  request.then(
    ({ status, data }) => [status, data],
    (error) => ['rejected', error.response?.status ?? error.message],
  )

async function inTurn(...requests) {
  const results = []
  for (const request of requests) results.push(await seen(request()))
  return results
}

const shapeOf = (response) => ({
  keys: Object.keys(response),
  data: response.data,
  headers: { ...response.headers },
  request: response.request,
  url: response.config?.url,
})

const failureOf = (request) =>
  request.then(
    () => 'resolved',
    (error) => ({
      name: error.name,
      // Our explanation of a miss follows an empty line.
      message: error.message?.split('\n\n')[0],
      code: error.code,
      isAxiosError: axios.isAxiosError(error),
      isCancel: axios.isCancel(error),
      url: error.config?.url,
      notFound: [error.isCouldNotFindMockError, error.url, error.method],
      response: error.response && [error.response.status, error.response.data, Object.keys(error.response)],
    }),
  )

const thrownBy = (action) => {
  try {
    return void action()
  } catch (error) {
    return error.message
  }
}

const VERBS = ['Get', 'Post', 'Put', 'Patch', 'Delete', 'Head', 'Options', 'List', 'Link', 'Unlink']

export const scenarios = {
  async 'every verb, and history by verb'(create) {
    const { client, mock } = create()
    for (const verb of VERBS) mock[`on${verb}`]('/thing').reply(200, verb)
    const answers = await inTurn(...VERBS.map((method) => () => client({ method, url: '/thing' })))
    const { history } = mock
    return [answers, Array.isArray(history), Object.keys(history).sort(), history.link.map(({ method }) => method)]
  },
  async 'history holds configs as sent, and resets'(create) {
    const { client, mock } = create({}, { baseURL: 'https://api.test' })
    const before = mock.history
    await seen(client.post('/a', { n: 1 }, { params: { q: 2 }, headers: { 'X-A': 'b' } }))
    const [{ url, baseURL, data, params, headers, adapter }] = mock.history.post
    const sent = [url, baseURL, data, params, { ...headers }, typeof adapter, mock.history[0] === mock.history.post[0]]
    mock.resetHandlers()
    const kept = mock.history.length
    mock.resetHistory()
    return [sent, kept, mock.history.length, mock.history.post, before === mock.history, before.length]
  },
  async 'the shape of responses'(create) {
    const { client, mock } = create({}, { baseURL: 'https://api.test' })
    mock.onGet('/a').reply(200, { a: 1 }, { 'X-Total': 3 })
    mock.onGet('/b').reply(204)
    mock.onGet('/c').reply(() => [201, '{"parsed":true}', { a: 'b' }])
    mock.onGet('/d').reply(async () => ({ status: 200, data: { d: 1 }, headers: { a: 'b' }, statusText: 'Fine' }))
    mock.onGet('/e').reply(() => client.get('/a'))
    mock.onGet('/f').reply(async () => [200, { f: 1 }])
    mock.onGet('/g').reply(() => ({ status: 200, data: { g: 1 } }))
    const shapes = []
    for (const path of 'abcdefg') shapes.push(await client.get(`/${path}`).then(shapeOf, (error) => error.message))
    return shapes
  },
  async 'reply data is copied as JSON, but for binary data'(create) {
    const { client, mock } = create()
    const values = [{ at: new Date(0), no: undefined }, [1], new Date(0), new Map(), null, 0, '', Buffer.from('a')]
    values.push(new ArrayBuffer(1), new Uint8Array(1), new Blob(['a']), { pipe() {} }, new FormData())
    const results = []
    for (const value of values) {
      mock.onGet('/').reply(200, value)
      const { data } = await client.get('/')
      results.push(data === value ? 'same' : data)
    }
    return results
  },
  async 'URLs: slashes, baseURL, queries and expressions'(create) {
    const results = []
    const matchers = [
      '/a',
      'a',
      '/a/',
      '/v1/a',
      'https://api.test/v1/a',
      '/a?x=1',
      /^\/a$/,
      /^https:.*a$/,
      '',
      '*',
      '/',
    ]
    for (const baseURL of [undefined, 'https://api.test/v1', 'https://api.test/v1/', '/v1']) {
      for (const matcher of matchers) {
        const { client, mock } = create({}, { baseURL })
        mock.onGet(matcher).reply(200)
        const urls = ['/a', 'a', '/A', '/a/', '/a?x=1', 'https://api.test/v1/a', '', '/', undefined]
        const answers = await inTurn(...urls.map((url) => () => client.get(url)))
        results.push(`${baseURL} ${matcher}: ${answers.map(([status]) => Number(status === 200)).join('')}`)
      }
    }
    return results
  },
  async 'odd URLs'(create) {
    const urls = ['/a b/é', '/a/../b', '//host/x', '/x#top', '/%zz', 'http://[bad', '/a\\b', 'app://x/y', '/a\tb ']
    const { client, mock } = create()
    for (const url of urls) mock.onGet(url).reply(200, url)
    mock.onGet(/^\/q\?a=1/).reply(200, 'query')
    return inTurn(...[...urls, '/b', '/x', '/q?a=12'].map((url) => () => client.get(url)))
  },
  async 'params, data and headers must be equal'(create) {
    const { client, mock } = create()
    mock.onGet('/p', { params: { a: 1, list: [1, 2] } }).reply(200)
    mock.onGet('/none', { params: {} }).reply(200)
    mock.onGet('/date', { params: { at: new Date(0) } }).reply(200)
    mock.onGet(undefined, { params: { any: 1 } }).reply(200)
    mock.onPost('/d', { a: { b: 1 } }, { params: { v: 2 } }).reply(200)
    mock.onPost('/s', 'a=1').reply(200)
    mock.onPost('/t', '{"a":1}').reply(200)
    mock.onDelete('/d', { data: { id: 1 } }).reply(200)
    mock.onGet('/h', { headers: { Accept: 'application/json, text/plain, */*', 'X-A': 'b' } }).reply(200)
    mock.onGet('/part', { headers: { 'X-A': 'b' } }).reply(200)
    return inTurn(
      () => client.get('/p', { params: { list: [1, 2], a: 1 } }),
      () => client.get('/p', { params: { a: '1', list: [1, 2] } }),
      () => client.get('/p', { params: { a: 1, list: [1, 2], more: undefined } }),
      () => client.get('/none'),
      () => client.get('/none', { params: {} }),
      () => client.get('/date', { params: { at: new Date(0) } }),
      () => client.get('/date', { params: { at: new Date(1) } }),
      () => client.post('/d', { a: { b: 1 } }, { params: { v: 2 } }),
      () => client.post('/d', { a: { b: 1 } }),
      () => client.post('/d', { a: { b: 1, c: 2 } }, { params: { v: 2 } }),
      () => client.post('/s', new URLSearchParams({ a: '1' })),
      () => client.post('/t', { a: 1 }),
      () => client.delete('/d', { data: { id: 1 } }),
      () => client.delete('/d', { data: { id: 2 } }),
      () => client.get('/h', { headers: { 'X-A': 'b' } }),
      () => client.get('/h', { headers: { 'x-a': 'b' } }),
      () => client.get('/part', { headers: { 'X-A': 'b' } }),
    )
  },
  async 'asymmetric matchers'(create) {
    const { client, mock } = create()
    const given = []
    const spy = (verdict) => ({ asymmetricMatch: (value) => given.push(JSON.stringify(value)) && verdict })
    mock.onPost('/a', spy(true)).reply(200)
    mock.onPost('/b', undefined, { params: spy(true) }).reply(200)
    mock.onPost('/c', undefined, { headers: spy(false) }).reply(200)
    const post = (url) => () => client.post(url, { n: 1 }, { params: { p: 1 } })
    return [await inTurn(post('/a'), post('/b'), post('/c')), [...new Set(given)]]
  },
  async 'order, replacement and once'(create) {
    const plans = [
      (mock) => mock.onGet('/a').reply(200, 1).onGet('/a').reply(200, 2),
      (mock) => mock.onGet('/a').replyOnce(200, 1).onGet('/a').replyOnce(200, 2),
      (mock) => mock.onGet('/a').replyOnce(200, 1).onGet('/a').reply(200, 2),
      (mock) => mock.onGet('/a').reply(200, 1).onGet('/a').replyOnce(200, 2),
      (mock) => mock.onGet('/a').replyOnce(200, 1).onGet('/a').reply(200, 2).onGet('/a').reply(200, 3),
      (mock) => mock.onGet('/a').reply(200, 1).onGet('/a').replyOnce(200, 2).onGet('/a').reply(200, 3),
      (mock) => mock.onGet('/a').reply(200, 1).onGet(/a/).reply(200, 2).onGet('/a').reply(200, 3),
      (mock) => mock.onGet(/a/).reply(200, 1).onGet(/a/).reply(200, 2),
      (mock) => mock.onGet().reply(200, 1).onGet().reply(200, 2),
      (mock) => mock.onGet('a').reply(200, 1).onGet('/a').reply(200, 2),
      (mock) => mock.onAny('/a').reply(200, 1).onAny('/a').reply(200, 2),
      (mock) => mock.onAny('/a').reply(200, 1).onGet('/a').reply(200, 2),
      (mock) => mock.onGet('/a').reply(200, 1).onAny('/a').reply(200, 2),
      (mock) => mock.onAny('/a').replyOnce(200, 1).onAny().reply(500),
      (mock) =>
        mock
          .onGet('/a')
          .reply(200, 1)
          .onGet('/a', { params: { x: 1 } })
          .reply(200, 2),
      (mock) =>
        mock
          .onGet('/a', { params: { x: 1 } })
          .reply(200, 1)
          .onGet('/a', { params: { x: 1 } })
          .reply(200, 2),
      (mock) => mock.onPost('/a', { n: 1 }).reply(200, 1).onPost('/a', { n: 1 }).reply(200, 2),
      (mock) => mock.onGet('/a').networkErrorOnce().onGet('/a').timeoutOnce().onGet('/a').reply(200),
      (mock) => mock.onGet('/a').abortRequestOnce().onGet('/a').networkError().onGet('/a').reply(200),
    ]
    const results = []
    for (const plan of plans) {
      const { client, mock } = create()
      plan(mock)
      const get = () => client.get('/a', { params: { x: 1 } })
      results.push(JSON.stringify(await inTurn(get, get, get, () => client.post('/a', { n: 1 }))))
    }
    return results
  },
  async errors(create) {
    const { client, mock } = create({}, { timeout: 40 })
    mock.onGet('/500').reply(500, { why: 'x' }).onGet('/net').networkError()
    mock.onGet('/slow').timeout().onGet('/abort').abortRequest()
    mock.onGet('/throws').reply(() => JSON.parse('{'))
    mock.onGet('/rejects').reply(() => Promise.reject(new RangeError('mine')))
    const failures = []
    for (const url of ['/500', '/missing', '/net', '/slow', '/abort', '/throws', '/rejects']) {
      failures.push(await failureOf(client.get(url)))
    }
    failures.push(await failureOf(client.get('/slow', { timeoutErrorMessage: 'too slow' })))
    failures.push(await failureOf(client.get('/slow', { transitional: { clarifyTimeoutError: true } })))
    for (const validateStatus of [null, () => true]) failures.push(await seen(client.get('/500', { validateStatus })))
    return failures.map((failure) => JSON.stringify(failure))
  },
  async 'onNoMatch: throwException'(create) {
    const { client, mock } = create({ onNoMatch: 'throwException' }, { baseURL: 'https://api.test' })
    mock.onGet('/near').reply(200)
    return [await failureOf(client.get('/nearly')), await failureOf(client.post('/x', { a: 1 }, { params: { b: 2 } }))]
  },
  async cancellation(create) {
    const { client, mock } = create({ delayResponse: 10 })
    const controller = new AbortController()
    const source = axios.CancelToken.source()
    mock.onGet('/signal').reply(() => (controller.abort(), [200]))
    mock.onGet('/token').reply(() => (source.cancel('enough'), [200]))
    const failures = [
      await failureOf(client.get('/signal', { signal: controller.signal })),
      await failureOf(client.get('/token', { cancelToken: source.token })),
      await failureOf(client.get('/signal', { signal: controller.signal })),
    ]
    return [failures.map(({ isCancel, message }) => [isCancel, message]), mock.history.length]
  },
  async delays(create) {
    const { client, mock } = create({ delayResponse: 60 })
    mock.onGet('/default').reply(200).onGet('/short').withDelayInMs(20).reply(200)
    mock.onGet('/none').withDelayInMs(0).reply(200).onGet('/error').networkError()
    mock.onGet('/once').withDelayInMs(20).replyOnce(200)
    const delays = []
    const { setTimeout } = globalThis
    globalThis.setTimeout = (callback, delay) => (delays.at(-1).push(delay), setTimeout(callback))
    try {
      for (const url of ['/default', '/short', '/none', '/error', '/missing', '/once']) {
        delays.push([url])
        await seen(client.get(url))
      }
    } finally {
      globalThis.setTimeout = setTimeout
    }
    return delays
  },
  async 'passThrough reaches the server once transformed'(create, origin) {
    const { client, mock } = create({ onNoMatch: 'passthrough' }, { baseURL: origin })
    let intercepted = 0
    client.interceptors.request.use((config) => (intercepted++, config))
    client.interceptors.response.use((response) => (intercepted++, response))
    mock.onPost('/listed').passThrough().onGet('/mocked').reply(200, 'mock')
    const answers = await inTurn(
      () =>
        client.post('/listed', { a: 1 }, { params: { q: 1 }, transformRequest: (data) => `${JSON.stringify(data)}!` }),
      () => client.get('/unlisted', { transformResponse: (data) => `${data}?` }),
      () => client.get('/mocked'),
    )
    return [answers, intercepted, mock.history.length]
  },
  async 'one instance only, until restore'(create, origin) {
    const { client, mock } = create({}, { baseURL: origin })
    const other = axios.create({ baseURL: origin })
    mock.onAny().reply(200, 'mock')
    const child = client.create()
    const borrowed = axios.create({ adapter: mock.adapter() })
    const answers = await inTurn(...[client, other, child, borrowed].map((instance) => () => instance.get('/')))
    mock.reset()
    answers.push(await seen(client.get('/')))
    mock.restore()
    mock.restore()
    return [answers, await seen(client.get('/')), client.defaults.adapter]
  },
  async 'a reply is called before the request returns to the event loop'(create) {
    const { client, mock } = create()
    mock.onGet('/').reply(200)
    let settled = false
    void client.get('/').then(() => (settled = true))
    for (let turn = 0; turn < 50; turn++) await null
    return [settled, mock.history.length]
  },
  misuse(create) {
    const { mock } = create()
    return [
      thrownBy(() => new mock.constructor()),
      thrownBy(() => mock.onGet('/a', { id: 1 })),
      thrownBy(() => mock.onPost('/a', {}, { Authorization: 'x' })),
      thrownBy(() => mock.onPost('/a', {}, { data: 1 })),
      thrownBy(() => mock.onAny('/a', { other: 1 })),
      mock.constructor.default === mock.constructor,
    ]
  },
  async 'URLSearchParams are compared by their fields'(create) {
    const { client, mock } = create()
    const params = (page) => new URLSearchParams({ page })
    for (const page of [1, 2]) mock.onGet('/', { params: params(page) }).reply(200, page)
    return inTurn(...[1, 2, 3].map((page) => () => client.get('/', { params: params(page) })))
  },
  async 'a matcher replaces an equal matcher, and not the value that it accepts'(create) {
    class Above {
      constructor(least) {
        this.least = least
      }
      asymmetricMatch({ n }) {
        return n > this.least
      }
    }
    const { client, mock } = create()
    for (const [place, data] of [{ n: 1 }, new Above(5), new Above(0), new Above(5)].entries()) {
      mock.onPost('/', data).reply(200, place)
    }
    return inTurn(...[0, 1, 2, 6].map((n) => () => client.post('/', { n })))
  },
}
