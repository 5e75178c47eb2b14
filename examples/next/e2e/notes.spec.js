import { randomUUID } from 'node:crypto'
import { expect, test } from 'mockloom/playwright'
import { handlers, notesApi, presets } from '../mocks.mjs'

test.use({ handlers })

test('a write from the browser shows in the next server render', async ({ page, request, network }) => {
  network.use(...notesApi('Buy milk'))
  await page.goto('/')
  await page.getByLabel('Note').fill('Call home')
  await page.getByRole('button', { name: 'Add' }).click()

  await expect(page.getByRole('listitem')).toHaveText(['Buy milk', 'Call home'])
  expect('POST /notes').toHaveBeenRequestedWith({ body: { text: 'Call home' } })
  expect(await (await request.get('/api/count')).json()).toEqual({ count: 2 })
  await page.goto('/classic')
  await expect(page.getByRole('listitem')).toHaveText(['Buy milk', 'Call home'])
})

test('the mocks can change in the middle of a test', async ({ page, network }) => {
  await page.goto('/')
  await expect(page.getByRole('listitem')).toHaveText(['Water the plants'])
  network.use(...presets.down)
  await page.reload()
  await expect(page.getByRole('listitem')).toHaveText(['The notes cannot be loaded (503).'])
})

for (const name of ['red', 'green', 'blue', 'yellow']) {
  test(`the ${name} test sees its own mocks alone`, async ({ request, network }) => {
    network.use(...notesApi(name))
    const paths = Array.from({ length: 20 }, (_, index) => (index % 2 ? '/' : '/classic'))
    const pages = await Promise.all(paths.map(async (path) => (await request.get(path)).text()))
    expect(pages.map((html) => /<ul>(.*?)<\/ul>/.exec(html)[1])).toEqual(paths.map(() => `<li>${name}</li>`))
    expect(network.requests('GET /notes')).toHaveLength(paths.length)
  })
}

test("a fetch that Next's cache answers never reaches the mocks", async ({ request, network }) => {
  const render = async (edition) => (await request.get(`/cached?edition=${edition}`)).text()
  const edition = randomUUID()
  expect(await render(edition)).toContain('<li>Water the plants</li>')
  network.use(...notesApi('Fresh'))
  expect(await render(edition)).toContain('<li>Water the plants</li>')
  expect(await render(randomUUID())).toContain('<li>Fresh</li>')
})
