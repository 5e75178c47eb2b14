import assert from 'node:assert/strict'
import { spawnSync } from 'node:child_process'
import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { installHost } from '../../support/packed.mjs'
import { assertPassed, runPlaywright } from '../../support/playwright.mjs'
import { freePort } from '../../support/free-port.mjs'

const home = installHost('examples/next')
// The preload, with no mocks to ask, also stops `next dev` from looking up its latest version.
const SEALED = { NEXT_TELEMETRY_DISABLED: '1', MOCKLOOM_URL: '', npm_config_registry: 'https://packages.test/' }

test('the Next.js example passes with two workers against one `next start`', async () => {
  rmSync(join(home, '.next'), { recursive: true, force: true })
  const built = spawnSync(process.execPath, ['node_modules/next/dist/bin/next', 'build'], {
    cwd: home,
    env: { ...process.env, ...SEALED, NODE_OPTIONS: '--require mockloom/register' },
    encoding: 'utf8',
  })
  assert.equal(built.status, 0, built.stdout + built.stderr)
  const { results } = await runPlaywright({ home, env: { ...SEALED, PORT: await freePort() } })
  results.forEach(assertPassed)
  assert.equal(results.length, 7)
  assert.equal(new Set(results.map(({ workerIndex }) => workerIndex)).size, 2)
})

test('it passes under `next dev`, across a hot reload', async () => {
  const { results } = await runPlaywright({
    home,
    words: ['--workers=1', '--grep=hot reload|a write from'],
    env: { ...SEALED, PORT: await freePort(), NEXT_COMMAND: 'dev' },
  })
  results.forEach(assertPassed)
  assert.equal(results.length, 2)
})
