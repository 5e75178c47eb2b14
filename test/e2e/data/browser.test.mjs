import assert from 'node:assert/strict'
import { after, test } from 'node:test'
import { bundleForBrowser } from '../../support/bundle.mjs'
import { launchChromium } from '../../support/chromium.mjs'
import { loopback } from '../../support/servers.mjs'

const browser = await launchChromium()
after(() => browser.close())

/** Gives a function that opens one more tab of a page that runs `script`. */
async function site(t, script) {
  const origin = await loopback(t, (request, response) => {
    const isScript = request.url === '/app.js'
    response.setHeader('content-type', isScript ? 'text/javascript' : 'text/html')
    response.end(isScript ? script : '<script type="module" src="/app.js"></script>real')
  })
  const context = await browser.newContext()
  t.after(() => context.close())
  return async () => {
    const page = await context.newPage()
    await page.goto(origin)
    return page
  }
}

const withoutGraphQL = {
  name: 'without-graphql',
  setup: (build) =>
    build.onResolve({ filter: /^graphql$/ }, ({ kind }) =>
      kind === 'dynamic-import' ? { external: true } : { errors: [{ text: 'graphql is not installed.' }] },
    ),
}

const shop = await bundleForBrowser(
  `
  import { Collection, factory, manyOf, oneOf, persist, primaryKey } from 'mockloom/data'

  const models = factory({
    user: { id: primaryKey(String), joined: () => new Date(5), orders: manyOf('order') },
    order: { id: primaryKey(String), buyer: oneOf('user') },
  })
  const schema = { '~standard': { validate: (value) => ({ value }) } }
  const [albums, songs] = [new Collection({ schema }), new Collection({ schema })]
  albums.defineRelations(({ many }) => ({ songs: many(songs) }))
  songs.defineRelations(({ one }) => ({ album: one(albums) }))
  const errors = []
  const { restored } = persist({ models, albums, songs }, { key: 'shop', onError: (error) => errors.push(error.message) })
  if (!restored) models.user.create({ id: 'ann' })
  Object.assign(window, { ...models, albums, songs, errors, restored })
  `,
  { plugins: [withoutGraphQL] },
)

test('persist keeps records and relations over a reload', async (t) => {
  const page = await (await site(t, shop))()
  await page.evaluate(async () => {
    const order = window.order.create({ id: 'o1', buyer: window.user.getAll()[0] })
    window.user.update({ where: {}, data: { orders: [order] } })
    await window.songs.create({ title: 's', album: await window.albums.create({ title: 'a' }) })
  })
  await page.reload()
  const seen = await page.evaluate(() => {
    const [ann] = window.user.getAll()
    return [
      window.restored,
      window.user.count(),
      ann.orders[0].buyer === ann,
      ann.joined.getTime(),
      window.albums.findFirst().songs[0].title,
    ]
  })
  assert.deepEqual(seen, [true, 1, true, 5, 's'])
})

test('persist keeps tabs in step, even when they write at once', async (t) => {
  const open = await site(t, shop)
  const tabs = [await open(), await open()]
  await Promise.all(
    tabs.map((tab, index) =>
      tab.evaluate(async (prefix) => {
        for (let count = 0; count < 25; count++) {
          window.order.create({ id: `${prefix}-${count}`, buyer: window.user.getAll()[0] })
          await new Promise((resolve) => setTimeout(resolve))
        }
      }, index),
    ),
  )
  for (const tab of tabs)
    await tab.waitForFunction(() => window.order.count({ where: { buyer: { id: { equals: 'ann' } } } }) === 50, null, {
      polling: 20,
    })
  await tabs[1].evaluate(() => void window.order.deleteMany({ where: { id: { contains: '0-' } } }))
  await tabs[0].waitForFunction(() => window.order.count() === 25, null, { polling: 20 })
})

test('persist reports stored data that it cannot read, and keeps it', async (t) => {
  const page = await (await site(t, shop))()
  await page.evaluate(() => localStorage.setItem('shop', '{"format":"mockloom-data","version":2}'))
  await page.reload()
  const [errors, users, stored] = await page.evaluate(() => [
    window.errors,
    window.user.count(),
    localStorage.getItem('shop'),
  ])
  assert.match(errors.join(), /"shop" cannot be read.*version is 2/)
  assert.deepEqual([users, stored], [1, '{"format":"mockloom-data","version":2}'])
})

for (const library of ['mockloom/data', '@msw/data']) {
  const script = await bundleForBrowser(`
    import { Collection } from '${library}'
    import { persist } from '${library}/extensions/persist'
    import { sync } from '${library}/extensions/sync'

    const schema = { '~standard': { validate: (value) => ({ value }) } }
    const [kept, shared, both] = [[persist()], [sync()], [sync(), persist()]].map(
      (extensions) => new Collection({ schema, extensions }),
    )
    const state = () => [kept, shared, both].map((collection) => collection.all().map(({ name }) => name).join()).join('|')
    Object.assign(window, { kept, shared, both, state })
  `)

  test(`the sync and persist extensions of ${library}`, async (t) => {
    const open = await site(t, script)
    const [first, second] = [await open(), await open()]
    const reaches = (tab, ending) =>
      tab.waitForFunction((wanted) => window.state().endsWith(wanted), ending, { polling: 20 })
    await first.evaluate(async () => {
      for (const name of 'ab')
        for (const target of [window.kept, window.shared, window.both]) await target.create({ name })
    })
    await reaches(second, '|a,b|a,b')
    await second.evaluate(async () => {
      await window.shared.update((q) => q.where({ name: 'a' }), { data: (record) => void (record.name = 'c') })
      window.shared.delete((q) => q.where({ name: 'b' }))
    })
    await reaches(first, 'a,b|c|a,b')
    await first.reload()
    await first.waitForFunction(() => window.kept.count() === 2, null, { polling: 20 })
    assert.match(await first.evaluate(() => window.state()), /^a,b\|\|/)
  })
}

test('a Mirage app, a db.json and GraphQL handlers run in a page', async (t) => {
  const script = await bundleForBrowser(`
    import { factory, primaryKey } from 'mockloom/data'
    import { fromJsonDb } from 'mockloom/json-server'
    import { createServer, Model } from 'mockloom/mirage'

    const server = createServer({
      timing: 1,
      models: { movie: Model },
      seeds: (server) => server.create('movie', { name: 'Up' }),
      routes() {
        this.get('/movies')
        this.passthrough()
      },
    })
    const { pet } = factory({ pet: { id: primaryKey(() => 'rex') } })
    pet.create()
    server.network.use(...fromJsonDb({ posts: [{ id: 1 }] }), ...pet.toHandlers('graphql', '/graphql'))
  `)
  const page = await (await site(t, script))()
  const seen = await page.evaluate(async () => {
    const request = new XMLHttpRequest()
    request.open('GET', '/movies/')
    await new Promise((resolve) => Object.assign(request, { onload: resolve }).send())
    const init = {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: '{"query":"{ pets { id } }"}',
    }
    const responses = await Promise.all([fetch('/posts/1'), fetch('/graphql', init)])
    return [
      JSON.parse(request.responseText),
      ...(await Promise.all(responses.map((one) => one.json()))),
      (await (await fetch('/other')).text()).slice(-4),
    ]
  })
  assert.deepEqual(seen, [
    { movies: [{ id: '1', name: 'Up' }] },
    { id: 1 },
    { data: { pets: [{ id: 'rex' }] } },
    'real',
  ])
})
