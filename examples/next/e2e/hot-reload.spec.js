import { readFileSync, writeFileSync } from 'node:fs'
import { expect, test } from 'mockloom/playwright'
import { notesApi } from '../mocks.mjs'

const PAGE = new URL('../app/page.jsx', import.meta.url)

test('the mocks outlive a hot reload', async ({ page, network }) => {
  network.use(...notesApi('Before'))
  const connected = page.waitForEvent('console', (message) => message.text().includes('[HMR] connected'))
  await Promise.all([page.goto('/'), connected])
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
  await expect(page.getByRole('heading')).toHaveText('Notes')
})
