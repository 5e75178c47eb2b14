import { expect as importedExpect } from '@jest/globals'
import { http, reply } from 'mockloom'
import { useMocks } from 'mockloom/jest'

const users = http.get('/users', reply([]))
useMocks(users, { allowLoopback: false }).use(users)

expect(users).toHaveBeenRequestedWith({ body: { name: expect.any(String) } })
importedExpect('GET /users').not.toHaveBeenRequestedTimes(2)
// @ts-expect-error a count is a number
expect(users).toHaveBeenRequestedTimes('2')
// @ts-expect-error there is no such part of a request
importedExpect(users).toHaveBeenRequestedWith({ bodies: {} })
