const subject = new URL('../subjects/forwarding.mjs', import.meta.url)

export default async function measure(bench) {
  for (const [client, name] of Object.entries({ fetch: 'fetch', http: 'http.get' })) {
    const { forwarded, plain } = await bench.compare(
      `${name} to another process, one at a time`,
      'µs',
      {
        forwarded: () => bench.once(subject, ['forwarded', client]),
        plain: () => bench.once(subject, ['plain', client]),
      },
      { close: client === 'http' },
    )
    bench.target('times the cost of a plain loopback request', forwarded / plain, { atMost: 2 })
  }
}
