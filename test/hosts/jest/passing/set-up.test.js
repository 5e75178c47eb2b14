const { http, reply } = require('mockloom')
const { useMocks } = require('mockloom/jest')

const users = http.get('https://api.test/users', reply([{ name: 'Ada' }]))
const network = useMocks(users)

test('lists the users', async () => {
  const response = await fetch('https://api.test/users?page=2')

  expect(await response.json()).toEqual([{ name: 'Ada' }])
  expect(users).toHaveBeenRequestedWith({ query: { page: 2 } })
  expect(network).toHaveBeenRequestedTimes(1)
})
