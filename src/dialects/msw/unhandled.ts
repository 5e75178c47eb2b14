import type { Miss } from '../../engine/exchange.ts'
import { isResponse, outcomeOf } from '../../engine/http/fetch-response.ts'
import { andThen, isPromise, type MaybePromise } from '../../engine/runtime/maybe-async.ts'
import { failWith, type Outcome, PASSTHROUGH } from '../../engine/outcome.ts'
import { web } from '../../engine/runtime/platform.ts'
import type { IncomingRequest } from '../../engine/http/request.ts'
import { respondWithException } from '../../engine/replies/resolver.ts'
import { preview } from '../../match/preview.ts'
import { looksLikeAsset } from './assets.ts'
import { failAs } from './client-view.ts'
import { type Generation, generationOf, requestForCallback } from './generation.ts'
import { describeRefusal, describeUnhandled, withNearMisses } from './unhandled-message.ts'

export interface UnhandledRequestPrint {
  warning: () => void
  /** Prints the error, and fails the request. */
  error: () => void
}

export type UnhandledRequestCallback = (request: Request, print: UnhandledRequestPrint) => unknown

/** `'block'` is `'error'` with no exceptions: it stops asset-like URLs, and requests whose resolver returned nothing. */
export type UnhandledFrameStrategy = 'bypass' | 'warn' | 'error' | 'block'
export type UnhandledRequestStrategy = UnhandledFrameStrategy | UnhandledRequestCallback

interface FrameMethods {
  passthrough(): void
  /** Answers a request with a 500, and fails a connection. */
  errorWith(reason?: unknown): void
  getUnhandledMessage(): Promise<string>
}

export type UnhandledFrame = FrameMethods &
  (
    | { protocol: 'http'; data: { id: string; request: Request }; respondWith(response?: Response): void }
    | { protocol: 'ws'; data: { connection: { client: { id: string; url: URL } } } }
  )

export type UnhandledFrameHandle =
  | UnhandledFrameStrategy
  | ((args: { frame: UnhandledFrame; defaults: { warn: () => void; error: () => void } }) => unknown)

export interface UnhandledOptions {
  /** What happens to a request that no handler answers. The default is `'warn'`. */
  onUnhandledRequest?: UnhandledRequestStrategy
  /** The same under MSW 3's name, with MSW 3's callback. It wins if both are given. */
  onUnhandledFrame?: UnhandledFrameHandle
}

/** Says that an unhandled request may go out without a word, whatever the strategy. */
export type Excuse = (request: IncomingRequest) => boolean

/** `handleRequest` has no journal in which to excuse one. */
type UnhandledRequest = Omit<Miss, 'excuse'>
type Verdict = MaybePromise<Outcome | undefined>

/** `answerThrow` decides what becomes of a throw in a user's callback. */
export function missPolicy(
  options: UnhandledOptions & { compat?: 'msw3' },
  excuses?: Excuse,
  answerThrow: (thrown: unknown) => Outcome = respondWithThrown,
): (miss: UnhandledRequest) => Verdict {
  const { onUnhandledFrame, onUnhandledRequest } = options
  const option = onUnhandledFrame === undefined ? 'onUnhandledRequest' : 'onUnhandledFrame'
  const strategy = onUnhandledFrame ?? onUnhandledRequest ?? 'warn'
  if (typeof strategy !== 'function' && !['bypass', 'warn', 'error', 'block'].includes(strategy)) {
    throw new TypeError(
      `[mockloom] \`${option}\` has the unknown strategy ${preview(strategy)}. ` +
        "Give 'bypass', 'warn', 'error', 'block' or a function.",
    )
  }
  const isMsw3 = options.compat === 'msw3' || onUnhandledFrame !== undefined

  return (miss): Verdict => {
    const { request } = miss
    if (excuses?.(request)) return PASSTHROUGH
    const report = new Report(miss, option, isMsw3)
    if (strategy === 'block') return report.refuse(strategy)
    const isAsset = request.protocol === 'http' && looksLikeAsset(request)
    // What a page loads by itself is no concern of `verify()`; an asset-like URL that code fetched is.
    const unremarked = isAsset && request.description.settings?.destination ? PASSTHROUGH : undefined
    if (strategy === 'bypass' || (isAsset && (miss.declinedBy || typeof strategy === 'string'))) return unremarked
    // MSW lets a request out when its resolver returns nothing, and suites pass requests through that way.
    if (strategy === 'warn' || miss.declinedBy) return report.print('warn')
    if (strategy === 'error') return report.refuse(strategy)
    return andThen(consult(report, strategy, answerThrow), (outcome) => outcome ?? unremarked)
  }
}

/** The words about one miss. They wait for its body only if that is still on its way. */
class Report {
  readonly miss: UnhandledRequest
  readonly option: keyof UnhandledOptions
  readonly #isMsw3: boolean
  #generation: Generation | undefined
  #nearMisses: ReturnType<Miss['nearMisses']> | undefined

  constructor(miss: UnhandledRequest, option: keyof UnhandledOptions, isMsw3: boolean) {
    this.miss = miss
    this.option = option
    this.#isMsw3 = isMsw3
  }

  get generation(): Generation {
    return (this.#generation ??= generationOf(this.miss.scope))
  }

  print(level: 'warn' | 'error'): MaybePromise<undefined> {
    const label = level === 'warn' ? 'Warning' : 'Error'
    const opening = (): string => `[MSW] ${label}: ${describeUnhandled(this.miss.request, this.generation === 'msw1')}`
    return andThen(this.#explain(opening), (text) => void console[level](text))
  }

  refuse(strategy: string): MaybePromise<Outcome> {
    const { request } = this.miss
    const explained = andThen(this.print('error'), () =>
      this.#explain(() => describeRefusal(request, strategy, this.option)),
    )
    return andThen(explained, (message) => {
      const error = Object.assign(new Error(message), { name: 'InternalError', code: 'MOCKLOOM_UNHANDLED' })
      if (this.#isMsw3) return failAs('msw3', request, error)
      return this.generation === 'msw1' ? failAs('msw1', request, error) : failWith(error)
    })
  }

  #explain(opening: () => string): MaybePromise<string> {
    return andThen((this.#nearMisses ??= this.miss.nearMisses()), (misses) => withNearMisses(opening(), misses))
  }
}

function respondWithThrown(thrown: unknown): Outcome {
  return isResponse(thrown) ? outcomeOf(thrown) : respondWithException(thrown)
}

function consult(report: Report, callback: unknown, answerThrow: (thrown: unknown) => Outcome): Verdict {
  const { request } = report.miss
  const verdicts: Verdict[] = []
  const printer = (level: 'warn' | 'error') => (): void => void verdicts.push(report.print(level))
  const parameters =
    report.option === 'onUnhandledFrame'
      ? [
          {
            frame: frameOf(request, (verdict) => void verdicts.push(verdict)),
            defaults: { warn: printer('warn'), error: printer('error') },
          },
        ]
      : [
          requestForCallback(request, report.generation),
          { warning: printer('warn'), error: () => void verdicts.push(report.refuse('error')) },
        ]
  const firstObjection = (): Verdict =>
    verdicts.reduce(
      (earlier, later) => andThen(earlier, (outcome) => andThen(later, (next) => outcome ?? next)),
      undefined,
    )
  const recover = (thrown: unknown): Verdict =>
    andThen(firstObjection(), (outcome) => {
      if (outcome || request.protocol === 'websocket') return outcome ?? failWith(thrown)
      return report.generation === 'msw1' ? failAs('msw1', request, thrown) : answerThrow(thrown)
    })
  try {
    const result = (callback as (...given: unknown[]) => unknown)(...parameters)
    return isPromise(result) ? Promise.resolve(result).then(firstObjection, recover) : firstObjection()
  } catch (error) {
    return recover(error)
  }
}

function frameOf(request: IncomingRequest, decide: (verdict: Verdict) => void): UnhandledFrame {
  const { id } = request
  const methods: FrameMethods = {
    passthrough: () => decide(PASSTHROUGH),
    errorWith: (reason) => decide(request.protocol === 'http' ? respondWithThrown(reason) : failWith(reason)),
    getUnhandledMessage: async () => {
      await request.body?.load()
      return describeUnhandled(request, false)
    },
  }
  const respondWith = (response?: Response): void => decide(response && outcomeOf(response))
  return request.protocol === 'http'
    ? { ...methods, respondWith, protocol: 'http', data: { id, request: request.toRequest() } }
    : { ...methods, protocol: 'ws', data: { connection: { client: { id, url: new web.URL(request.url) } } } }
}
