const subject = new URL('../subjects/requests.mjs', import.meta.url)

export default async function measure(bench) {
  const run =
    (tool, ...sizes) =>
    () =>
      bench.once(subject, [tool, 'fetch', ...sizes])

  const few = await bench.compare('fetch, 10 handlers', 'µs', {
    mockloom: run('mockloom', 10),
    'undici MockAgent': run('undici', 10),
    'MSW 2': run('msw2', 10),
    'MSW 3': run('msw3', 10),
  })
  bench.target('times as fast as MSW 2', few['MSW 2'] / few.mockloom, { atLeast: 10 })
  bench.target('times as fast as undici', few['undici MockAgent'] / few.mockloom, { atLeast: 3 })

  const floor = await bench.compare(
    'fetch, 10 handlers, beside no mocking at all',
    'µs',
    { mockloom: run('mockloom', 10), 'bare Response': run('bare', 10) },
    { close: true },
  )
  bench.target('times the bare Response', floor.mockloom / floor['bare Response'], { atMost: 2 })

  const many = await bench.compare('fetch, 1,000 handlers', 'µs', {
    mockloom: run('mockloom', 1000),
    'mockloom, 10 handlers': run('mockloom', 10),
    'mockloom, 10,000 handlers': run('mockloom', 10_000),
    // Their objects no longer fit the processor's cache.
    'mockloom, 10,000, all in use': run('mockloom', 10_000, 10_000),
    'undici MockAgent': run('undici', 1000),
    'MSW 2': run('msw2', 1000),
  })
  bench.target('times as fast as MSW 2', many['MSW 2'] / many.mockloom, { atLeast: 100 })
  const ten = many['mockloom, 10 handlers']
  bench.target('cost of 10,000 handlers over 10', many['mockloom, 10,000 handlers'] / ten, { atMost: 1.5 })
  bench.target('the same with all in use', many['mockloom, 10,000, all in use'] / ten, { atMost: 1.5 })
}
