// Thousands of passing tests say nothing, so this prints the failures, the slowest files and the count.
import { relative } from 'node:path'
import { inspect } from 'node:util'

const SLOWEST_SHOWN = 5

export default async function* report(events) {
  const counts = { passed: 0, failed: 0, skipped: 0 }
  const output = new Map()
  const durations = new Map()
  const failedFiles = new Set()

  for await (const { type, data } of events) {
    const file = data?.file ? relative('.', data.file) : ''
    if (type === 'test:stderr' || type === 'test:stdout') output.set(file, (output.get(file) ?? '') + data.message)
    if (type !== 'test:pass' && type !== 'test:fail') continue
    if (data.nesting === 0) durations.set(file, (durations.get(file) ?? 0) + data.details.duration_ms)
    const { error } = data.details
    if (type === 'test:fail' && error?.failureType !== 'subtestsFailed') {
      counts.failed++
      failedFiles.add(file)
      yield `\nFAIL ${data.name} (${file}:${data.line ?? 1})\n${inspect(error?.cause ?? error, { depth: 5 }).slice(0, 5000)}\n`
    } else if (data.skip || data.todo) {
      counts.skipped++
      yield `SKIP ${data.name}: ${data.skip || data.todo}\n`
    } else if (type === 'test:pass' && data.details.type !== 'suite') counts.passed++
  }

  for (const file of failedFiles) if (output.has(file)) yield `\nOutput of ${file}:\n${output.get(file).slice(-3000)}\n`
  const slowest = [...durations].sort((a, b) => b[1] - a[1]).slice(0, SLOWEST_SHOWN)
  yield `Node ${process.version}. Slowest: ${slowest.map(([file, ms]) => `${file} ${(ms / 1000).toFixed(1)} s`).join(', ')}\n`
  yield `${counts.passed} passed, ${counts.failed} failed${counts.skipped > 0 ? `, ${counts.skipped} skipped` : ''}\n`
}
