import { defineConfig } from '@playwright/test'
import { http, reply } from 'mockloom'
import { expect, type MockOptions, test } from 'mockloom/playwright'

const handlers = [http.get('/a', reply('a')), http.get('/b', reply('b'))]

defineConfig<MockOptions>({ use: { handlers, networkOptions: { onUnhandledRequest: 'warn', verify: true } } })
test.use({ handlers })
test.use({ handlers: [handlers, { scope: 'test' }] })
// @ts-expect-error There is no such strategy.
test.use({ networkOptions: { onUnhandledRequest: 'ignore' } })

test.extend<{ user: string }>({ user: 'ada' })('types', async ({ page, context, network, user }) => {
  network.use(http.get('/me', reply(user)))
  await network.attach(context)
  await fetch('/', { headers: network.headers })
  await expect(page).toHaveTitle('App')
  expect('GET /me').toHaveBeenRequestedTimes(1)
  expect(network).not.toHaveBeenRequestedWith({ query: { page: '1' } })
  // @ts-expect-error A count is a number.
  expect(network).toHaveBeenRequestedTimes('1')
})
