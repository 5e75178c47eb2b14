import type { AxiosAdapter, AxiosClient } from '../../engine/transport/axios.ts'
import { captureSite } from '../../engine/rules/declaration-site.ts'
import type { Miss } from '../../engine/exchange.ts'
import type { Decide } from '../../engine/hub.ts'
import { andThen, type MaybePromise } from '../../engine/runtime/maybe-async.ts'
import { createNetwork } from '../../engine/network.ts'
import { type FaultKind, type Outcome, PASSTHROUGH } from '../../engine/outcome.ts'
import type { Handler } from '../../engine/rules/rule.ts'
import { Responder } from '../../engine/responder.ts'
import { Scope } from '../../engine/scope.ts'
import { isRegExp } from '../../match/kind.ts'
import { capitalize } from '../../match/names.ts'
import { preview } from '../../match/preview.ts'
import { type ConfigReader, configReaderFor } from './config-reader.ts'
import { isSameMatcher } from './matching.ts'
import { type Answer, answerOf, delayed, notFoundError, replyWith } from './replies.ts'
import { Stub, type StubDefinition } from './stub.ts'
import type { ConfigMatcher, History, MockAdapterOptions, RequestHandler, UrlMatcher, Verb } from './types.ts'

const VERBS_WITHOUT_BODY = ['get', 'delete', 'head', 'options'] as const
const VERBS: readonly Verb[] = [...VERBS_WITHOUT_BODY, 'post', 'put', 'patch', 'list', 'link', 'unlink']

/** The mock of one axios instance. The entry gives it its source. */
export class AxiosMock {
  readonly history: History = [] as unknown as History
  readonly axiosInstance: AxiosClient
  readonly originalAdapter: unknown
  delayResponse: number | undefined
  onNoMatch: MockAdapterOptions['onNoMatch']
  readonly #scope = new Scope()
  readonly #configOf: ConfigReader
  /** The stubs that a later one may replace, by their URL. */
  readonly #lasting = new Map<string, Stub[]>()
  readonly #adapter: AxiosAdapter
  #restored = false

  static {
    for (const verb of [...VERBS, 'any']) {
      const name = `on${capitalize(verb)}`
      const takesBody = verb !== 'any' && !(VERBS_WITHOUT_BODY as readonly string[]).includes(verb)
      const method = verb === 'any' ? undefined : verb.toUpperCase()
      function on(this: AxiosMock, url?: UrlMatcher, second?: object, third?: object): RequestHandler<AxiosMock> {
        if (url != null && typeof url !== 'string' && !isRegExp(url)) {
          throw new TypeError(`[mockloom] The URL given to ${name} is ${preview(url)}. Give text or a RegExp.`)
        }
        const matcher = checkMatcher(name, takesBody ? { ...third, data: second } : { ...second })
        return this.#handlerFor({ method, url: url ?? undefined, matcher, declaredAt: captureSite(on) })
      }
      Object.defineProperty(this.prototype, name, { value: on, writable: true, configurable: true })
    }
  }

  constructor(
    createAdapter: (client: AxiosClient, decide: Decide) => AxiosAdapter,
    client: AxiosClient | undefined,
    { delayResponse, onNoMatch }: MockAdapterOptions = {},
  ) {
    if (!client?.defaults) throw new Error('Please provide an instance of axios to mock')
    if (onNoMatch && onNoMatch !== 'passthrough' && onNoMatch !== 'throwException') {
      throw new TypeError(`[mockloom] \`onNoMatch\` is ${preview(onNoMatch)}. Give 'passthrough' or 'throwException'.`)
    }
    this.axiosInstance = client
    this.originalAdapter = client.defaults.adapter
    this.delayResponse = delayResponse
    this.onNoMatch = onNoMatch
    for (const verb of VERBS) Object.defineProperty(this.history, verb, { value: [], writable: true })
    const responder = new Responder(this.#scope, { cookieJar: false, onMiss: (miss) => this.#answerMiss(miss) })
    const { requests, waitForRequest, verify, toHar } = createNetwork(responder)
    Object.assign(this, { requests, waitForRequest, verify, toHar })
    this.#configOf = configReaderFor(client.defaults)
    this.#adapter = createAdapter(client, (request) => {
      const config = this.#configOf(request)
      this.history.push(config)
      if (VERBS.includes(config.method as Verb)) this.history[config.method as Verb].push(config)
      return responder.decide(request)
    })
    client.defaults.adapter = this.#adapter
  }

  adapter(): AxiosAdapter {
    return this.#adapter
  }

  toHandlers(): Handler[] {
    return this.#scope.handlers()
  }

  reset(): void {
    this.resetHandlers()
    this.resetHistory()
  }

  resetHandlers(): void {
    this.#scope.reset()
    this.#lasting.clear()
  }

  resetHistory(): void {
    this.#scope.journal.clear()
    this.history.length = 0
    for (const verb of VERBS) this.history[verb] = []
  }

  restore(): void {
    if (!this.#restored) this.axiosInstance.defaults.adapter = this.originalAdapter
    this.#restored = true
  }

  #handlerFor(target: Omit<StubDefinition, 'once' | 'answer'>): RequestHandler<this> {
    let ownDelay: number | undefined
    const add = (once: boolean, answer: Answer): this => {
      const delay = ownDelay
      this.#add({
        ...target,
        once,
        answer: (config) => andThen(answer(config), (outcome) => delayed(outcome, delay ?? this.delayResponse)),
      })
      return this
    }
    const fault = (once: boolean, kind: FaultKind) => (): this => add(once, () => ({ type: 'fault', kind }))
    const handler: RequestHandler<this> = {
      withDelayInMs(delay) {
        ownDelay = delay
        return handler
      },
      reply: (status, data, headers) => add(false, answerOf(status, data, headers)),
      replyOnce: (status, data, headers) => add(true, answerOf(status, data, headers)),
      passThrough: () => add(false, () => PASSTHROUGH),
      abortRequest: fault(false, 'empty'),
      abortRequestOnce: fault(true, 'empty'),
      networkError: fault(false, 'reset'),
      networkErrorOnce: fault(true, 'reset'),
      timeout: fault(false, 'hang'),
      timeoutOnce: fault(true, 'hang'),
    }
    return handler
  }

  #add(definition: StubDefinition): void {
    const { method, url, matcher, once } = definition
    const address = `${typeof url} ${String(url)}`
    const rivals = this.#lasting.get(address) ?? []
    const twin = rivals.findLast(
      (stub) =>
        method !== undefined && (stub.method ?? method) === method && isSameMatcher(stub.definition.matcher, matcher),
    )
    if (twin && !once) {
      twin.definition = definition
      return
    }
    const stub = new Stub(definition, this.#configOf)
    if (!once) this.#lasting.set(address, [...rivals, stub])
    this.#scope.overrides.append([stub.handler])
  }

  #answerMiss(miss: Miss): MaybePromise<Outcome> {
    if (this.onNoMatch === 'passthrough') return PASSTHROUGH
    return this.onNoMatch === 'throwException'
      ? notFoundError(miss, this.#configOf(miss.request))
      : delayed(replyWith(404), this.delayResponse)
  }
}

function checkMatcher(caller: string, given: ConfigMatcher): ConfigMatcher {
  const unknown = Object.keys(given).find((key) => !/^(params|headers|data)$/.test(key))
  if (unknown === undefined) return { params: given.params, headers: given.headers, data: given.data as unknown }
  throw new Error(
    `Invalid config property ${JSON.stringify(unknown)} provided to ${caller}. Config: ${JSON.stringify(given)}`,
  )
}
