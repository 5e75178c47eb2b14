// The size of a browser bundle, and a round trip through the Service Worker in Chromium.
import { gzipSync } from 'node:zlib'
import { bundleForBrowser } from '../../test/support/bundle.mjs'

const subject = new URL('../subjects/worker-round-trip.mjs', import.meta.url)
const PACKAGES = { mockloom: 'mockloom', 'MSW 2': 'msw2', 'MSW 3': 'msw3' }

const each = (measure) => Object.entries(PACKAGES).map(([label, name]) => [label, () => measure(name)])

async function kilobytes(name) {
  const source = `export { http, HttpResponse } from '${name}'\nexport { setupWorker } from '${name}/browser'`
  return gzipSync(await bundleForBrowser(source, { minify: true }), { level: 9 }).length / 1000
}

export default async function browser(bench) {
  const sizes = await Promise.all(each(kilobytes).map(async ([label, measure]) => [label, await measure()]))
  const size = bench.table('http, HttpResponse and setupWorker, minified and gzipped', 'KB', Object.fromEntries(sizes))
  bench.target('bundle size in KB', size.mockloom, { atMost: 25 })

  const time = await bench.compare(
    'A round trip through the Service Worker, 1,000 handlers',
    'ms',
    Object.fromEntries(each((name) => bench.once(subject, [name, 1000]))),
  )
  bench.target('times as fast as the faster MSW', Math.min(time['MSW 2'], time['MSW 3']) / time.mockloom, {
    atLeast: 3,
  })
}
