import { createNetwork } from '../../engine/network.ts'
import { sharedByCopies } from '../../engine/runtime/shared.ts'
import { isRegExp, testRegExp } from '../../match/kind.ts'
import { createBack } from './back.ts'
import { defineScopes, readDefinitions } from './definitions.ts'
import type { Edition } from './edition.ts'
import type { InterceptorRule } from './interceptor-rule.ts'
import { Interceptor } from './interceptor.ts'
import { parseOrigin } from './origin.ts'
import type { NockPlatform } from './platform.ts'
import { CallRecorder } from './recorder.ts'
import { Registry } from './registry.ts'
import { NockScope } from './scope.ts'
import type { BackMode, InterceptorAddress, NockOf, Options } from './types.ts'

type Nock = NockOf<NockScope, Interceptor>

interface Instance {
  readonly nock: Nock
  /** What loading the entry does. */
  start(): void
}

/** The one nock of this edition in the process, whichever build asks for it, and intercepting. */
export function startNock(edition: Edition, platform: NockPlatform): unknown {
  const instance = sharedByCopies(Symbol.for(`mockloom.nock${edition.major}.1`), () =>
    createInstance(edition, platform),
  )
  instance.start()
  return instance.nock
}

function createInstance(edition: Edition, platform: NockPlatform): Instance {
  const registry = new Registry(edition, platform)
  const recorder = new CallRecorder(registry)
  const { requests, waitForRequest, toHar } = createNetwork(registry.responder)

  function scopeAt(origin: Parameters<Nock>[0], options?: Options): NockScope {
    const settled = options ?? {}
    return new NockScope(registry, parseOrigin(origin, settled), settled)
  }

  const members: Omit<Nock, 'default'> = {
    activate(): void {
      registry.activate()
      recorder.stop()
    },
    restore(): void {
      recorder.stop()
      registry.deactivate()
    },
    isActive: () => registry.isActive(),
    isDone: () => registry.scopes().every((scope) => scope.isDone()),
    pendingMocks: () => registry.scopes().flatMap((scope) => scope.pendingMocks()),
    activeMocks: () => registry.scopes().flatMap((scope) => scope.activeMocks()),
    cleanAll: () => registry.clear(),
    removeInterceptor: (target) => removeInterceptor(registry, target),
    abortPendingRequests: () => registry.abortWaits(),
    disableNetConnect(): void {
      registry.allowsHost = () => false
    },
    enableNetConnect(matcher): void {
      const expression = typeof matcher === 'string' ? new RegExp(matcher) : matcher
      if (isRegExp(expression)) registry.allowsHost = (host) => testRegExp(expression, host)
      else registry.allowsHost = typeof expression === 'function' ? expression : () => true
    },
    loadDefs: (path) => readDefinitions(registry, path),
    load: (path) => defineScopes(registry, readDefinitions(registry, path), path),
    define: (definitions) => defineScopes(registry, definitions),
    emitter: registry.emitter as NodeJS.EventEmitter,
    recorder: {
      rec: (options) => recorder.start(options),
      clear: () => recorder.clear(),
      play: () => recorder.outputs() as string[],
    },
    back: createBack(registry, recorder),
    requests,
    waitForRequest,
    toHar,
    ...(edition.major >= 15 && {
      getGetRequestBody: (request: Request) =>
        platform.streamOf((request.body as AsyncIterable<Uint8Array> | null) ?? []),
    }),
  }
  const nock = Object.assign(scopeAt, members, { default: scopeAt }) as Nock

  let hasStarted = false
  const start = (): void => {
    if (registry.isSwitchedOff() || registry.isActive() || recorder.isRecording) return
    if (hasStarted) registry.activate()
    else nock.back.setMode((platform.environment('NOCK_BACK_MODE') || 'dryrun') as BackMode)
    hasStarted = true
  }
  return { nock, start }
}

/** As in nock, the answer tells whether the origin had any interceptors, not whether one was removed. */
function removeInterceptor(registry: Registry, target: Interceptor | InterceptorAddress): boolean {
  const basePath = target instanceof Interceptor ? String(target.basePath) : basePathOf(target)
  const isTarget = ({ interceptor }: InterceptorRule): boolean =>
    target instanceof Interceptor
      ? interceptor === target
      : interceptor._key === `${target.method?.toUpperCase() ?? 'GET'} ${basePath}${target.path ?? '/'}`
  const rules = registry.liveRules().filter(({ interceptor }) => String(interceptor.basePath) === basePath)
  const rule = rules.find(isTarget)
  if (rule) registry.remove(rule)
  return rules.length > 0
}

function basePathOf({ proto = 'http', host, hostname, port }: InterceptorAddress): string {
  const name = hostname ?? host ?? 'localhost'
  return `${proto}://${/:\d+$/.test(name) ? name : `${name}:${port ?? (proto === 'https' ? 443 : 80)}`}`
}
