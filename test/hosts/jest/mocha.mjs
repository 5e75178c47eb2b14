import assert from 'node:assert/strict'
import { after, afterEach, before, it } from 'mocha'
import { http, reply } from 'mockloom'
import { setupServer } from 'mockloom/node'

const network = setupServer(http.get('https://api.test/users', reply([])))

before(() => network.listen({ onUnhandledRequest: 'block' }))
afterEach(() => {
  try {
    network.verify()
  } finally {
    network.resetHandlers()
  }
})
after(() => network.close())

it('lists the users', async () => {
  assert.deepEqual(await (await fetch('https://api.test/users')).json(), [])
})
