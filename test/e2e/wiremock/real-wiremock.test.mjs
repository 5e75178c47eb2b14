import assert from 'node:assert/strict'
import { once } from 'node:events'
import http from 'node:http'
import { after, describe, test } from 'node:test'
import { gzipSync } from 'node:zlib'
import { serve } from 'mockloom/server'
import { WireMock } from 'wiremock-captain'
import { eventually, project } from '../../support/command.mjs'
import { conversations } from './admin-cases.mjs'
import { admin, send, startWireMock } from './client.mjs'
import { MATCHER_CASES } from './matcher-cases.mjs'
import { TEMPLATE_CASES, templateMapping } from './template-cases.mjs'

const FOLDER = {
  'mappings/team/recorded.json': {
    uuid: 'aaaaaaaa-1111-4111-8111-111111111111',
    persistent: false,
    insertionIndex: 7,
    request: { url: '/folder/recorded', method: 'POST', bodyPatterns: [{ equalToJson: '{"a":1}' }] },
    response: { bodyFileName: 'deep/body.bin' },
  },
  'mappings/list.json': {
    mappings: ['earlier', 'later'].map((body) => ({ request: { url: '/folder/tie' }, response: { body } })),
    meta: { total: 2 },
  },
  'mappings/twice.json':
    '{"request":{"url":"/folder/no","url":"/folder/twice"}, // note\n"response":{"body":"a","body":"b"}}',
  'mappings/notes.txt': 'not a mapping',
  '__files/deep/body.bin': Buffer.from([0xef, 0xbb, 0xbf, 0x0d, 0x0a, 0xff]),
}

const hooks = []
const upstream = http.createServer(async (request, response) => {
  const { url, method, headers } = request
  const body = Buffer.concat(await request.toArray()).toString()
  if (url.startsWith('/hook')) hooks.push([method, url, headers['x-order'], body])
  response.sendDate = false
  response.setHeader('Connection', 'close')
  if (url.endsWith('/redirect')) return response.writeHead(302, { Location: '/elsewhere' }).end()
  if (url === '/image') return response.writeHead(200, { 'Content-Type': 'image/png' }).end(Buffer.from([0x89, 0xff]))
  if (url === '/gzip')
    return response.writeHead(200, { 'Content-Type': 'text/plain', 'Content-Encoding': 'gzip' }).end(gzipSync('packed'))
  const own = ['x-keep', 'x-add', 'x-drop', 'host'].map((name) => headers[name])
  response.writeHead(200, { 'Content-Type': 'text/plain' }).end([method, url, body, ...own].join('|'))
})
await once(upstream.listen(0, '127.0.0.1'), 'listening')
const roots = [project({ 'mappings/.keep': '' }), project({ 'mappings/.keep': '' })]
const real = await startWireMock(roots[0].folder)
const ours = await serve({ paths: [roots[1].folder], port: 0, watch: false })
after(() => Promise.all([real.close(), ours.close(), upstream.close()]))

/** Runs a scenario on both servers. Gives our answer, which must be WireMock's. */
async function onBoth(scenario, label) {
  const expected = await scenario(real.url)
  const actual = await scenario(ours.url)
  assert.deepEqual({ [label]: actual }, { [label]: expected })
  return actual
}

async function only(origin, mapping) {
  await admin(origin, 'DELETE', '/mappings')
  const { status, text } = await admin(origin, 'POST', '/mappings', mapping)
  assert.equal(status, 201, text)
}

/** WireMock keeps a scenario's states and mappings in sets. */
const inOrder = (scenario) => ({
  ...scenario,
  possibleStates: scenario.possibleStates.toSorted(),
  mappings: scenario.mappings.toSorted((a, b) => a.id.localeCompare(b.id)),
})

/** Takes out what differs between any two runs, and what is in each server's own words. */
function steady(value, origin) {
  const changing =
    /^(loggedDate(String)?|timing|subEvents|distance|detail|source|uptimeInSeconds|timestamp|port|Connection)$/
  const text = JSON.stringify(value, (key, member) =>
    changing.test(key) ? typeof member : member?.possibleStates ? inOrder(member) : member,
  )
  const uuid = /[\da-f]{8}-(?!1111-4111)[\da-f]{4}-[\da-f]{4}-[\da-f]{4}-[\da-f]{12}/g
  return JSON.parse(text.replaceAll(new URL(origin).host, 'HOST').replace(uuid, 'UUID'))
}

async function converse(origin, [method, path, body, headers, pick = (answer) => answer]) {
  const answer = await send(origin, { method, path, body, headers })
  if (answer.failed) return 'the connection failed'
  const { status, statusMessage, bytes } = answer
  if (path.startsWith('/__admin')) {
    const isJson = answer.headers['content-type'] === 'application/json'
    return { status, body: isJson ? steady(pick(answer.json()), origin) : answer.text }
  }
  const own = Object.entries(answer.headers).filter(([name]) => /^(x-|set-cookie|location|matched-)/.test(name))
  if (status === 404) return status
  return { status, statusMessage, headers: steady(Object.fromEntries(own), origin), body: bytes.toString('latin1') }
}

describe('matchers accept the same requests', () => {
  for (const [topic, cases] of Object.entries(MATCHER_CASES)) {
    test(topic, async () => {
      const seen = new Set()
      for (const [request, ...tries] of cases) {
        const statuses = await onBoth(async (origin) => {
          await only(origin, { request })
          const found = []
          for (const attempt of tries) found.push((await send(origin, attempt)).status)
          return found
        }, JSON.stringify(request))
        for (const status of statuses) seen.add(status)
      }
      assert.deepEqual([...seen].sort(), [200, 404])
    })
  }
})

describe('templates render the same text', () => {
  for (const [topic, cases] of Object.entries(TEMPLATE_CASES)) {
    test(topic, async () => {
      for (const [template, request] of cases) {
        const [status] = await onBoth(async (origin) => {
          await only(origin, templateMapping(template))
          const { status, text } = await send(origin, { path: '/t/1/2', ...request })
          return [status, text]
        }, template)
        assert.equal(status, 200)
      }
    })
  }
})

describe('the admin API gives the same answers', () => {
  for (const [topic, turns] of Object.entries(conversations(`http://127.0.0.1:${upstream.address().port}`))) {
    test(topic, async () => {
      for (const { url } of [real, ours]) {
        await admin(url, 'POST', '/reset')
        await admin(url, 'DELETE', '/mappings')
      }
      for (const [index, turn] of turns.entries())
        await onBoth((origin) => converse(origin, turn), `${index}: ${turn[0]} ${turn[1]}`)
    })
  }
})

test('wiremock-captain works unchanged, with scenarios and webhooks', async () => {
  const hookUrl = `http://127.0.0.1:${upstream.address().port}/hook/{{originalRequest.path.[0]}}`
  const story = await onBoth(async (origin) => {
    const client = new WireMock(origin)
    await client.clearAll()
    const order = { method: 'POST', endpoint: '/orders', body: { sku: 'A1' }, headers: { 'X-Key': 'k' } }
    const body = { type: 'JSON', data: { sku: "{{jsonPath originalRequest.body '$.sku'}}" } }
    const { id } = await client.register(
      order,
      { status: 201, body: { id: 1 } },
      {
        scenario: { scenarioName: 'shop', requiredScenarioState: 'Started', newScenarioState: 'sold' },
        webhook: { method: 'POST', url: hookUrl, headers: { 'X-Order': '1' }, body },
        responseDelay: { type: 'FIXED', constantDelay: 1 },
      },
    )
    await client.register(order, { status: 409 }, { stubPriority: 9 })
    const buy = async (headers = order.headers) =>
      (await send(origin, { path: '/orders', headers, body: order.body })).status
    const statuses = [await buy(), await buy(), await buy({})]
    await eventually(() => assert.equal(hooks.length, 1))
    const seen = {
      statuses,
      hook: hooks.pop(),
      mapping: await client.getMapping(id),
      calls: await client.getRequestsForAPI('POST', '/orders'),
      unmatched: await client.getUnmatchedRequests(),
      states: (await client.getAllScenarios()).map(({ state }) => state),
    }
    await client.resetAllScenarios()
    await client.deleteMapping(id)
    const left = (await client.getAllMappings()).length
    await client.clearAllExceptDefault()
    return steady({ ...seen, left, afterReset: await client.getAllRequests() }, origin)
  }, 'story')
  assert.deepEqual(story.statuses, [201, 409, 404])
  assert.deepEqual(story.hook, ['POST', '/hook/orders', '1', '{"sku":"A1"}'])
})

// It comes last, since WireMock refuses to clear its mappings once it has read a file with a list in it.
test('a folder with subfolders, lists, duplicate keys and recorder keys', async () => {
  for (const { write } of roots) for (const [name, content] of Object.entries(FOLDER)) write(name, content)
  for (const { url } of [real, ours]) await admin(url, 'POST', '/reset')
  for (const turn of [
    ['POST', '/folder/recorded', '{ "a": 1 }'],
    ['GET', '/folder/tie'],
    ['GET', '/folder/twice'],
  ]) {
    assert.equal((await onBoth((origin) => converse(origin, turn), turn[1])).status, 200)
  }
})
