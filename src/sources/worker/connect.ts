import type { Undo } from '../../engine/runtime/patch.ts'
import { realSleep } from '../../engine/runtime/real-time.ts'
import { callWorker } from './call-worker.ts'
import { LOCK_PREFIX, PROTOCOL } from './protocol.ts'
import { COPY_ADVICE, findScriptProblem, scriptError } from './script-problems.ts'

/** After this long without an answer we look for a reason. */
const PATIENCE_MS = 1500
const GIVE_UP_MS = 15_000

interface WorkerOptions {
  readonly serviceWorker?: { readonly url?: string; readonly options?: RegistrationOptions }
  readonly findWorker?: (scriptUrl: string, mockServiceWorkerUrl: string) => boolean
}

/** Why this page can have no Service Worker, where that shows at once. */
export function workerObstacle(): string | undefined {
  if (globalThis.isSecureContext === false) return 'the page is not on https or localhost'
  try {
    const supported = navigator.serviceWorker && navigator.locks && /^https?:/.test(location.href) && document
    return supported ? undefined : 'there are none here'
  } catch {
    return 'the frame is sandboxed'
  }
}

/**
 * Registers the worker and has it send this page's requests to `workerSource`. Gives a reason if the browser
 * refuses workers altogether, and throws if the fault is the script's.
 */
export async function connectWorker(
  settings: WorkerOptions,
): Promise<{ registration: ServiceWorkerRegistration; disconnect: Undo } | string> {
  const { serviceWorker: { url: given = '/mockServiceWorker.js', options } = {}, findWorker } = settings
  const container = navigator.serviceWorker
  const url = new URL(given, document.baseURI).href
  const isWanted = (registration: ServiceWorkerRegistration): boolean =>
    findWorker?.(newestOf(registration)?.scriptURL ?? '', url) ?? true
  let registration = findWorker && (await container.getRegistrations()).find(isWanted)
  const scope = registration?.scope ?? new URL(options?.scope ?? './', options?.scope ? document.baseURI : url).href
  if (!url.startsWith(`${location.origin}/`))
    throw scriptError(url, `must be on the page's origin, ${location.origin}.`)
  if (!location.href.startsWith(scope)) {
    throw scriptError(url, `has the scope ${scope}, and this page is out of it. Serve the script from a higher folder.`)
  }

  try {
    // `register` would wait behind an update that the browser has put off.
    const installed = await container.getRegistration(scope)
    if (installed?.scope === scope && newestOf(installed)?.scriptURL === url) registration ??= installed
    // A tool that blocks workers may make `register` give nothing.
    registration ??= await container.register(url, options)
    if (!registration) return 'they are blocked'
    if (!registration.installing) await refresh(registration)
  } catch (error) {
    const problem = await findScriptProblem(url, scope)
    if (problem) throw scriptError(url, problem, error)
    if (!registration?.active) {
      if ((error as Error).name !== 'TypeError') return `the browser refused it (${String(error)})`
      throw scriptError(url, `did not load or run (${String(error)}). ${COPY_ADVICE} for a fresh copy.`, error)
    }
  }
  if (!isWanted(registration))
    throw scriptError(url, 'is refused by `findWorker`, as is every other. Check that function.')

  const worker = await activeWorker(registration, url)
  // A newer script may take over at any moment, and the calls to this one are then lost.
  const isReplaced = (): boolean => worker.state === 'redundant'
  const replaced = until(worker, 'statechange', isReplaced)
  const clientId = await Promise.race([greet(worker, scope), replaced])
  if (!clientId) return connectWorker(settings)
  const unlock = await holdLock(`${LOCK_PREFIX} ${clientId} ${Math.random()}`)
  const stalled = realSleep(GIVE_UP_MS).then(() => 'did not take control of this page. Reload the page.')
  const problem = await Promise.race([comeUnderControl(worker, scope), stalled, replaced])
  if (problem || isReplaced()) {
    unlock()
    if (problem) throw scriptError(url, problem)
    return connectWorker(settings)
  }

  const onTakeover = (): void => void (container.controller && greet(container.controller, scope).catch(console.error))
  const onLoad = ({ target }: Event): void => claimFrame(target as HTMLIFrameElement, scope)
  container.addEventListener('controllerchange', onTakeover)
  document.addEventListener('load', onLoad, true)
  return {
    registration,
    disconnect(): void {
      container.removeEventListener('controllerchange', onTakeover)
      document.removeEventListener('load', onLoad, true)
      unlock()
    },
  }
}

/**
 * `register` alone keeps an installed script, such as MSW's, whatever the server has now. Browsers put an update
 * off for a second or two after a page loads, so it is waited for only if the installed script will not do.
 */
async function refresh(registration: ServiceWorkerRegistration): Promise<void> {
  const { active, scope } = registration
  const updated: Promise<unknown> = registration.update()
  const willDo = active && callWorker(active, 'hello').then(({ protocol }) => protocol === PROTOCOL || updated)
  await Promise.race([updated, willDo ?? updated])
  updated.catch(async () => {
    const url = active?.scriptURL ?? ''
    const problem = await findScriptProblem(url, scope)
    if (problem) console.error(scriptError(url, problem))
  })
}

function newestOf(registration: ServiceWorkerRegistration): ServiceWorker | null {
  return registration.installing ?? registration.waiting ?? registration.active
}

async function activeWorker(registration: ServiceWorkerRegistration, url: string): Promise<ServiceWorker> {
  const newest = newestOf(registration)
  const older = registration.active
  if (newest) {
    const settled = until(newest, 'statechange', () => newest.state === 'activated' || newest.state === 'redundant')
    // Another tab's open request holds a new worker back, and the older one will do if it is ours.
    const willDo = (worker: ServiceWorker): Promise<unknown> =>
      realSleep(PATIENCE_MS).then(() => callWorker(worker, 'hello'))
    await Promise.race(older && older !== newest ? [settled, willDo(older)] : [settled])
  }
  if (registration.active) return registration.active
  throw scriptError(url, 'failed to install. Look for its error in the console.')
}

/** Checks that the worker speaks our protocol, and gives this page's client id. */
async function greet(worker: ServiceWorker, scope: string): Promise<string> {
  const url = worker.scriptURL
  const answer = callWorker(worker, 'hello')
  let greeting = await Promise.race([answer, realSleep(PATIENCE_MS)])
  const problem = greeting ? undefined : await findScriptProblem(url, scope)
  if (problem) throw scriptError(url, problem)
  greeting ??= await Promise.race([answer, realSleep(GIVE_UP_MS)])
  if (!greeting) {
    throw scriptError(
      url,
      `does not answer. ${COPY_ADVICE}, and \`importScripts\` that file if this worker is your own.`,
    )
  }
  if (greeting.protocol === PROTOCOL) return greeting.clientId
  throw scriptError(
    url,
    `speaks protocol version ${greeting.protocol}, and this package speaks ${PROTOCOL}. ${COPY_ADVICE} to replace it.`,
  )
}

/** Gives the problem, if there is one. */
async function comeUnderControl(worker: ServiceWorker, scope: string): Promise<string | void> {
  const container = navigator.serviceWorker
  await callWorker(worker, 'start')
  const nearest = await container.getRegistration()
  if (nearest && nearest.scope !== scope) {
    return (
      `cannot control this page, which is in the narrower scope of ${newestOf(nearest)?.scriptURL}. ` +
      'Unregister that worker, or `importScripts` this one in it and give its address as `serviceWorker.url`.'
    )
  }
  return until(container, 'controllerchange', () => container.controller?.scriptURL === worker.scriptURL)
}

/** A frame escapes the worker if it was on its way during `start()`, and in Firefox always after a hard reload. */
function claimFrame({ contentDocument: frame }: HTMLIFrameElement, scope: string): void {
  const { controller } = navigator.serviceWorker
  const theirs = frame?.URL.startsWith(scope) && frame.defaultView?.navigator.serviceWorker
  if (!controller || !theirs || theirs.controller) return
  const warn = (): void =>
    console.warn('[mockloom] The frame %s loaded around the worker, and is mocked only from now on.', frame?.URL)
  theirs.addEventListener('controllerchange', warn, { once: true })
  void callWorker(controller, 'start')
}

function holdLock(name: string): Promise<Undo> {
  return new Promise((resolve, reject) => {
    navigator.locks.request(name, () => new Promise<void>(resolve)).catch(reject)
  })
}

async function until(target: EventTarget, event: string, holds: () => boolean): Promise<void> {
  while (!holds()) await new Promise((resolve) => target.addEventListener(event, resolve, { once: true }))
}
