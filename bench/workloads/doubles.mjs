const subject = new URL('../subjects/doubles.mjs', import.meta.url)
const LIBRARIES = { mockloom: 'mockloom/doubles', 'Sinon 22': 'sinon' }

const forEachLibrary = (make) =>
  Object.fromEntries(Object.entries(LIBRARIES).map(([name, library]) => [name, make(library, name)]))

export default async (bench) => {
  const speed = await bench.compare(
    'Doubles: create a sandbox, stub a method, call it ten times, assert and restore',
    'µs',
    forEachLibrary((library) => () => bench.once(subject, [library, 'test'])),
    { close: true },
  )
  bench.target('times as fast as Sinon', speed['Sinon 22'] / speed.mockloom, { atLeast: 10 })

  const record = (library, calls) =>
    bench.once(subject, [library, 'record', calls], ['--expose-gc', '--max-old-space-size=4096'])
  // One run each: the heap's size does not vary, and Sinon's run is long.
  const million = forEachLibrary((library) => record(library, 1_000_000))
  const memory = bench.table(
    'Doubles: heap kept by a million recorded calls',
    'MiB',
    forEachLibrary((_library, name) => million[name].megabytes),
  )
  bench.target("share of Sinon's memory", memory.mockloom / memory['Sinon 22'], { atMost: 0.5 })

  const time = await bench.compare('Doubles: time to record calls', 'ms', {
    'mockloom, 250,000': () => record(LIBRARIES.mockloom, 250_000).milliseconds,
    'mockloom, 1,000,000': () => record(LIBRARIES.mockloom, 1_000_000).milliseconds,
    'Sinon 22, 1,000,000': () => million['Sinon 22'].milliseconds,
  })
  const growth = time['mockloom, 1,000,000'] / 4 / time['mockloom, 250,000']
  bench.target('cost of a call among 1,000,000 over its cost among 250,000', growth, { atMost: 2 })
}
