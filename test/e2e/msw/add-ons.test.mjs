import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { test } from 'node:test'
import { installHost } from '../../support/packed.mjs'
import { assertCompiles } from '../../support/types.mjs'

test('openapi-msw compiles and runs with the package under the alias msw', () => {
  const host = installHost('test/hosts/openapi-msw', ['msw'])
  assertCompiles('test/hosts/openapi-msw')
  assert.equal(execFileSync(process.execPath, ['dist/shop.js'], { cwd: host, encoding: 'utf8' }), '5 requests\n')
})
