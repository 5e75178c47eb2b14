import assert from 'node:assert/strict'
import { test } from 'node:test'
import { fileURLToPath } from 'node:url'
import { root } from '../../../scripts/install.mjs'
import { assertPassed, runPlaywright } from '../../support/playwright.mjs'
import { freePort } from '../../support/free-port.mjs'

const cwd = fileURLToPath(new URL('suite', import.meta.url))
const { results } = await runPlaywright({ home: root, cwd, env: { PORT: await freePort() } })

for (const result of results.filter(({ title }) => !/^(FAILS|REFUSES)/.test(title))) {
  test(result.title, () => {
    assertPassed(result)
    assert.deepEqual(result.attachments, [])
  })
}

test('options that would be lost are refused', () => {
  const messageOf = (name) => results.find(({ title }) => title === `REFUSES ${name}`).errors[0]?.message
  assert.match(messageOf('lists that are not spread'), /`handlers\[0]` is an array.*`\[\.\.\.handlers]`/)
  assert.match(messageOf('a mistyped option'), /no option "verfy". Did you mean `verify`/)
})

test('a failed test gets its journal attached', () => {
  const { status, errors, attachments } = results.find(({ title }) => title.startsWith('FAILS'))
  assert.equal(status, 'failed')
  assert.match(errors[0].message, /1 request had no handler/)
  const read = (name) => Buffer.from(attachments.find((one) => one.name === name).body, 'base64').toString()
  assert.match(read('mockloom-journal'), /api\.test\/a {2}\(mocked, 200\)[^]*api\.test\/bb {2}\(unhandled\)[^]*Nearest/)
  assert.equal(JSON.parse(read('mockloom-journal.har')).log.entries[0].request.url, 'https://api.test/a')
})
