import assert from 'node:assert/strict'
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { toolPath } from '../../scripts/tools.mjs'
import { CHROMIUM_FLAGS } from './chromium.mjs'
import { scratchFolder } from './packed.mjs'

/**
 * Runs Playwright's runner, as installed in `home`, on the project in `cwd`. Its configuration finds the browser
 * in `LAUNCH_OPTIONS`. Gives the output, and each test's result with its title.
 */
export async function runPlaywright({ home, cwd = home, words = [], env = {} }) {
  const scratch = scratchFolder()
  const reportFile = join(scratch, 'report.json')
  const cli = join(home, 'node_modules/@playwright/test/cli.js')
  const child = spawn(
    process.execPath,
    [cli, 'test', '--reporter=list,json', `--output=${scratch}/results`, ...words],
    {
      cwd,
      env: {
        ...process.env,
        ...env,
        FORCE_COLOR: '0',
        PLAYWRIGHT_JSON_OUTPUT_NAME: reportFile,
        LAUNCH_OPTIONS: JSON.stringify({ executablePath: toolPath('chromium'), args: CHROMIUM_FLAGS }),
      },
    },
  )
  const [stdout, stderr] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'close')])
  const output = stdout + stderr
  const report = JSON.parse(readFileSync(reportFile, 'utf8'))
  assert.deepEqual(report.errors, [], output)
  const specsOf = ({ specs = [], suites = [] }) => [...specs, ...suites.flatMap(specsOf)]
  const results = specsOf(report).flatMap(({ title, tests }) =>
    tests.map(({ results: [result] }) => ({ title, ...result })),
  )
  return { output, results }
}

export function assertPassed({ title, status, errors }) {
  assert.equal(status, 'passed', `${title}\n${errors.map(({ message }) => message).join('\n')}`)
}
