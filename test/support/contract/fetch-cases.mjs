// The contract as a `fetch` sees it. It loads in a browser. `run({ fetch, origin, other })` gives plain data that
// must equal `expected`, which a real server is held to as well. Both origins serve routes.mjs.
// `needs` names what a case asks of its client; a source that lacks it says why when it leaves the case out.
import { CHUNK_BYTES, everyByte, fingerprint, FLOOD_CHUNKS, PLAIN_TEXT } from './routes.mjs'

const unique = () => Math.random().toString(36).slice(2)
const decode = (bytes) => new TextDecoder().decode(bytes)
const bytesOf = async (response) => new Uint8Array(await response.arrayBuffer())
const echoed = (method, target, headers = {}, body = '') => ({ method, target, headers, body })
const failure = (promise) =>
  promise.then(
    () => 'no failure',
    (error) => error.name,
  )
const streamOf = (...texts) =>
  new ReadableStream({
    pull: (controller) =>
      texts.length > 0 ? controller.enqueue(new TextEncoder().encode(texts.shift())) : controller.close(),
  })
const TEXT = { 'content-type': 'text/plain;charset=UTF-8' }

const statusCases = [200, 201, 204, 205, 304, 404, 418, 503].map((status) => ({
  name: `status ${status}`,
  async run({ fetch, origin }) {
    const response = await fetch(`${origin}/status/${status}`)
    return [response.status, response.statusText, response.ok, await response.text()]
  },
  expected: [status, 'As Asked', status < 300, /204|205|304/.test(status) ? '' : `status ${status}`],
}))

const methodCases = ['POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS', 'REPORT'].map((method) => ({
  name: `a body on ${method}`,
  run: async ({ fetch, origin }) => (await fetch(`${origin}/echo`, { method, body: 'größe' })).json(),
  expected: echoed(method, '/echo', TEXT, 'größe'),
}))

const bodyCases = Object.entries({
  URLSearchParams: [
    () => new URLSearchParams({ a: 'ü &' }),
    { 'content-type': 'application/x-www-form-urlencoded;charset=UTF-8' },
    'a=%C3%BC+%26',
  ],
  Blob: [() => new Blob(['blob'], { type: 'text/x-note' }), { 'content-type': 'text/x-note' }, 'blob'],
  'part of a buffer': [() => new TextEncoder().encode('<view>').subarray(1, 5), {}, 'view'],
  'large binary': [() => everyByte(300_000).buffer, {}, fingerprint(everyByte(300_000))],
  'empty text': [() => '', TEXT, ''],
}).map(([name, [create, headers, body]]) => ({
  name: `request body: ${name}`,
  run: async ({ fetch, origin }) => (await fetch(`${origin}/echo`, { method: 'POST', body: create() })).json(),
  expected: echoed('POST', '/echo', headers, body),
}))

const urlCases = [
  ['/echo/a b/ü?q=ü &r', '/echo/a%20b/%C3%BC?q=%C3%BC%20&r'],
  ["/echo/Books('b1')/+49/[slug]/12:30", "/echo/Books('b1')/+49/[slug]/12:30"],
  ['/echo/a%2Fb/%zz//c/?a[]=1&a[]=2#part', '/echo/a%2Fb/%zz//c/?a[]=1&a[]=2'],
  ['/status/../echo/./x', '/echo/x'],
].map(([given, target]) => ({
  name: `URL ${given}`,
  async run({ fetch, origin }) {
    const response = await fetch(origin + given)
    return [response.url.slice(origin.length), (await response.json()).target]
  },
  expected: [target, target],
}))

const encodingCases = ['gzip', 'gzip?streamed', 'deflate', 'deflate?streamed'].map((coding) => ({
  name: `decodes ${coding} once`,
  needs: ['decoding'],
  run: async ({ fetch, origin }) => (await (await fetch(`${origin}/packed/${coding}`)).text()) === PLAIN_TEXT,
  expected: true,
}))

const redirectCases = [
  [301, 'POST', 'GET'],
  [302, 'POST', 'GET'],
  [302, 'PUT', 'PUT'],
  [303, 'PUT', 'GET'],
  [307, 'POST', 'POST'],
  [308, 'PUT', 'PUT'],
].map(([status, method, next]) => ({
  name: `a ${status} turns ${method} into ${next}`,
  async run({ fetch, origin }) {
    const headers = { authorization: 'secret' }
    const response = await fetch(`${origin}/redirect/${status}?to=/echo/next`, { method, headers, body: 'kept' })
    return [response.redirected, response.url.slice(origin.length), await response.json()]
  },
  expected: [
    true,
    '/echo/next',
    echoed(next, '/echo/next', { authorization: 'secret', ...(next !== 'GET' && TEXT) }, next === 'GET' ? '' : 'kept'),
  ],
}))

/** Opens a feed and reads its first chunk. */
async function openFeed({ fetch, origin }, init) {
  const id = unique()
  const reader = (await fetch(`${origin}/feed/${id}`, init)).body.getReader()
  const first = decode((await reader.read()).value)
  const ask = async (route, event) => (await fetch(`${origin}/${route}/${id}-${event}`)).json()
  return { reader, first, ask }
}

export const fetchCases = [
  ...statusCases,
  ...methodCases,
  ...bodyCases,
  ...urlCases,
  ...encodingCases,
  ...redirectCases,
  {
    name: 'text, bytes and no body',
    run: async ({ fetch, origin }) => [
      await (await fetch(`${origin}/text`)).text(),
      fingerprint(await bytesOf(await fetch(`${origin}/bytes/300000`))),
      await (await fetch(`${origin}/empty`)).text(),
    ],
    expected: ['größe 🧵', fingerprint(everyByte(300_000)), ''],
  },
  {
    name: 'HEAD has headers and no body',
    async run({ fetch, origin }) {
      const response = await fetch(`${origin}/text`, { method: 'head' })
      return [response.headers.get('content-type'), await response.text()]
    },
    expected: ['text/plain; charset=utf-8', ''],
  },
  {
    name: 'repeated, empty and Latin-1 response headers',
    async run({ fetch, origin }) {
      const { headers } = await fetch(`${origin}/headers`)
      return ['x-many', 'x-empty', 'x-latin'].map((name) => headers.get(name))
    },
    expected: ['one, two', '', 'café'],
  },
  {
    name: 'each Set-Cookie stays apart',
    needs: ['set-cookie'],
    run: async ({ fetch, origin }) => (await fetch(`${origin}/headers`)).headers.getSetCookie(),
    expected: ['a=1; Expires=Wed, 21 Oct 2015 07:28:00 GMT', 'b=2; Max-Age=0'],
  },
  {
    name: 'repeated request headers',
    async run({ fetch, origin }) {
      const headers = [
        ['X-Many', 'one'],
        ['x-many', ' two '],
      ]
      return (await (await fetch(`${origin}/echo`, { headers })).json()).headers
    },
    expected: { 'x-many': 'one, two' },
  },
  {
    name: 'multipart fields and files',
    async run({ fetch, origin }) {
      const body = new FormData()
      body.append('note', 'größe\nline')
      body.append('file', new Blob([everyByte(300_000)], { type: 'image/png' }), 'blob.bin')
      return (await fetch(`${origin}/form`, { method: 'POST', body })).json()
    },
    expected: [
      ['note', 'größe\r\nline'],
      ['file', ['blob.bin', 'image/png', fingerprint(everyByte(300_000))]],
    ],
  },
  {
    name: 'a Request as input, used up and overridden',
    needs: ['fetch-objects'],
    async run({ fetch, origin }) {
      const request = new Request(`${origin}/redirect/307?to=/echo`, {
        method: 'POST',
        body: 'once',
        headers: { 'x-a': '1' },
      })
      const seen = await (await fetch(request, { method: 'PUT' })).json()
      return [seen, request.bodyUsed, await failure(fetch(request))]
    },
    expected: [echoed('PUT', '/echo', { ...TEXT, 'x-a': '1' }, 'once'), true, 'TypeError'],
  },
  {
    name: 'arguments count as they were at the call',
    async run({ fetch, origin }) {
      const init = { method: 'POST', headers: { 'x-a': 'before' }, body: new TextEncoder().encode('before') }
      const pending = fetch(`${origin}/echo`, init)
      init.headers['x-a'] = 'after'
      init.body.fill(0)
      return (await pending).json()
    },
    expected: echoed('POST', '/echo', { 'x-a': 'before' }, 'before'),
  },
  {
    name: 'wrong calls reject with a TypeError',
    needs: ['fetch-objects'],
    run: ({ fetch, origin }) =>
      Promise.all(
        [
          ['http://['],
          [`${origin.replace('//', '//user:password@')}/echo`],
          [`${origin}/echo`, { body: 'on a GET' }],
          [`${origin}/echo`, { method: 'TRACE' }],
          [`${origin}/echo`, { method: 'no good' }],
          [`${origin}/echo`, { headers: { 'no good': '' } }],
          [`${origin}/echo`, { headers: { 'x-a': 'a\nb' } }],
          [`${origin}/echo`, { redirect: 'sometimes' }],
          [`${origin}/echo`, { signal: {} }],
        ].map((call) => failure(fetch(...call))),
      ),
    expected: Array(9).fill('TypeError'),
  },
  {
    name: 'a response and its clone are immutable and know their URL',
    needs: ['fetch-objects'],
    async run({ fetch, origin }) {
      const response = await fetch(`${origin}/text`)
      const facts = async (one) => [
        one instanceof Response && one.constructor.name,
        one.url.slice(origin.length),
        one.redirected,
        /^(basic|cors)$/.test(one.type),
        await failure((async () => one.headers.set('x-a', '1'))()),
        await one.text(),
        await failure(one.text()),
      ]
      return Promise.all([response.clone(), response].map(facts))
    },
    expected: Array(2).fill(['Response', '/text', false, true, 'TypeError', 'größe 🧵', 'TypeError']),
  },
  {
    name: 'data: and blob: URLs',
    async run({ fetch }) {
      const url = URL.createObjectURL(new Blob(['from a blob']))
      const texts = [await (await fetch('data:,from%20data')).text(), await (await fetch(url)).text()]
      URL.revokeObjectURL(url)
      return texts
    },
    expected: ['from data', 'from a blob'],
  },
  {
    name: 'integrity is checked',
    needs: ['fetch-objects'],
    async run({ fetch, origin }) {
      const digest = await crypto.subtle.digest('SHA-256', new TextEncoder().encode('größe 🧵'))
      const integrity = `sha256-${btoa(String.fromCharCode(...new Uint8Array(digest)))}`
      return [
        await (await fetch(`${origin}/text`, { integrity })).text(),
        await failure(fetch(`${origin}/bytes/9`, { integrity })),
      ]
    },
    expected: ['größe 🧵', 'TypeError'],
  },
  {
    name: 'an unknown coding is left alone, and a false one fails',
    needs: ['decoding'],
    run: async ({ fetch, origin, falseGzip = '/mislabelled/gzip' }) => [
      await (await fetch(`${origin}/mislabelled/unheard-of`)).text(),
      await failure(fetch(origin + falseGzip).then((response) => response.text())),
    ],
    expected: ['plain after all', 'TypeError'],
  },
  {
    name: 'a redirect to another origin drops the credentials',
    async run({ fetch, origin, other }) {
      const response = await fetch(`${origin}/redirect/302?to=${other}/echo`, {
        headers: { authorization: 'secret', 'x-a': '1' },
      })
      return [response.url === `${other}/echo`, (await response.json()).headers]
    },
    expected: [true, { 'x-a': '1' }],
  },
  {
    name: 'twenty redirects are followed, and no more',
    run: async ({ fetch, origin }) => [
      await (await fetch(`${origin}/hops/20`)).text(),
      await failure(fetch(`${origin}/hops/21`)),
    ],
    expected: ['arrived', 'TypeError'],
  },
  {
    name: 'a redirect with no location is an answer, and one to no HTTP URL fails',
    run: async ({ fetch, origin }) => [
      (await fetch(`${origin}/redirect/302`)).status,
      await failure(fetch(`${origin}/redirect/302?to=data:,x`)),
      await failure(fetch(`${origin}/redirect/302?to=http://[`)),
    ],
    expected: [302, 'TypeError', 'TypeError'],
  },
  {
    name: 'redirect: manual and error',
    needs: ['fetch-objects'],
    async run({ fetch, origin }) {
      const url = `${origin}/redirect/302?to=/echo`
      const manual = await fetch(url, { redirect: 'manual' })
      // A browser hides the redirect, and other runtimes show it.
      const stopped =
        manual.type === 'opaqueredirect' ? manual.status === 0 : manual.headers.get('location') === '/echo'
      return [stopped, manual.redirected, await failure(fetch(url, { redirect: 'error' }))]
    },
    expected: [true, false, 'TypeError'],
  },
  {
    name: 'a chunk arrives before its stream ends',
    needs: ['response-streams'],
    async run(context) {
      const { reader, first, ask } = await openFeed(context)
      await ask('signal', 'end')
      return [first, decode((await reader.read()).value), (await reader.read()).done]
    },
    expected: ['first', 'last', true],
  },
  {
    name: 'a stream that breaks fails the read',
    needs: ['response-streams'],
    async run(context) {
      const { reader, ask } = await openFeed(context)
      await ask('signal', 'break')
      return failure(reader.read())
    },
    expected: 'TypeError',
  },
  {
    name: "cancelling a body cancels the handler's stream",
    needs: ['response-streams', 'cancellation'],
    async run(context) {
      const { reader, ask } = await openFeed(context)
      await reader.cancel()
      return ask('await', 'cancelled')
    },
    expected: true,
  },
  {
    name: "an abort in mid-body rejects the read and cancels the handler's stream",
    needs: ['response-streams', 'cancellation'],
    async run(context) {
      const controller = new AbortController()
      const { reader, ask } = await openFeed(context, { signal: controller.signal })
      const next = failure(reader.read())
      controller.abort()
      return [await next, await ask('await', 'cancelled')]
    },
    expected: ['AbortError', true],
  },
  {
    name: 'an abort rejects with its reason, and reaches the handler',
    needs: ['cancellation'],
    async run({ fetch, origin }) {
      const id = unique()
      const controller = new AbortController()
      const pending = failure(fetch(`${origin}/pending/${id}`, { signal: controller.signal }))
      await (await fetch(`${origin}/await/${id}-arrived`)).text()
      controller.abort(new RangeError('enough'))
      return [await pending, await (await fetch(`${origin}/await/${id}-aborted`)).json()]
    },
    expected: ['RangeError', true],
  },
  {
    name: 'an abort before the call, and a timeout',
    run: async ({ fetch, origin }) => [
      await failure(fetch(`${origin}/echo`, { signal: AbortSignal.abort() })),
      await failure(fetch(`${origin}/pending/${unique()}`, { signal: AbortSignal.timeout(20) })),
    ],
    expected: ['AbortError', 'TimeoutError'],
  },
  {
    name: 'an abort after the head spoils an unread body',
    needs: ['fetch-objects'],
    async run({ fetch, origin }) {
      const controller = new AbortController()
      const response = await fetch(`${origin}/bytes/300000`, { signal: controller.signal })
      controller.abort()
      return failure(response.arrayBuffer())
    },
    expected: 'AbortError',
  },
  {
    name: 'a body that is not read holds its stream back',
    needs: ['response-streams', 'back-pressure'],
    async run({ fetch, origin }) {
      const id = unique()
      const reader = (await fetch(`${origin}/flood/${id}`)).body.getReader()
      const pulls = async () => (await fetch(`${origin}/pulls/${id}`)).json()
      let pulled = await pulls()
      for (let calm = 0; calm < 3;) {
        await new Promise((resolve) => setTimeout(resolve, 5))
        const now = await pulls()
        calm = now === pulled ? calm + 1 : 0
        pulled = now
      }
      let received = 0
      for (let step = await reader.read(); !step.done; step = await reader.read()) received += step.value.length
      return [pulled < FLOOD_CHUNKS / 2, received]
    },
    expected: [true, FLOOD_CHUNKS * CHUNK_BYTES],
  },
  {
    name: 'a streamed upload, which cannot follow a 307',
    needs: ['request-streams'],
    async run({ fetch, origin }) {
      const send = (path) => fetch(origin + path, { method: 'POST', body: streamOf('a', 'b', 'c'), duplex: 'half' })
      const failures = new Set()
      // Chromium's own refusal hangs about one time in five.
      for (let round = 0; round < 20; round++) failures.add(await failure(send('/redirect/307?to=/echo')))
      return [(await (await send('/echo')).json()).body, ...failures]
    },
    expected: ['abc', 'TypeError'],
  },
  {
    name: 'a response starts while its upload goes on',
    needs: ['request-streams', 'response-streams'],
    async run({ fetch, origin }) {
      const { readable, writable } = new TransformStream()
      const writer = writable.getWriter()
      void writer.write(new TextEncoder().encode('ping'))
      const request = new Request(`${origin}/mirror`, { method: 'POST', body: readable, duplex: 'half' })
      const reader = (await fetch(request)).body.getReader()
      const first = decode((await reader.read()).value)
      await writer.close()
      return [first, (await reader.read()).done]
    },
    expected: ['ping', true],
  },
  {
    name: 'parallel requests keep their own answers',
    run: ({ fetch, origin }) =>
      Promise.all(
        Array.from({ length: 12 }, async (_, index) => {
          const response = await fetch(`${origin}/echo`, { method: 'POST', body: `${index}` })
          return (await response.json()).body
        }),
      ),
    expected: Array.from({ length: 12 }, (_, index) => `${index}`),
  },
]
