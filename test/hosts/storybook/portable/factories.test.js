/* global expect, test */
// A framework's package gives it its public name, and loads more than Jest can.
import { __definePreview as definePreview } from '@storybook/react'
import { http, reply, setupWorker } from 'mockloom'
import addonMsw from 'mockloom/storybook'
import { Profile } from '../stories/profile.js'

test("add-on 3's form: a set-up function, and handlers in beforeEach", async () => {
  const worker = setupWorker(http.get('/api/team', reply({ name: 'Core' })))
  let setups = 0
  const preview = definePreview({
    addons: [
      addonMsw(async () => {
        setups++
        await worker.start({ quiet: true, onUnhandledRequest: 'block' })
        return worker
      }),
    ],
  })
  const meta = preview.meta({ component: Profile })
  for (const name of ['Ada', 'Grace']) {
    await meta.story({ beforeEach: ({ msw }) => msw.use(http.get('/api/user', reply({ name }))) }).run()
    await worker.waitForRequest('GET /api/team', { timeout: 30_000 })
    expect(worker.requests().map(({ response }) => response.body.name)).toEqual([name, 'Core'])
  }
  expect(setups).toBe(1)
  await worker.stop()
})
