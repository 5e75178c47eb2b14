const subject = new URL('../subjects/memory.mjs', import.meta.url)

export default function measure(bench) {
  for (const client of ['fetch', 'https']) {
    const run = (workload) => bench.once(subject, [workload, client], ['--expose-gc'])
    const { early, late } = run('heap')
    const [download, upload] = [run('download'), run('upload')]
    bench.table(`memory, ${client}`, 'MiB', {
      'heap after 10,000 requests': early,
      'heap after 100,000 requests': late,
      'extra for a 1 GiB download': download,
      'extra for a 1 GiB upload': upload,
    })
    bench.target('growth of the heap, MiB', late - early, { atMost: 1 })
    bench.target('extra for 1 GiB either way, MiB', Math.max(download, upload), { atMost: 150 })
  }
}
