import { createWorker, type SetupWorker, type StartOptions } from '../../dialects/msw/worker/setup-worker.ts'
import { builtinModule, pageUrl } from '../../engine/runtime/platform.ts'
import type { Handler } from '../../engine/rules/rule.ts'
import {
  isPrepared,
  isStorybooksOwn,
  prepareStory,
  type SetupFunction,
  startStage,
} from '../../integrations/storybook/addon.ts'
import { type Context, handlersOf } from '../../integrations/storybook/parameters.ts'
import { workerPlatform } from './worker-platform.ts'

export type Loader = (context: Context) => Promise<Record<string, never>>

export interface PreviewAnnotations {
  beforeEach(context: Context): Promise<void>
}

/** Starts the worker that answers every story. Under a test runner it patches `fetch`, XHR and WebSocket instead. */
export function initialize(
  options: StartOptions = {},
  initialHandlers: readonly Handler[] = [],
): SetupWorker & { readonly close: () => void } {
  const worker = createWorker(
    { ...workerPlatform, excuses: isStorybooksOwn },
    handlersOf(initialHandlers, 'initialHandlers'),
  )
  const inNode = builtinModule('process') !== undefined
  // Beside the preview, so that a Storybook which is published under a path finds it.
  const url = pageUrl()?.includes('/iframe.html') ? './mockServiceWorker.js' : undefined
  const serviceWorker = { url, ...options.serviceWorker }
  startStage(worker, { quiet: inNode, ...options, serviceWorker })
  // Under a test runner the add-on that this stands in for gives a server, which suites close.
  return Object.assign(worker, { close: () => void (worker.readyState && worker.stop()) })
}

const startQuietly = (): unknown => initialize({ quiet: true })

/** Given a story's context it is the loader; given a set-up function, or nothing, it makes one. */
export function mswLoader(setup?: SetupFunction): Loader
export function mswLoader(context: Context): ReturnType<Loader>
export function mswLoader(given?: SetupFunction | Context): Loader | ReturnType<Loader> {
  const load: Loader = async (context) => {
    await prepareStory(context, startQuietly, typeof given === 'function' ? given : undefined)
    return {}
  }
  return typeof given === 'object' ? load(given) : load
}

export function createPreviewAnnotations(setup?: SetupFunction): PreviewAnnotations {
  return {
    async beforeEach(context): Promise<void> {
      if (!isPrepared(context)) await prepareStory(context, startQuietly, setup)
    },
  }
}
