import { http, reply } from 'mockloom'
import { useMocks } from 'mockloom/vitest'
import { expect, test } from 'vitest'

const addUser = http.post('https://api.test/users', reply({ id: 1 }, { status: 201 }))
const network = useMocks(addUser)

test('adds a user', async () => {
  await fetch('https://api.test/users', { method: 'POST', body: JSON.stringify({ name: 'Ada' }) })

  expect(addUser).toHaveBeenRequestedWith({ body: { name: 'Ada' } })
})

test('meets an outage', async () => {
  network.use(http.post('https://api.test/users', reply(null, { status: 503 })))

  expect((await fetch('https://api.test/users', { method: 'POST' })).status).toBe(503)
})
