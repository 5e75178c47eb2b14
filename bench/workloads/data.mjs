const subject = new URL('../subjects/data.mjs', import.meta.url)

export default async function (bench) {
  const run = (library, task, size) => () => bench.once(subject, [library, task, size])
  const beside = (peer, title, task, size) =>
    bench.compare(title, 'µs', { mockloom: run('mockloom/data', task, size), [peer]: run(peer, task, size) })

  const find = await beside('@mswjs/data', 'Find one record by a plain field among 10,000', 'find', 10_000)
  bench.target('times as fast as @mswjs/data', find['@mswjs/data'] / find.mockloom, { atLeast: 100 })
  await beside('@mswjs/data', 'The same by `contains`, which no index serves', 'scan', 10_000)
  await beside('@msw/data', 'Find one record of a Collection among 10,000', 'find-in-collection', 10_000)

  const create = await bench.compare('Create a record and another with a unique relation to it', 'µs each', {
    'mockloom, 10,000': run('mockloom/data', 'create-unique', 10_000),
    'mockloom, 100,000': run('mockloom/data', 'create-unique', 100_000),
    '@mswjs/data, 100': run('@mswjs/data', 'create-unique', 100),
  })
  const growth = create['mockloom, 100,000'] / create['mockloom, 10,000']
  bench.target('cost of each at 100,000 over that at 10,000 (1 is linear, 10 quadratic)', growth, { atMost: 2 })
}
