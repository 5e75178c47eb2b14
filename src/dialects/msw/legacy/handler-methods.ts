/* eslint-disable @typescript-eslint/no-explicit-any -- the signatures are MSW 1's */
import type { IncomingRequest } from '../../../engine/http/request.ts'
import { attachRules, type Rule, rulesOf } from '../../../engine/rules/rule.ts'
import { LEGACY } from '../generation.ts'
import type { RequestHandler } from '../request-handler.ts'
import { ResolverRunner } from '../resolver-runner.ts'
import type { ResponseResolutionContext } from '../types.ts'
import { MockedRequest } from './mocked-request.ts'
import { failRequest } from './resolver.ts'
import { type MockedResponse, response } from './response.ts'
import type { Skipping } from './skipping.ts'

export interface LegacyExecutionResult<Req = MockedRequest> {
  handler: RequestHandler
  parsedResult: any
  request: Req
  response?: MockedResponse
}

/** A handler as MSW 1 calls it. */
interface LegacyHandler {
  shouldSkip: boolean
  isUsed: boolean
  resolver(req: MockedRequest, res: typeof response, context: object): unknown
  parse(request: MockedRequest, context?: ResponseResolutionContext): unknown
  predicate(request: MockedRequest, parsedResult: unknown, context?: ResponseResolutionContext): boolean
  getPublicRequest?(request: MockedRequest, parsedResult: unknown): MockedRequest
  run(request: MockedRequest, context?: ResponseResolutionContext): Promise<LegacyExecutionResult | null>
}

const OVERRIDABLE = ['parse', 'predicate', 'getPublicRequest', 'run'] as const

/** MSW 1's methods take its request where the later ones take `{ request }`. */
export function isMockedRequest(value: object): value is MockedRequest {
  return 'passthrough' in value
}

/** MSW 1's `test` and `run` for one handler, in terms of its own `parse`, `predicate` and `getPublicRequest`. */
export class LegacyMethods {
  readonly #owner: RequestHandler
  readonly #handler: LegacyHandler
  readonly #skipping: Skipping
  /** The resolver's `ctx`. */
  readonly #context: object
  #generator: Iterator<unknown> | undefined
  #lastAnswer: unknown

  constructor(handler: RequestHandler, skipping: Skipping, context: object) {
    this.#owner = handler
    this.#handler = handler as unknown as LegacyHandler
    this.#skipping = skipping
    this.#context = context
    skipping.attachTo(handler)
  }

  test(request: MockedRequest, context?: ResponseResolutionContext): boolean {
    return this.#handler.predicate(request, this.#handler.parse(request, context), context)
  }

  async run(request: MockedRequest, context?: ResponseResolutionContext): Promise<LegacyExecutionResult<any> | null> {
    const match = this.#handler.shouldSkip ? undefined : this.#match(request, context)
    if (!match) return null
    let answer = this.#generator ?? (await this.#handler.resolver(match.request, response, this.#context))
    if (typeof (answer as Partial<Iterator<unknown>> | undefined)?.next === 'function') {
      this.#generator = answer as Iterator<unknown>
      answer = this.#lastAnswer = (await this.#generator.next().value) ?? this.#lastAnswer
    }
    return { handler: this.#owner, ...match, response: (answer ?? null) as MockedResponse }
  }

  /** Where a subclass has replaced a method of `native`, has the engine ask the methods, with MSW 1's arguments. */
  deferToOverrides(native: object): void {
    const handler = this.#handler
    const isReplaced = (name: (typeof OVERRIDABLE)[number]): boolean =>
      handler[name] !== (native as LegacyHandler)[name]
    Object.defineProperty(handler, LEGACY, { value: true })
    for (const own of rulesOf(this.#owner)) Object.assign(own, { replacesUntilReset: true })
    if ('predicate' in native && !OVERRIDABLE.some(isReplaced)) return

    const answers = new WeakMap<IncomingRequest, () => unknown>()
    const test = async (incoming: IncomingRequest): Promise<boolean> => {
      const request = new MockedRequest(incoming)
      if (isReplaced('run')) {
        const result = await handler.run(request)
        if (result) answers.set(incoming, () => result.response)
      } else {
        const match = this.#match(request)
        if (match) answers.set(incoming, () => handler.resolver(match.request, response, this.#context))
      }
      return answers.has(incoming)
    }
    const runner = new ResolverRunner(this.#skipping.interpret, (used) => (handler.isUsed = used))
    const rule: Rule = {
      ...(rulesOf(this.#owner)[0] as Rule),
      method: undefined,
      url: undefined,
      key: undefined,
      conditions: [this.#skipping.condition, { needsBody: true, test }],
      respond: (context) => runner.answer(rule, context, () => answers.get(context.request)?.()),
      recover: failRequest,
      restore: this.#skipping.restore,
    }
    attachRules(this.#owner, [rule])
  }

  #match(
    request: MockedRequest,
    context?: ResponseResolutionContext,
  ): { parsedResult: unknown; request: MockedRequest } | undefined {
    const parsedResult = this.#handler.parse(request, context)
    if (!this.#handler.predicate(request, parsedResult, context)) return undefined
    return { parsedResult, request: this.#handler.getPublicRequest?.(request, parsedResult) ?? request }
  }
}
