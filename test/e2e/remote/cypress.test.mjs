/* global cy, app, mockloom, msw, support */
import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { after, test } from 'node:test'
import { fileURLToPath } from 'node:url'
import { http, reply } from 'mockloom'
import { serve } from 'mockloom/server'
import { bundleForBrowser } from '../../support/bundle.mjs'
import { launchChromium } from '../../support/chromium.mjs'
import { installHost } from '../../support/packed.mjs'
import { loopback } from '../../support/servers.mjs'
import { assertCompiles } from '../../support/types.mjs'

const server = await serve({
  handlers: [http.get('/plan', reply('free'))],
  presets: { paid: [http.get('/plan', reply('paid'))] },
  adminToken: 'secret',
})
const browser = await launchChromium()
after(() => Promise.all([browser.close(), server.close()]))

const supportFile = await bundleForBrowser(`
  import './e2e/remote/cypress-stand-in.mjs'
  import * as mockloom from 'mockloom'
  import * as support from 'mockloom/cypress'
  const { http, reply } = mockloom
  support.setMswWorkerOptions({ quiet: true, onUnhandledRequest: 'block' })
  support.configureMocks({
    handlers: [http.get('/plan', reply('free'))],
    presets: { paid: [http.get('/plan', reply('paid'))], lonely: [] },
    serverUrl: '${server.url}',
    adminToken: 'secret',
  })
  const frame = top.document.querySelector('#app')
  const app = {
    visit: () => cy.then(() => new Promise((resolve) => Object.assign(frame, { src: '/?' + Math.random(), onload: () => resolve(null) }))),
    text: (url, init) => frame.contentWindow.fetch(url, init).then((response) => response.text(), (error) => error.name),
    graphql: (query, variables) => app.text('/graphql', { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify({ query, variables }) }),
  }
  Object.assign(window, { mockloom, support, app })`)

// As in Cypress, the tests' frame lies beside the app's.
const FILES = {
  '/__/': ['text/html', '<iframe id="app"></iframe><iframe name="spec" src="/__cypress/spec"></iframe>'],
  '/__cypress/spec': ['text/html', '<script type="module" src="/__cypress/support.js"></script>'],
  '/__cypress/support.js': ['text/javascript', supportFile],
  '/mockServiceWorker.js': [
    'text/javascript',
    readFileSync(fileURLToPath(import.meta.resolve('mockloom/mockServiceWorker.js'))),
  ],
  '/': ['text/html', '<h1>App</h1>'],
}
const origin = await loopback({ after }, (request, response) => {
  const [type, body] = FILES[request.url.split('?')[0]] ?? ['application/json', '{"real":true}']
  response.writeHead(200, { 'content-type': type }).end(body)
})

async function openRunner() {
  const page = await browser.newPage()
  await page.exposeFunction('requestFromNode', async ({ url, method, headers, body }) => {
    const response = await fetch(url, { method, headers, body: JSON.stringify(body) })
    return {
      status: response.status,
      body: await (response.headers.get('content-type').includes('json') ? response.json() : response.text()),
    }
  })
  await page.goto(`${origin}/__/`)
  return page.frame('spec')
}

const spec = await openRunner()
/** The body runs in the tests' frame. What it gives to `note` comes back. */
const inCypress = (body, frame = spec) =>
  frame.evaluate(
    `(async (notes) => (await runTest(() => void (${body})((value) => void notes.push(value))), notes))([])`,
  )

test('old and new resolvers answer the app, and aliases work both ways', async () => {
  const notes = await inCypress((note) => {
    cy.interceptRequest(
      'POST',
      'https://api.test/todos/:id',
      (req, res, ctx) => res(ctx.delay(50), ctx.status(201), ctx.json({ title: req.body.title })),
      'old',
    )
    cy.interceptRequest('get', 'https://api.test/me', ({ request }) =>
      mockloom.HttpResponse.json({ method: request.method }),
    ).as('new')
    app.visit()
    cy.then(
      () =>
        void app.text('https://api.test/todos/7', {
          method: 'POST',
          headers: { 'content-type': 'application/json' },
          body: '{"title":"Read"}',
        }),
    )
    cy.waitForRequest('@old').then(({ id, request, response }) =>
      note([
        id === request.id,
        request.url.pathname,
        request.params,
        request.body,
        response.status,
        response.headers.get('content-type'),
        response.body,
      ]),
    )
    cy.then(() => app.text('https://api.test/me')).then(note)
    cy.waitForRequest('@new').then(({ response }) => note(response.body))
  })
  assert.deepEqual(notes, [
    [true, '/todos/7', { id: '7' }, { title: 'Read' }, 201, 'application/json', { title: 'Read' }],
    '{"method":"GET"}',
    { method: 'GET' },
  ])
})

test('an intercept can be redefined, keeps its calls, and is gone in the next test', async () => {
  const notes = await inCypress((note) => {
    app.visit()
    for (const resolver of [mockloom.reply('first'), mockloom.reply('second'), undefined]) {
      cy.interceptRequest('GET', '/todos', resolver, 'todos')
      cy.then(() => app.text('/todos'))
    }
    for (let count = 0; count < 3; count++) cy.waitForRequest('@todos').then(({ response }) => note(response.body))
    cy.getRequestCalls('@todos').then((calls) => note(calls.length))
  })
  assert.deepEqual(notes, ['first', 'second', { real: true }, 3])
  assert.deepEqual(await inCypress((note) => cy.then(() => app.text('/todos')).then(note)), ['TypeError'])
})

test('with no resolver it watches whoever answers', async () => {
  const notes = await inCypress((note) => {
    cy.interceptRequest('GET', '/plan', 'plan')
    cy.interceptQuery('Courses', 'courses')
    cy.then(() => Promise.all([app.text('/plan'), app.graphql('query Courses { id }', { page: 2 })]))
    cy.waitForRequest('@plan').then(({ response }) => note(response.body))
    cy.waitForQuery('@courses').then(({ request, response }) => note([request.variables, response.body]))
    cy.then(
      () => (msw.worker.use(msw.rest.get('/extra', (_req, res, ctx) => res(ctx.text('extra')))), app.text('/extra')),
    ).then(note)
    cy.then(() => app.text('/__cypress/runner')).then(note)
  })
  assert.deepEqual(notes, ['free', [{ page: 2 }, { real: true }], 'extra', '{"real":true}'])
})

test('queries and mutations of one name are told apart', async () => {
  const notes = await inCypress((note) => {
    cy.interceptQuery('Course', (req, res, ctx) => res(ctx.data({ read: req.variables.id })), 'query')
    cy.interceptMutation('Course', ({ variables }) => mockloom.HttpResponse.json({ data: { saved: variables.id } })).as(
      'mutation',
    )
    cy.then(() =>
      Promise.all([app.graphql('query Course { id }', { id: 1 }), app.graphql('mutation Course { id }', { id: 2 })]),
    )
    cy.waitForQuery('@query').then(({ response }) => note(response.body.data))
    cy.waitForMutation('@mutation').then(({ response }) => note(response.body.data))
    cy.getQueryCalls('@query').then((calls) => note(calls.length))
    cy.getMutationCalls('@mutation').then((calls) => note(calls.map(({ request }) => request.body.variables)))
  })
  assert.deepEqual(notes, [{ read: 1 }, { saved: 2 }, 1, [{ id: 2 }]])
})

test('addMocks and resetMocks steer the browser and the server alike', async () => {
  await spec.page().exposeFunction('planOnServer', async () => (await fetch(`${server.url}/plan`)).text())
  const notes = await inCypress((note) => {
    const noteBoth = () => cy.then(() => Promise.all([app.text('/plan'), window.planOnServer()])).then(note)
    cy.addMocks('paid')
    noteBoth()
    cy.resetMocks()
    noteBoth()
    cy.addMocks('paid')
  })
  assert.deepEqual(notes, [
    ['paid', 'paid'],
    ['free', 'free'],
  ])
  assert.equal(await (await fetch(`${server.url}/plan`)).text(), 'free')
})

test('mistakes are explained', async () => {
  const cases = [
    [() => cy.addMocks('payed'), /no preset .payed.. The presets are .paid., .lonely./],
    [() => cy.addMocks('lonely'), /got a 400: .*no preset .lonely./],
    [() => cy.interceptRequest('FETCH', '/a'), /no method that can be intercepted/],
    [() => cy.interceptRequest('GET', '/a', { body: 1 }), /as its resolver/],
    [() => cy.waitForRequest('todos'), /alias with its @/],
    [() => cy.wrap(1).as('one').getRequestCalls('@one'), /no intercept of this test/],
    [
      () =>
        cy
          .interceptRequest('GET', '/a', 'a')
          .then(() => app.text('/plan'))
          .waitForRequest('@a', { timeout: 20 }),
      /Waited 20 ms for GET \/a\.[^]*\/plan/,
    ],
    [
      () =>
        cy
          .interceptRequest('GET', '/slow', () => mockloom.delay('infinite'), 'slow')
          .then(() => (void app.text('/slow'), app.text('/plan')))
          .waitForRequest('@slow', { timeout: 20 }),
      /Waited 20 ms for GET \/slow\./,
    ],
  ]
  for (const [body, message] of cases) await assert.rejects(inCypress(body), message)

  const other = await openRunner()
  await other.evaluate(() => support.setMswWorkerOptions({ mode: 'patch' }))
  await assert.rejects(
    inCypress(() => {}, other),
    /Only a Service Worker can see/,
  )
})

test("the commands fit Cypress's own types", () => {
  installHost('test/hosts/cypress')
  assertCompiles('test/hosts/cypress')
})
