import { type Content, fromBase64, toValidText } from '../../engine/http/bytes.ts'
import { truncateResponse } from '../../engine/replies/faults.ts'
import { withHeader } from '../../engine/http/headers.ts'
import { type MaybePromise, runSteps, settle, type Steps } from '../../engine/runtime/maybe-async.ts'
import { type MockResponse, type Outcome, respondWith, type ResponseHead } from '../../engine/outcome.ts'

import type { IncomingRequest } from '../../engine/http/request.ts'
import type { RuleContext } from '../../engine/rules/rule.ts'
import { isBodiless } from '../../engine/http/status-text.ts'
import { dribble, sampleDelay, waitFor } from './delays.ts'
import type { Environment } from './environment.ts'
import { AnswerError, blaming } from './errors.ts'
import { writeJson } from './json/value.ts'
import { parseHttpUrl, proxy } from './proxy.ts'
import { requestModel } from './template/request-model.ts'
import { isTemplate, Template } from './template/template.ts'
import { headerSafe, type HeaderTexts, Rendering, type Text, TextCompiler } from './texts.ts'
import type { Mapping, ResponseDefinition } from './types.ts'

type Answer = (context: RuleContext) => MaybePromise<Outcome>

const FAULTS: Record<string, () => Outcome> = {
  CONNECTION_RESET_BY_PEER: () => ({ type: 'fault', kind: 'reset' }),
  EMPTY_RESPONSE: () => ({ type: 'fault', kind: 'empty' }),
  RANDOM_DATA_THEN_CLOSE: () => ({ type: 'fault', kind: 'garbage' }),
  MALFORMED_RESPONSE_CHUNK: () => ({
    type: 'response',
    broken: true,
    response: truncateResponse({ status: 200, headers: [], body: 'malformed chunk' }, 15),
  }),
}

export function isTemplated({ transformers }: ResponseDefinition, { templating }: Environment): boolean {
  return templating === 'global' || (templating === 'local' && transformers?.includes('response-template') === true)
}

export function compileResponse(mapping: Mapping, environment: Environment): Answer {
  const { fault, fixedDelayMilliseconds, delayDistribution } = mapping.response
  const answer = (fault === undefined ? undefined : FAULTS[fault]) ?? compileReply(mapping, environment)
  return (context) => {
    const defaults = environment.defaultDelays?.()
    const delay =
      (fixedDelayMilliseconds ?? defaults?.fixedDelay ?? 0) +
      sampleDelay(delayDistribution ?? defaults?.delayDistribution)
    return delay > 0 ? waitFor(context.request, delay).then(() => answer(context)) : answer(context)
  }
}

function compileReply(mapping: Mapping, environment: Environment): Answer {
  const { response } = mapping
  // Most mappings of a large folder are never asked, so a reply that has no mistake left to find is built when it is.
  const mayBeRefused =
    isTemplated(response, environment) || (response.proxyBaseUrl ?? response.base64Body) !== undefined
  let reply = mayBeRefused || !environment.ownsMappings ? new Reply(mapping, environment) : undefined
  let fixed: MaybePromise<Outcome> | undefined
  return (context) => {
    if (fixed) return fixed
    reply ??= new Reply(mapping, environment)
    const outcome = runSteps(reply.answer(context))
    return reply.varies ? outcome : (fixed = outcome)
  }
}

/** A response definition, checked and ready to be filled in. */
class Reply {
  /** Whether two requests can get different answers. */
  readonly varies: boolean
  readonly #mapping: Mapping
  readonly #environment: Environment
  readonly #headers: HeaderTexts
  readonly #inline: Text | Content | null
  readonly #fileName: Text | undefined
  readonly #target: Text | undefined
  readonly #proxyHeaders: HeaderTexts
  readonly #rendersFile: boolean
  readonly #needsModel: boolean
  #lastFile: Template | undefined

  constructor(mapping: Mapping, environment: Environment) {
    const { response } = mapping
    const { bodyFileName, proxyBaseUrl } = response
    const templated = isTemplated(response, environment)
    const texts = new TextCompiler(templated, '/response')
    // The length and the framing are those of the body that is sent, whatever a recording says.
    const framing = mapping.request.method === 'HEAD' ? /^transfer-encoding$/i : /^(transfer-encoding|content-length)$/i
    const target = proxyBaseUrl === undefined ? undefined : texts.text(proxyBaseUrl, 'proxyBaseUrl')
    if (typeof target === 'string') blaming('/response/proxyBaseUrl', () => parseHttpUrl(target))
    this.#mapping = mapping
    this.#environment = environment
    this.#headers = texts.headers(response.headers, 'headers').filter(([name]) => !framing.test(name))
    this.#inline = inlineBody(response, texts)
    this.#fileName = bodyFileName === undefined ? undefined : texts.text(bodyFileName, 'bodyFileName')
    this.#target = target
    this.#proxyHeaders = texts.headers(response.additionalProxyRequestHeaders, 'additionalProxyRequestHeaders')
    this.#rendersFile =
      bodyFileName !== undefined && templated && !response.transformerParameters?.disableBodyFileTemplating
    this.#needsModel = texts.sawTemplate || this.#rendersFile
    this.varies = this.#needsModel || (bodyFileName ?? target ?? response.chunkedDribbleDelay) !== undefined
  }

  *answer({ request, params }: RuleContext): Steps<Outcome> {
    const { chunkedDribbleDelay, transformerParameters: parameters = {} } = this.#mapping.response
    if (this.#needsModel && request.body) yield* settle(request.body.load())
    const model = this.#needsModel ? { request: requestModel(request, params), parameters } : {}
    const rendering = new Rendering(model, this.#environment.system)
    const response = yield* this.#target === undefined
      ? this.#own(rendering)
      : this.#proxied(request, this.#target, rendering)
    return respondWith(chunkedDribbleDelay ? yield* settle(dribble(response, chunkedDribbleDelay)) : response)
  }

  *#proxied(request: IncomingRequest, target: Text, rendering: Rendering): Steps<MockResponse> {
    const { proxyUrlPrefixToRemove, removeProxyRequestHeaders } = this.#mapping.response
    const order = {
      baseUrl: yield* rendering.text(target),
      prefixToRemove: proxyUrlPrefixToRemove,
      addedHeaders: yield* rendering.headers(this.#proxyHeaders),
      removedHeaders: removeProxyRequestHeaders,
      responseHeaders: yield* rendering.headers(this.#headers),
    }
    return yield* settle(proxy(request, order, this.#environment))
  }

  *#own(rendering: Rendering): Steps<MockResponse> {
    const { id, name, response } = this.#mapping
    const { status = 200, statusMessage } = response
    const headers = [...(yield* rendering.headers(this.#headers)), ['Matched-Stub-Id', id] as const]
    if (name) headers.push(['Matched-Stub-Name', headerSafe(name)])
    const head = { status, statusText: statusMessage && headerSafe(statusMessage), headers }
    if (isBodiless(status)) return { ...head, body: null }
    if (this.#fileName !== undefined)
      return yield* this.#withFile(head, yield* rendering.text(this.#fileName), rendering)
    return { ...head, body: this.#inline instanceof Template ? yield* rendering.text(this.#inline) : this.#inline }
  }

  *#withFile(head: ResponseHead, name: string, rendering: Rendering): Steps<MockResponse> {
    const content = yield* settle(this.#environment.readFile(name, this.#rendersFile))
    if (content === undefined)
      throw new AnswerError(
        500,
        `The body file ${JSON.stringify(name)} is not in __files. Add it, or mend bodyFileName.`,
      )
    if (typeof content === 'object' && 'open' in content)
      return {
        ...head,
        headers: withHeader(head.headers, 'content-length', String(content.size)),
        body: content.open(),
      }
    // A file without tags, or one that is not text, goes out byte for byte.
    const text = this.#rendersFile ? toValidText(content) : undefined
    if (text === undefined || !isTemplate(text)) return { ...head, body: content }
    if (this.#lastFile?.text !== text) this.#lastFile = new Template(text)
    return { ...head, body: yield* rendering.text(this.#lastFile) }
  }
}

function inlineBody({ body, jsonBody, base64Body }: ResponseDefinition, texts: TextCompiler): Text | Content | null {
  if (body !== undefined) return texts.text(body, 'body')
  if (jsonBody !== undefined) return texts.text(writeJson(jsonBody), 'jsonBody')
  return base64Body === undefined ? null : blaming('/response/base64Body', () => fromBase64(base64Body))
}
