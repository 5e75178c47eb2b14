import { createWorker, type SetupWorker } from '../dialects/msw/worker/setup-worker.ts'
import { hasDocument } from '../engine/http/cookie-jar.ts'
import { builtinModule } from '../engine/runtime/platform.ts'
import type { Handler } from '../engine/rules/rule.ts'
import { workerPlatform } from './wiring/worker-platform.ts'

export type { FindWorker, SetupWorker, StartOptions } from '../dialects/msw/worker/setup-worker.ts'

/** Answers the requests of this page, its frames and its Web Workers with these handlers, from `start()` on. */
export function setupWorker(...handlers: Handler[]): SetupWorker {
  if (!hasDocument() && builtinModule('process')) {
    throw new Error(
      '[MSW] Failed to execute `setupWorker` in a non-browser environment. Use `setupServer` from mockloom/node.',
    )
  }
  return createWorker(workerPlatform, handlers)
}

export type SetupWorkerApi = SetupWorker

/** What `setupWorker` makes, as MSW's class. */
export const SetupWorkerApi = function (...handlers: Handler[]): SetupWorker {
  return setupWorker(...handlers)
} as unknown as new (...handlers: Handler[]) => SetupWorker
