// `npm run bench` runs every workload; `npm run bench -- fetch` runs those whose file name has the word.
// A workload's default export is `async (bench) => {}`. docs/performance.md has the method.
import { spawnSync } from 'node:child_process'
import { readdirSync, rmSync, symlinkSync } from 'node:fs'
import { cpus } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { build, install, linkPackage, root } from '../scripts/install.mjs'
import { installNodeMajors, nodePath } from '../scripts/node-majors.mjs'
import { figureIn } from './timing.mjs'

const rounds = Number(process.env.BENCH_ROUNDS ?? 3)
/** A subject that hangs is named, and does not hold up the run for ever. */
const SUBJECT_TIMEOUT_MS = 180_000

for (const folder of ['.', 'test']) install(folder)
installNodeMajors()
linkPackage('test')
// The peers are the tests' own.
rmSync(join(root, 'bench/node_modules'), { force: true })
symlinkSync('../test/node_modules', join(root, 'bench/node_modules'), 'junction')
build({ types: false })

const median = (values) => [...values].sort((a, b) => a - b)[values.length >> 1]
const format = (value) =>
  value.toLocaleString('en-US', {
    maximumSignificantDigits: value < 1000 ? 3 : 6,
    maximumFractionDigits: value < 1000 ? 2 : 0,
    roundingPriority: 'lessPrecision',
  })

const bench = {
  node: nodePath(24),
  rounds,
  median,

  /** Runs a subject's script in a process of its own, and gives the figure that it reports. */
  once(script, parameters = [], nodeFlags = []) {
    const command = [...nodeFlags, fileURLToPath(script), ...parameters.map(String)]
    const options = { encoding: 'utf8', timeout: SUBJECT_TIMEOUT_MS, killSignal: 'SIGKILL' }
    const { status, stdout, stderr, error } = spawnSync(bench.node, command, options)
    // Node can lock up as it exits (nodejs/node#54918). A figure that was reported before that still stands.
    const figure = status === 0 || error?.code === 'ETIMEDOUT' ? figureIn(stdout) : undefined
    if (figure === undefined) throw new Error(`${command.join(' ')} failed:\n${stdout}${stderr}`, { cause: error })
    return figure
  },

  /**
   * Prints and gives each subject's median. Subjects take turns, so that a slow spell hits them alike.
   * A ratio that lies within the machine's noise of its target is `close`, and gets three times the rounds.
   */
  async compare(title, unit, subjects, { close = false } = {}) {
    const samples = Object.fromEntries(Object.keys(subjects).map((name) => [name, []]))
    for (let round = 0; round < (close ? rounds * 3 : rounds); round++) {
      for (const [name, measure] of Object.entries(subjects)) samples[name].push(await measure())
    }
    return bench.table(
      title,
      unit,
      Object.fromEntries(Object.entries(samples).map(([name, all]) => [name, median(all)])),
    )
  },

  table(title, unit, figures) {
    console.log(`\n${title}`)
    for (const [name, value] of Object.entries(figures))
      console.log(`  ${name.padEnd(34)}${format(value).padStart(10)} ${unit}`)
    return figures
  },

  target(label, value, { atLeast = -Infinity, atMost = Infinity }) {
    const bound = atMost === Infinity ? `at least ${atLeast}` : `at most ${atMost}`
    console.log(`  ${value >= atLeast && value <= atMost ? 'met   ' : 'MISSED'}  ${label}: ${format(value)} (${bound})`)
  },
}

const words = process.argv.slice(2)
console.log(
  `${cpus().length} × ${cpus()[0].model}, Node ${spawnSync(bench.node, ['-v'], { encoding: 'utf8' }).stdout.trim()}, median of ${rounds}`,
)
for (const file of readdirSync(join(root, 'bench/workloads')).sort()) {
  if (words.length > 0 && !words.some((word) => file.includes(word))) continue
  const { default: workload } = await import(`./workloads/${file}`)
  await workload(bench)
}
