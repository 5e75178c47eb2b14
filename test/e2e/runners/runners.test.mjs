import assert from 'node:assert/strict'
import { spawnSync } from 'node:child_process'
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { before, describe, test } from 'node:test'
import { installHost, scratchFolder } from '../../support/packed.mjs'
import { assertCompiles } from '../../support/types.mjs'

const env = {
  ...process.env,
  NODE_TEST_CONTEXT: undefined,
  NO_COLOR: '1',
  DO_NOT_TRACK: '1',
  DENO_NO_UPDATE_CHECK: '1',
}
const runIn = (cwd, command, words) => spawnSync(command, words, { cwd, env, encoding: 'utf8', timeout: 240_000 })

// Neither host has a configuration file; these flags only ask for a report, and allow for a busy machine.
const RUNNERS = {
  jest: { words: ['node_modules/jest/bin/jest.js', '--json', '--runInBand'], tests: 27 },
  vitest: {
    words: ['node_modules/vitest/vitest.mjs', 'run', '--reporter=json', '--maxWorkers=1', '--hookTimeout=30000'],
    tests: 42,
  },
}

const EXPECTED_FAILURES = {
  'swallows a request':
    /1 request had no handler\.\n\n• GET https:\/\/api\.test\/user\n[^]*runner-cases\.cjs:\d+[^]*expected {2}"users"/,
  'does not await a request': /• GET https:\/\/api\.test\/unawaited/,
  'asks for an asset': /• GET https:\/\/api\.test\/logo\.png/,
  'asks its own page': /• GET http:\/\/localhost(:3000)?\/api\/relative/,
  'leaves uses': /expected 1 request, received 0/,
  'slips past both': /• GET https:\/\/api\.test\/nested/,
  'leaves an override': /The clean-up broke/,
  'swallows one beside another': /1 request had no handler\.\n\n• GET https:\/\/api\.test\/concurrent/,
}

for (const [name, { words, tests }] of Object.entries(RUNNERS)) {
  describe(name, () => {
    let host
    before(() => (host = installHost(`test/hosts/${name}`)))

    const run = (folder) => {
      const report = join(scratchFolder(), 'report.json')
      const { status, stderr } = runIn(host, process.execPath, [
        ...words,
        '--testTimeout=30000',
        `--outputFile=${report}`,
        `${folder}/`,
      ])
      assert.ok(existsSync(report), stderr)
      const files = JSON.parse(readFileSync(report)).testResults
      const results = files.flatMap((file) => file.assertionResults)
      const failures = results
        .filter((result) => result.status === 'failed')
        .map((result) => [result.title, result.failureMessages.join('\n')])
      return { status, results, failures, output: files.map((file) => file.message).join('') + stderr }
    }

    test('a stock project passes', () => {
      const { status, results, failures, output } = run('passing')
      assert.deepEqual(failures, [])
      assert.deepEqual([status, results.length], [0, tests], output)
    })

    test('a request that slips fails the test that made it, and no other', () => {
      const { status, results, failures } = run('failing')
      assert.deepEqual(
        [status, results.length, failures.map(([title]) => title)],
        [1, 13, Object.keys(EXPECTED_FAILURES)],
      )
      for (const [title, message] of failures) assert.match(message, EXPECTED_FAILURES[title])
    })

    test('the matchers are typed', () => assertCompiles(`test/hosts/${name}/types`))

    if (name === 'jest') {
      test('the few lines for Mocha work', () => {
        const { status, stdout } = runIn(host, process.execPath, [
          'node_modules/mocha/bin/mocha.js',
          '--timeout=30000',
          'mocha.mjs',
        ])
        assert.deepEqual([status, /1 passing/.test(stdout)], [0, true], stdout)
      })
    }
  })
}

test('fetch is mocked in Bun and in Deno', () => {
  const host = installHost('test/hosts/bun-deno')
  // Each has a package for this platform that holds the program, so no install script has to run.
  const program = (scope, file) =>
    join(host, 'node_modules', scope, readdirSync(join(host, 'node_modules', scope)).sort()[0], file)
  for (const [command, ...words] of [
    [program('@oven', 'bin/bun'), '--no-install'],
    [program('@deno', 'deno'), 'run', '-A', '--no-lock'],
  ]) {
    const { stdout, stderr, error } = runIn(host, command, [...words, 'smoke.mjs'])
    assert.equal(stdout, 'mocked\n', `${command}: ${error ?? stderr}`)
  }
})
