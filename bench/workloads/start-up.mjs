const subject = new URL('../subjects/start-up.mjs', import.meta.url)
const RUNS = 5

export default async function measure(bench) {
  const run = (tool) => () => bench.median(Array.from({ length: RUNS }, () => bench.once(subject, [tool])))
  const figures = await bench.compare('import, listen, first request', 'ms', {
    mockloom: run('mockloom'),
    'bare Response': run('bare'),
    'nock 14': run('nock14'),
    'MSW 2': run('msw2'),
    'MSW 3': run('msw3'),
  })
  bench.target('times as fast as MSW 2', figures['MSW 2'] / figures.mockloom, { atLeast: 8 })
}
