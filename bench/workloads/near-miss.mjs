// How the time to explain a miss grows with the number of handlers.
const subject = new URL('../subjects/near-miss.mjs', import.meta.url)

export default async function nearMiss(bench) {
  const time = await bench.compare('Explaining a miss', 'ms', {
    '1,000 handlers': () => bench.once(subject, [1000]),
    '10,000 handlers': () => bench.once(subject, [10_000]),
  })
  // Linear growth would be 10; the rest allows for caches.
  bench.target('ten times the handlers, times the cost', time['10,000 handlers'] / time['1,000 handlers'], {
    atMost: 15,
  })
}
