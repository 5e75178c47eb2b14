import { http, reply } from 'mockloom'
import { useMocks } from 'mockloom/vitest'
import { expect } from 'vitest'

const users = http.get('/users', reply([]))
useMocks(users, { allowLoopback: false }).use(users)

expect(users).toHaveBeenRequestedWith({ body: { name: expect.any(String) } })
expect('GET /users').not.toHaveBeenRequested()
// @ts-expect-error a count is a number
expect(users).toHaveBeenRequestedTimes('2')
// @ts-expect-error there is no such part of a request
expect(users).toHaveBeenRequestedWith({ bodies: {} })
