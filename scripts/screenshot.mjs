// Takes docs/inspector.png anew: `npm run build && node scripts/screenshot.mjs`. `--dark` shows the other theme.
import { join } from 'node:path'
import { serve } from '../dist/server.mjs'
import { launchChromium } from '../test/support/chromium.mjs'
import { root } from './install.mjs'

const server = await serve({ paths: [join(root, 'examples/shop/handlers.mjs')], presets: { empty: [], outage: [] } })
const send = (path, body) =>
  fetch(server.url + path, {
    method: body ? 'POST' : 'GET',
    headers: { authorization: 'Bearer demo-token', ...(body && { 'content-type': 'application/json' }) },
    body: JSON.stringify(body),
  }).catch(() => {})

await send('/products')
await send('/carts/7/items', { sku: 'kettle', count: 2 })
await send('/payments/1')
await send('/payments/1')
await send('/cart/7/items', { sku: 'teapot', count: '1' })
await send('/products?sort=price')

const browser = await launchChromium()
const colorScheme = process.argv.includes('--dark') ? 'dark' : 'light'
const page = await browser.newPage({ viewport: { width: 1280, height: 620 }, colorScheme })
await page.goto(`${server.url}/__mockloom/`)
await page.getByText('/cart/7/items').click()
await page.getByRole('heading', { name: 'Nearest handler' }).waitFor()
await page.screenshot({ path: join(root, 'docs/inspector.png') })
await Promise.all([browser.close(), server.close()])
