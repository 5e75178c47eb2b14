import { definePreview, type StoryObj } from '@storybook/react-vite'
import { http, reply } from 'mockloom'
import { setupWorker } from 'mockloom/browser'
import addonMsw, { initialize, mswDecorator, mswLoader } from 'mockloom/storybook'
import { mswLoader as makeLoader } from 'mockloom/storybook/csf3'

const handler = http.get('/user', reply(null))
initialize({ onUnhandledRequest: 'bypass' }, [handler]).use(handler)
definePreview({ addons: [addonMsw(), addonMsw(() => setupWorker())] })

export const story: StoryObj = {
  loaders: [mswLoader, makeLoader(), makeLoader(async () => setupWorker())],
  decorators: [mswDecorator],
  parameters: { msw: { handlers: { user: handler, others: [handler], off: null } } },
  beforeEach({ msw }) {
    msw.use(handler)
    // @ts-expect-error `context.msw` has a type.
    msw.use(1)
  },
}
