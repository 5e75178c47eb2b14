import { readFileSync, writeFileSync } from 'node:fs'
import { expect, test } from 'mockloom/playwright'
import { notesApi } from '../mocks.mjs'

const PAGE = new URL('../app/page.jsx', import.meta.url)

test('the mocks outlive a hot reload', async ({ page, network }) => {
  network.use(...notesApi('Before'))
  await page.goto('/')
  await page.getByLabel('Note').fill('Typed')
  await expect(page.getByRole('listitem')).toHaveText(['Before'])

  network.use(...notesApi('After'))
  const source = readFileSync(PAGE, 'utf8')
  try {
    writeFileSync(PAGE, source.replace('<h1>Notes', '<h1>Edited'))
    await expect(page.getByRole('heading')).toHaveText('Edited')
    await expect(page.getByRole('listitem')).toHaveText(['After'])
    await expect(page.getByLabel('Note')).toHaveValue('Typed')
  } finally {
    writeFileSync(PAGE, source)
  }
})
