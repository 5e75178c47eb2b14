const subject = new URL('../subjects/requests.mjs', import.meta.url)

export default async function measure(bench) {
  const run = (tool) => () => bench.once(subject, [tool, 'https', 10])
  const figures = await bench.compare('https.get, 10 handlers', 'µs', {
    mockloom: run('mockloom'),
    'MSW 2': run('msw2'),
    'MSW 3': run('msw3'),
  })
  const best = Math.min(figures['MSW 2'], figures['MSW 3'])
  bench.target('times as fast as the faster MSW', best / figures.mockloom, { atLeast: 3 })
}
