const nockSubject = new URL('../subjects/nock-fetch.mjs', import.meta.url)
const axiosSubject = new URL('../subjects/axios-adapter.mjs', import.meta.url)

export default async (bench) => {
  for (const [count, factor] of [
    [10, 10],
    [1000, 20],
  ]) {
    const figures = await bench.compare(`A fetch, with ${count} nock interceptors`, 'µs', {
      mockloom: () => bench.once(nockSubject, ['mockloom/nock', count, 'fetch']),
      'nock 14': () => bench.once(nockSubject, ['nock14', count, 'fetch']),
    })
    bench.target('times as fast as nock 14', figures['nock 14'] / figures.mockloom, { atLeast: factor })
  }
  await bench.compare('An http.get, with 10 nock interceptors', 'µs', {
    mockloom: () => bench.once(nockSubject, ['mockloom/nock', 10, 'http']),
    'nock 13': () => bench.once(nockSubject, ['nock13', 10, 'http']),
    'nock 14': () => bench.once(nockSubject, ['nock14', 10, 'http']),
  })
  await bench.compare('An axios call, with 1000 handlers', 'µs', {
    mockloom: () => bench.once(axiosSubject, ['mockloom/axios', 1000]),
    'axios-mock-adapter': () => bench.once(axiosSubject, ['axios-mock-adapter', 1000]),
  })
}
