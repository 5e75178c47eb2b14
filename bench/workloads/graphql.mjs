const subject = new URL('../subjects/graphql.mjs', import.meta.url)

export default async function graphql(bench) {
  const figures = await bench.compare('A GraphQL query among 200 handlers', 'µs', {
    mockloom: () => bench.once(subject, ['mockloom', 200]),
    'MSW 2': () => bench.once(subject, ['msw2', 200]),
    'MSW 3': () => bench.once(subject, ['msw3', 200]),
  })
  bench.target('times as fast as MSW 2', figures['MSW 2'] / figures.mockloom, { atLeast: 20 })
}
