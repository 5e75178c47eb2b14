import assert from 'node:assert/strict'
import { createRequire } from 'node:module'
import { test } from 'node:test'
import { fromMappings } from 'mockloom/wiremock'
import { listening, loopback } from '../../support/servers.mjs'

const require = createRequire(import.meta.url)
const API = 'https://api.test'
const TEMPLATED = { transformers: ['response-template'] }
const text = async (path, init) => (await fetch(API + path, init)).text()
const post = (body, path = '/') => fetch(API + path, { method: 'POST', body })
const stub = (url, body, more) => ({ request: { url }, response: { body }, ...more })

test('a library loads only when a mapping needs it', async (t) => {
  const isLoaded = () => Object.keys(require.cache).some((path) => /handlebars|xmldom/.test(path))
  listening(t, fromMappings([stub('/a', 'plain'), stub('/b', '{{request.url}}')], { globalResponseTemplating: true }))
  assert.equal(await text('/a'), 'plain')
  assert.equal(isLoaded(), false)
  assert.equal(await text('/b'), '/b')
  assert.equal(isLoaded(), true)
})

test('the CommonJS build renders templates too', async (t) => {
  listening(t, require('mockloom/wiremock').fromMappings({ response: { body: '{{upper "a"}}', ...TEMPLATED } }))
  assert.equal(await text('/'), 'A')
})

test('priority goes first and then the later mapping, across lists and files', async (t) => {
  const files = [
    { mappings: [stub('/a', 'urgent', { priority: 1 }), stub('/b', 'old')] },
    stub('/a', 'x'),
    stub('/b', 'new'),
  ]
  listening(t, fromMappings(files))
  assert.deepEqual([await text('/a'), await text('/b')], ['urgent', 'new'])
})

test('scenarios belong to the scope, and a reset starts them again', async (t) => {
  const step = (requiredScenarioState, newScenarioState) =>
    stub('/s', requiredScenarioState, { scenarioName: 's', requiredScenarioState, newScenarioState })
  const server = listening(t, fromMappings([step('Started', 'next'), step('next')]))
  assert.deepEqual((await Promise.all([text('/s'), text('/s'), text('/s')])).sort(), ['Started', 'next', 'next'])
  assert.equal(await text('/s', { headers: server.scope().headers }), 'Started')
  server.resetHandlers()
  assert.equal(await text('/s'), 'Started')
})

test('a miss names the field that differs, and masks credentials', async (t) => {
  t.mock.method(console, 'error', () => {})
  const request = {
    urlPathTemplate: '/orders/{id}',
    headers: { Authorization: { or: [{ equalTo: 'Bearer right' }] } },
    bodyPatterns: [{ equalToJson: { items: [{ sku: 'A1' }] } }],
  }
  const server = listening(t, fromMappings({ name: 'order', request }, { origin: API }))
  const init = { method: 'POST', headers: { authorization: 'Bearer wrong' }, body: '{"items":[{"sku":"B2"}]}' }
  await assert.rejects(fetch(`${API}/orders/1`, init))
  assert.throws(server.verify, ({ message }) => {
    assert.match(message, /order: ANY \/orders\/\{id\} .*from-mappings\.test\.mjs:\d+/)
    assert.match(message, /body\.items\[0\]\.sku +expected +"A1"\s+received +"B2"/)
    return !/right|wrong/.test(message)
  })
  const right = { method: 'POST', headers: { authorization: 'Bearer right' }, body: '{"items":[{"sku":"A1"}]}' }
  await assert.rejects(fetch('https://other.test/orders/1', right))
  assert.equal((await fetch(`${API}/orders/1`, right)).status, 200)
})

test('body files come from the `files` option, and a request cannot name one above it', async (t) => {
  const asked = []
  const mapping = { response: { bodyFileName: '{{request.query.f}}', ...TEMPLATED } }
  const server = listening(
    t,
    fromMappings(mapping, { files: async (name) => (asked.push(name), '{{request.method}}') }),
  )
  assert.equal(await text('/?f=a/b.txt'), 'GET')
  for (const name of ['../a', 'a/../../b', '/a', '..%5Ca']) assert.equal((await fetch(`${API}/?f=${name}`)).status, 500)
  assert.deepEqual(asked, ['a/b.txt'])
  server.use(...fromMappings({ response: { bodyFileName: 'b' } }, { files: { b: new Uint8Array([0, 255]).buffer } }))
  assert.deepEqual([...new Uint8Array(await (await fetch(API)).arrayBuffer())], [0, 255])
})

test('a proxy mapping reaches its target past the mocks, and no path changes the host', async (t) => {
  const origin = await loopback(t, ({ url, headers }, response) => response.end(`${url} ${headers.accept}`))
  listening(t, fromMappings({ response: { proxyBaseUrl: origin, proxyUrlPrefixToRemove: '/p' } }))
  assert.equal(await text('/p/a?b=1', { headers: { accept: 'text/plain' } }), '/a?b=1 text/plain')
  assert.match(await text('/p@other.test/a'), /^\/@other\.test\/a /)
})

test('faults, delays and dribbling', async (t) => {
  const responses = {
    '/reset': { fault: 'CONNECTION_RESET_BY_PEER' },
    '/chunk': { fault: 'MALFORMED_RESPONSE_CHUNK' },
    '/slow': { fixedDelayMilliseconds: 20, delayDistribution: { type: 'lognormal', median: 20, sigma: 0 } },
    '/drip': { body: 'abcdefg', chunkedDribbleDelay: { numberOfChunks: 3, totalDuration: 6 } },
    '/stuck': { fixedDelayMilliseconds: 3_600_000 },
  }
  listening(t, fromMappings(Object.entries(responses).map(([url, response]) => ({ request: { url }, response }))))
  await assert.rejects(text('/reset'), ({ cause }) => cause.code === 'ECONNRESET')
  await assert.rejects((await fetch(`${API}/chunk`)).text())
  const started = performance.now()
  await text('/slow')
  assert.ok(performance.now() - started >= 38)
  const pieces = []
  for await (const piece of (await fetch(`${API}/drip`)).body) pieces.push(Buffer.from(piece).toString())
  assert.deepEqual(pieces, ['ab', 'cd', 'efg'])
  // The process could not exit if the hour's timer outlived its client.
  const controller = new AbortController()
  setTimeout(() => controller.abort(), 5)
  await assert.rejects(text('/stuck', { signal: controller.signal }), { name: 'AbortError' })
})

test("a request's text stays data: it is never rendered, and cannot end a header", async (t) => {
  const body = "{{#assign 'x'}}{{request.body}}{{/assign}}{{x}}|{{lookup request.body 'constructor'}}"
  listening(t, fromMappings({ response: { body, headers: { 'X-Echo': '{{request.body}}' }, ...TEMPLATED } }))
  const sent = '{{hostname}}\r\nX-Forged: 1'
  const response = await post(sent)
  assert.equal(await response.text(), `${sent}|${sent}`)
  assert.deepEqual(
    [response.headers.get('x-echo'), response.headers.has('x-forged')],
    ['{{hostname}}  X-Forged: 1', false],
  )
})

test('limits give a 4xx, and XML entities stay text', async (t) => {
  listening(
    t,
    fromMappings([
      { request: { url: '/json', bodyPatterns: [{ matchesJsonPath: '$..a' }] } },
      {
        request: { url: '/xml', bodyPatterns: [{ matchesXPath: '//a' }] },
        response: { body: "{{xPath request.body '/a/text()'}}", ...TEMPLATED },
      },
      { request: { url: '/range' }, response: { body: '{{size (range 1 request.body)}}', ...TEMPLATED } },
    ]),
  )
  const nested = (depth) => `${'{"a":'.repeat(depth)}1${'}'.repeat(depth)}`
  const tags = (depth) => '<a>'.repeat(depth) + '</a>'.repeat(depth)
  const tries = [
    [nested(500), '/json'],
    [nested(501), '/json'],
    [tags(200), '/xml'],
    [tags(201), '/xml'],
    [`<a>${'<b/>'.repeat(100_000)}</a>`, '/xml'],
    [`<a>${'<b/>'.repeat(30_000)}</a>`, '/xml'],
    ['9', '/range'],
    ['1e9', '/range'],
  ]
  const statuses = await Promise.all(tries.map(async (given) => (await post(...given)).status))
  assert.deepEqual(statuses, [200, 400, 200, 400, 413, 413, 200, 400])
  const entities =
    '<!DOCTYPE a [<!ENTITY inner "expanded"><!ENTITY outer SYSTEM "none.txt">]><a>&inner;&outer;&amp;</a>'
  assert.equal(await (await post(entities, '/xml')).text(), '&inner;&outer;&')
})

test('where WireMock fails or can never match, the mapping does what it says', async (t) => {
  const body = [
    "{{#eq request.query.q 'a'}}y{{/eq}}{{#eq request.method 'GET'}}y{{/eq}}",
    "{{#contains 'a' 'b'}}y{{else}}n{{/contains}}{{gt '10' 9}}{{numberFormat '2' '0.0'}}",
    "{{size request.path}}{{parseDate '2021-03-04'}}\\{{a}}",
  ].join('|')
  const request = { method: 'get', urlPathTemplate: '/é/{name}', pathParameters: { name: { equalTo: 'a b' } } }
  listening(t, fromMappings({ request, response: { body, ...TEMPLATED } }))
  assert.equal(await text('/é/a b?q=a'), 'yy|ntrue2.0|22021-03-04T00:00:00Z{{a}}')
})

test('random and current values have the asked form', async (t) => {
  const body =
    "{{randomValue type='UUID'}} {{randomValue length=5 type='ALPHABETIC' uppercase=true}} {{randomDecimal lower=1 upper=2}} {{now}} {{now timezone='Asia/Tokyo' offset='1 days'}}"
  listening(t, fromMappings({ response: { body, ...TEMPLATED } }))
  t.mock.method(Date, 'now', () => Date.UTC(2030, 0, 1))
  assert.match(await text('/'), /^[\da-f-]{36} [A-Z]{5} 1(\.\d+)? 2030-01-01T00:00:00Z 2030-01-02T09:00:00\+09:00$/)
})

test('a mapping that cannot work is refused, with its place and the cause', () => {
  const refusals = [
    [{ request: { urlPatern: '/a' } }, /Mapping 2 .*\/request\/urlPatern.*Did you mean "urlPattern"/],
    [{ request: { urlPattern: '/a(' } }, /not a valid Java regular expression: a group is not closed/],
    [{ request: { bodyPatterns: [{ matchesJsonPath: '$.a[' }] } }, /bodyPatterns\/0.*not a valid JSONPath/],
    [{ request: { bodyPatterns: [{ matchesXPath: '/a[' }] } }, /not a valid XPath/],
    [{ request: { headers: { a: { after: 'soon' } } } }, /"soon" is not a date/],
    [{ request: { method: 'GET ' } }, /must be a method/],
    [{ response: { status: 20 } }, /\/response\/status.*from 100 to 999/],
    [{ response: { headers: { 'a b': '1' } } }, /not a valid header name/],
    [{ response: { bodyFileName: 'a.json' } }, /no file "a.json".*`files`/],
    [{ response: { proxyBaseUrl: 'file:///a' } }, /not an http/],
    [
      { response: { transformers: ['body-transformer'] } },
      /transformer "body-transformer" belongs to a Java extension/,
    ],
    [{ response: { body: "{{#if (state context='a')}}{{/if}}", ...TEMPLATED } }, /helper "state" belongs to a Java/],
    [{ request: { customMatcher: { name: 'graphql' } } }, /matcher "graphql" belongs to a Java/],
    [{ postServeActions: { recordState: {} } }, /listener "recordState" belongs to a Java/],
  ]
  for (const [mapping, message] of refusals)
    assert.throws(() => fromMappings([{}, mapping]), { name: 'TypeError', message })
  assert.throws(() => fromMappings('./stubs'), /readMocks/)
})
