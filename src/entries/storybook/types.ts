import type { SetupWorker } from '../../dialects/msw/worker/setup-worker.ts'
import type { MswParameter } from '../../integrations/storybook/parameters.ts'

export type MswApi = SetupWorker

// @ts-expect-error Storybook is not installed here; where it is absent, a declaration file's augmentation is ignored.
declare module 'storybook/internal/csf' {
  interface StoryContext {
    msw: MswApi
  }
  interface Parameters {
    msw?: MswParameter
  }
}
