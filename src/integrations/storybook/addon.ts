import type { SetupWorker, StartOptions } from '../../dialects/msw/worker/setup-worker.ts'
import type { IncomingRequest } from '../../engine/http/request.ts'
import { sharedByCopies } from '../../engine/runtime/shared.ts'
import type { Handler } from '../../engine/rules/rule.ts'
import { isPageOrigin } from '../../engine/url/origin.ts'
import { type Context, handlersOf, type MswParameter } from './parameters.ts'
import { Stage } from './stage.ts'

/** Makes a worker, starts it and gives it. */
export type SetupFunction = () => SetupWorker | Promise<SetupWorker>

/** What Storybook and its bundlers fetch from their own server. */
const OWN_PATH =
  /\/(index|project|stories)\.json$|\/(iframe\.html|__webpack_hmr|storybook-server-channel)$|\.hot-update\.|\/(sb-[\w-]+|node_modules|\.storybook|@[\w-]+)\/|\/virtual:|\.(mdx|[cm]?[jt]sx?|vue|svelte)$/

interface Session {
  stage?: Stage
  /** Settles when the stage's worker has started. */
  ready?: Promise<unknown>
  /** The set-up that made the stage, so that it runs once. */
  setup?: SetupFunction
}

/** A preview file, a story and a test may each get a copy of this module, and they must mean one worker. */
function session(): Session {
  return sharedByCopies<Session>(Symbol.for('mockloom.storybook.1'), () => ({}))
}

export function startStage(worker: SetupWorker, options: StartOptions): void {
  const current = session()
  if (current.stage?.worker.readyState) void current.stage.worker.stop()
  current.stage = new Stage(worker)
  current.ready = worker.start(options)
  // The next story's loader shows the failure; a decorator cannot wait, so the console has it too.
  current.ready.catch(console.error)
}

export function isStorybooksOwn({ origin, path, protocol, query }: IncomingRequest): boolean {
  return isPageOrigin(origin) && (OWN_PATH.test(path) || (protocol === 'websocket' && query.has('token')))
}

function currentStage(): Stage {
  const { stage } = session()
  if (stage) return stage
  throw new Error('[mockloom] There is no worker yet. Call `initialize()` in .storybook/preview.')
}

export function getWorker(): SetupWorker {
  return currentStage().worker
}

/** Replaces the last story's handlers with these. */
export function applyRequestHandlers(parameter: MswParameter | undefined): void {
  const handlers: Handler[] = handlersOf(parameter)
  currentStage().enter({ parameters: { msw: handlers } })
}

/** Puts a story's handlers in place as it renders. Unlike `mswLoader`, it cannot wait for its turn on a Docs page. */
export function mswDecorator<Story extends (...parameters: never[]) => unknown>(
  story: Story,
  context: Context,
): ReturnType<Story> {
  if (!isPrepared(context)) lend(context, currentStage().enter(context))
  return story() as ReturnType<Story>
}

/** Gets all ready for a story: the worker, its handlers and `context.msw`. `fallback` serves if nothing else has. */
export async function prepareStory(context: Context, fallback: () => unknown, setup?: SetupFunction): Promise<void> {
  const current = session()
  if (setup && !current.setup) {
    current.setup = setup
    current.ready = (async () => (current.stage = new Stage(await setup())))()
  }
  if (!current.ready) fallback()
  await current.ready
  if (context.abortSignal?.aborted) return
  const stage = currentStage()
  lend(context, stage.enter(context))
  await stage.waitForTurn(context)
}

export function isPrepared(context: Context): boolean {
  return 'msw' in context
}

function lend(context: Context, msw: SetupWorker): void {
  Object.assign(context, { msw })
}
