import { type Content, fromBase64, toValidText } from '../../engine/bytes.ts'
import { truncateResponse } from '../../engine/faults.ts'
import { type HeaderList, withHeader } from '../../engine/headers.ts'
import { andThen, type MaybePromise, runSteps, settle, type Steps } from '../../engine/maybe-async.ts'
import { type MockResponse, type Outcome, respondWith } from '../../engine/outcome.ts'

import type { IncomingRequest } from '../../engine/request.ts'
import type { RuleContext } from '../../engine/rule.ts'
import { isBodiless } from '../../engine/status-text.ts'
import { dribble, sampleDelay, waitFor } from './delays.ts'
import type { Environment } from './environment.ts'
import { AnswerError, blaming } from './errors.ts'
import { writeJson } from './json/value.ts'
import { parseHttpUrl, proxy } from './proxy.ts'
import { requestModel } from './template/request-model.ts'
import { isTemplate, Template } from './template/template.ts'
import { headerSafe, Rendering, type Text, TextCompiler } from './texts.ts'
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
      (fixedDelayMilliseconds ?? defaults?.fixedDelay ?? 0) + sampleDelay(delayDistribution ?? defaults?.delayDistribution)
    return delay > 0 ? waitFor(context.request, delay).then(() => answer(context)) : answer(context)
  }
}

function compileReply(mapping: Mapping, environment: Environment): Answer {
  const definition = mapping.response
  const { status = 200, bodyFileName, proxyBaseUrl, chunkedDribbleDelay, transformerParameters = {} } = definition
  const templated = isTemplated(definition, environment)
  const texts = new TextCompiler(templated, '/response')
  // The length and the framing are those of the body that is sent, whatever a recording says.
  const keepsLength = mapping.request.method === 'HEAD'
  const headers = texts
    .headers(definition.headers, 'headers')
    .filter(([name]) => !/^transfer-encoding$/i.test(name) && (keepsLength || !/^content-length$/i.test(name)))
  const marks: HeaderList = [
    ['Matched-Stub-Id', mapping.id],
    ...(mapping.name ? [['Matched-Stub-Name', headerSafe(mapping.name)] as const] : []),
  ]
  const statusText = definition.statusMessage && headerSafe(definition.statusMessage)
  const inline = inlineBody(definition, texts)
  const file = bodyFileName === undefined ? undefined : texts.text(bodyFileName, 'bodyFileName')
  const target = proxyBaseUrl === undefined ? undefined : texts.text(proxyBaseUrl, 'proxyBaseUrl')
  if (typeof target === 'string') blaming('/response/proxyBaseUrl', () => parseHttpUrl(target))
  const addedHeaders = texts.headers(definition.additionalProxyRequestHeaders, 'additionalProxyRequestHeaders')
  const rendersFile = file !== undefined && templated && !transformerParameters.disableBodyFileTemplating
  const needsModel = texts.sawTemplate || rendersFile
  let lastFile: Template | undefined

  function* readBody(name: string, head: HeaderList, rendering: Rendering): Steps<Pick<MockResponse, 'headers' | 'body'>> {
    const content = yield* settle(environment.readFile(name, rendersFile))
    if (content === undefined)
      throw new AnswerError(500, `The body file ${JSON.stringify(name)} is not in __files. Add it, or mend bodyFileName.`)
    if (typeof content === 'object' && 'open' in content)
      return { headers: withHeader(head, 'content-length', String(content.size)), body: content.open() }
    // A file without tags, or one that is not text, goes out byte for byte.
    const text = rendersFile ? toValidText(content) : undefined
    if (text === undefined || !isTemplate(text)) return { headers: head, body: content }
    if (lastFile?.text !== text) lastFile = new Template(text)
    return { headers: head, body: yield* rendering.text(lastFile) }
  }

  function* build(rendering: Rendering, request?: IncomingRequest): Steps<MockResponse> {
    const given = yield* rendering.headers(headers)
    if (target !== undefined && request) {
      const order = {
        baseUrl: yield* rendering.text(target),
        prefixToRemove: definition.proxyUrlPrefixToRemove,
        addedHeaders: yield* rendering.headers(addedHeaders),
        removedHeaders: definition.removeProxyRequestHeaders,
        responseHeaders: given,
      }
      return yield* settle(proxy(request, order, environment))
    }
    const head = { status, statusText, headers: [...given, ...marks] }
    if (isBodiless(status)) return { ...head, body: null }
    if (file !== undefined) return { ...head, ...(yield* readBody(yield* rendering.text(file), head.headers, rendering)) }
    return { ...head, body: inline instanceof Template ? yield* rendering.text(inline) : inline }
  }

  function* reply({ request, params }: RuleContext): Steps<Outcome> {
    if (needsModel && request.body) yield* settle(request.body.load())
    const model = needsModel ? { request: requestModel(request, params), parameters: transformerParameters } : {}
    const response = yield* build(new Rendering(model, environment.system), request)
    return respondWith(chunkedDribbleDelay ? yield* settle(dribble(response, chunkedDribbleDelay)) : response)
  }

  if (needsModel || file !== undefined || target !== undefined || chunkedDribbleDelay)
    return (context) => runSteps(reply(context))
  let fixed: MaybePromise<Outcome> | undefined
  return () => (fixed ??= andThen(runSteps(build(new Rendering({}, environment.system))), respondWith))
}

function inlineBody({ body, jsonBody, base64Body }: ResponseDefinition, texts: TextCompiler): Text | Content | null {
  if (body !== undefined) return texts.text(body, 'body')
  if (jsonBody !== undefined) return texts.text(writeJson(jsonBody), 'jsonBody')
  return base64Body === undefined ? null : blaming('/response/base64Body', () => fromBase64(base64Body))
}
