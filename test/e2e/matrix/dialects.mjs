// One set of handlers in five dialects, and one client for all sources. It runs in Node and in a page alike.
import { http, HttpResponse } from 'mockloom'
import { factory, primaryKey } from 'mockloom/data'
import { fromHar } from 'mockloom/har'
import nock from 'mockloom/nock'
import { fromMappings } from 'mockloom/wiremock'

export const API = 'https://api.test'

const step = (requiredScenarioState, newScenarioState, body) => ({
  scenarioName: 'door',
  requiredScenarioState,
  newScenarioState,
  request: { method: 'GET', urlPath: '/wiremock' },
  response: { status: 200, body },
})

const recording = {
  log: {
    version: '1.2',
    entries: [
      {
        request: { method: 'GET', url: `${API}/har?page=1`, headers: [] },
        response: { status: 203, headers: [], content: { mimeType: 'text/plain', text: 'recorded' } },
      },
    ],
  },
}

export function createHandlers() {
  // nock patches `fetch` when it is imported, and would stand in for the source under test.
  nock.restore()
  const db = factory({ user: { id: primaryKey(String), name: String } })
  return [
    http.post(`${API}/msw/:id`, async ({ params, request }) =>
      HttpResponse.text(`${params.id} ${(await request.json()).name}`),
    ),
    ...nock(API).post('/nock', { name: 'Ada' }).reply(201, 'once').post('/nock').reply(409, 'again').toHandlers(),
    ...fromMappings([step('Started', 'open', 'shut'), step('open', undefined, 'open')]),
    ...db.user.toHandlers('rest', API),
    ...fromHar(recording),
  ]
}

/** It is sent to a page as text, so it uses nothing from around it. */
export async function askEveryDialect(origin) {
  const ask = async (path, body) => {
    const init = body && { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify(body) }
    const response = await fetch(origin + path, init)
    return `${response.status} ${await response.text()}`
  }
  const ada = { name: 'Ada' }
  return {
    msw: [await ask('/msw/7', ada)],
    nock: [await ask('/nock', ada), await ask('/nock', ada)],
    wiremock: [await ask('/wiremock'), await ask('/wiremock')],
    data: [await ask('/users', { id: 'a', ...ada }), await ask('/users')],
    har: [await ask('/har?page=1')],
  }
}

export const ANSWERS = {
  msw: ['200 7 Ada'],
  nock: ['201 once', '409 again'],
  wiremock: ['200 shut', '200 open'],
  data: ['201 {"id":"a","name":"Ada"}', '200 [{"id":"a","name":"Ada"}]'],
  har: ['203 recorded'],
}

export const OUTCOMES = Object.values(ANSWERS)
  .flat()
  .map(() => 'mocked')
