import type { StartOptions } from '../dialects/msw/worker/setup-worker.ts'
import type { Context } from '../integrations/storybook/parameters.ts'

export { applyRequestHandlers, getWorker, mswDecorator, type SetupFunction } from '../integrations/storybook/addon.ts'
export type { Context, MswParameter } from '../integrations/storybook/parameters.ts'
export type { MswApi } from './storybook/types.ts'
export { createPreviewAnnotations as default, initialize, mswLoader } from './wiring/storybook-addon.ts'

export type InitializeOptions = StartOptions
export type MswParameters = Context['parameters']
