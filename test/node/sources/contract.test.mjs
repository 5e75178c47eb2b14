// The same routes from a real server and from each source: no client may be able to tell them apart.
import assert from 'node:assert/strict'
import { after, before, describe, test } from 'node:test'
import { http } from 'mockloom'
import { setupServer } from 'mockloom/node'
import { serve } from 'mockloom/server'
import { fetchCases } from '../../support/contract/fetch-cases.mjs'
import { clients, describeError, savedFetch } from '../../support/contract/node-clients.mjs'
import { nodeRoutes, startRealServer } from '../../support/contract/real-server.mjs'
import { contractHandlers, everyByte, fingerprint } from '../../support/contract/routes.mjs'

const real = await startRealServer()
const otherReal = await startRealServer()
after(() => [real, otherReal].forEach((server) => server.close()))

const MOCKED = { origin: 'https://api.test', other: 'http://other.test:8080' }
const REAL = { origin: real.origin, other: otherReal.origin }

function listen(handlers, onUnhandledRequest) {
  const server = setupServer(...handlers)
  server.listen({ onUnhandledRequest })
  return server
}

/** Each gives its two origins, and what to close. */
const places = {
  'a real server': () => ({ ...REAL, servers: [] }),
  mocks: () => ({ ...MOCKED, servers: [listen(contractHandlers(http, Object.values(MOCKED), nodeRoutes), 'block')] }),
  'a passthrough': () => ({ ...REAL, servers: [listen([], 'bypass')] }),
  'a mock that leads to a real server': () => ({
    ...REAL,
    origin: MOCKED.origin,
    servers: [listen(contractHandlers(http, [MOCKED.origin], nodeRoutes), 'bypass')],
  }),
  'a real server that leads to a mock': () => ({
    ...REAL,
    other: MOCKED.other,
    servers: [listen(contractHandlers(http, [MOCKED.other], nodeRoutes), 'bypass')],
  }),
  async 'the port'() {
    const handlers = contractHandlers(http, [''], nodeRoutes)
    const servers = [await serve({ handlers, port: 0 }), await serve({ handlers, port: 0 })]
    return { origin: servers[0].url, other: servers[1].url, servers }
  },
}

const octets = { 'content-type': 'application/octet-stream', 'x-note': 'kept' }
const calls = {
  text: ({ origin }) => [`${origin}/text`],
  'large binary': ({ origin }) => [`${origin}/bytes/300000`],
  'no content': ({ origin }) => [`${origin}/status/204`],
  'an error status': ({ origin }) => [`${origin}/status/503`],
  HEAD: ({ origin }) => [`${origin}/text`, { method: 'HEAD' }],
  'repeated headers': ({ origin }) => [`${origin}/headers`],
  'an unusual URL': ({ origin }) => [`${origin}/echo/Books('b1')/+49/a%2Fb//c?a[]=1&q=%C3%BC`],
  'a binary upload': ({ origin }) => [
    `${origin}/echo`,
    { method: 'PUT', headers: octets, body: Buffer.from(everyByte(300_000)) },
  ],
  'an upload that is not read': ({ origin }) => [
    `${origin}/ignore`,
    { method: 'POST', headers: octets, body: Buffer.alloc(30_000) },
  ],
  'a body on GET': ({ origin }) => [
    `${origin}/echo`,
    { method: 'GET', headers: { 'content-type': 'text/plain' }, body: 'odd' },
  ],
  gzip: ({ origin }) => [`${origin}/packed/gzip`],
  'streamed brotli': ({ origin }) => [`${origin}/packed/br?streamed`],
  'raw deflate': ({ origin }) => [`${origin}/packed/deflate-raw`],
  'a 307 with a body': ({ origin }) => [
    `${origin}/redirect/307?to=/echo`,
    { method: 'POST', headers: { 'content-type': 'text/plain' }, body: 'kept' },
  ],
  'a redirect to another origin': ({ origin, other }) => [`${origin}/redirect/302?to=${other}/text`],
  'a timeout': ({ origin }) => [`${origin}/pending/never`, { timeout: 10 }],
}

const COMPARED_HEADERS = ['content-type', 'content-encoding', 'set-cookie', 'x-latin', 'x-empty']

async function observe(client, call) {
  try {
    const { status, headers, body } = await client(...call)
    const shown = Object.fromEntries(COMPARED_HEADERS.map((name) => [name, headers[name]]))
    return { status, headers: shown, body: body.length > 300 ? fingerprint(body) : body.toString('latin1') }
  } catch (error) {
    return describeError(error)
  }
}

async function observeAll(client) {
  const seen = {}
  for (const [name, call] of Object.entries(calls)) seen[name] = await observe(client, call(REAL))
  return seen
}

const reference = {}
for (const [name, client] of Object.entries(clients)) reference[name] = await observeAll(client)

test('every client gets answers from the real server, so the comparisons below mean something', () => {
  for (const [client, seen] of Object.entries(reference)) {
    const failed = Object.keys(seen).filter((name) => seen[name].status === undefined && name !== 'a body on GET')
    assert.deepEqual(
      failed.filter((name) => name !== 'raw deflate'),
      ['a timeout'],
      client,
    )
  }
})

for (const [placeName, open] of Object.entries(places)) {
  describe(placeName, { timeout: 120_000 }, () => {
    const applies = (name) => !placeName.includes('leads to') || name.includes('another origin')
    let place
    before(async () => (place = await open()))
    after(() => Promise.all(place.servers.map((server) => server.close())))

    const fetches = { fetch: (...call) => fetch(...call) }
    if (!/^(a real server|the port)$/.test(placeName)) fetches['a saved fetch'] = savedFetch
    for (const [fetchName, fetch] of Object.entries(fetches)) {
      for (const { name, run, expected } of fetchCases.filter(({ name }) => applies(name))) {
        const isUndici6 = parseInt(process.versions.undici) < 7 && (placeName !== 'mocks' || fetchName !== 'fetch')
        // undici 6 fails a false gzip body only while it is still arriving. Once it has ended, from a real server
        // too, the read may never settle. So that version must fail one that stays open.
        const falseGzip = isUndici6 ? '/mislabelled/gzip?unended' : undefined
        test(`${placeName}, ${fetchName}: ${name}`, async () =>
          assert.deepEqual(await run({ ...place, fetch, falseGzip }), expected))
      }
    }

    if (placeName === 'a real server') return
    for (const [name, client] of Object.entries(clients)) {
      test(`${placeName}: ${name} sees what it sees of a real server`, async () => {
        for (const call of Object.keys(calls).filter(applies)) {
          assert.deepEqual([call, await observe(client, calls[call](place))], [call, reference[name][call]])
        }
      })
    }
  })
}
