const subject = new URL('../subjects/start-up.mjs', import.meta.url)
const RUNS = 5
const TOOLS = { mockloom: 'mockloom', 'bare Response': 'bare', 'nock 14': 'nock14', 'MSW 2': 'msw2', 'MSW 3': 'msw3' }
const STATES = { cold: 'in a new process', loaded: "with Node's Fetch classes loaded" }

export default async function measure(bench) {
  for (const [state, words] of Object.entries(STATES)) {
    const run = (tool) => () => bench.median(Array.from({ length: RUNS }, () => bench.once(subject, [tool, state])))
    const subjects = Object.fromEntries(Object.entries(TOOLS).map(([label, tool]) => [label, run(tool)]))
    const figures = await bench.compare(`import, listen, first request, ${words}`, 'ms', subjects)
    bench.target('times as fast as MSW 2', figures['MSW 2'] / figures.mockloom, { atLeast: 8 })
  }
}
