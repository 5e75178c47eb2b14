/* global afterAll, expect, test */
import { composeStories, setProjectAnnotations } from '@storybook/react'
import { getWorker } from 'mockloom/storybook'
import preview from '../.storybook/preview.js'
import * as stories from '../stories/profile.stories.js'

setProjectAnnotations(preview)
afterAll(() => getWorker().stop())
const { Data, Failure, InContext, Loading } = composeStories(stories)

test('a story brings its handlers', async () => {
  await Data.run()
  const { response } = await getWorker().waitForRequest('GET /api/user')
  expect(response.body).toEqual({ name: 'Ada' })
})

async function settledText() {
  const text = () => document.querySelector('[data-profile]')?.textContent ?? 'Loading'
  while (text() === 'Loading') await new Promise((resolve) => setTimeout(resolve, 10))
  return text()
}

test.each([
  ['Ada of Core', Data],
  ['Failed with status 500', Failure],
  ['Grace of Compilers', InContext],
])('shows "%s"', async (expected, story) => {
  await story.run()
  expect(await settledText()).toBe(expected)
})

test('the next story fails what the last one left pending', async () => {
  await Loading.load()
  const started = new Promise((resolve) => getWorker().events.once('request:start', resolve))
  const pending = fetch('/api/user').catch(() => 'failed')
  await started
  await Data.load()
  expect(await pending).toBe('failed')
  expect(await (await fetch('/api/user')).json()).toEqual({ name: 'Ada' })
})
