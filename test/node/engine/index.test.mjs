import assert from 'node:assert/strict'
import { test } from 'node:test'
import { http, reply } from 'mockloom'
import { listening } from '../../support/servers.mjs'

test('the first handler in order answers, wherever the index files it', async (t) => {
  listening(t, [
    http.get('*/users/me', reply('any origin')),
    http.get(/^https:\/\/api\.test\/users\/\d+$/, reply('expression')),
    http.get('https://api.test/users/:id', reply('parameter')),
    http.get('/users/ada', reply('never')),
  ])
  const ask = async (id) => (await fetch(`https://api.test/users/${id}`)).text()
  assert.deepEqual([await ask('me'), await ask(7), await ask('ada')], ['any origin', 'expression', 'parameter'])
})
