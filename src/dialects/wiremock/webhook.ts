import { fromBase64 } from '../../engine/http/bytes.ts'
import { runSteps, settle, type Steps } from '../../engine/runtime/maybe-async.ts'
import { isStreamed } from '../../engine/outcome.ts'
import { realSleep } from '../../engine/runtime/real-time.ts'
import { IncomingRequest } from '../../engine/http/request.ts'
import type { RuleContext } from '../../engine/rules/rule.ts'
import { messageOf } from '../../match/message-of.ts'
import { sampleDelay } from './delays.ts'
import type { Environment } from './environment.ts'
import { blaming, MappingError } from './errors.ts'
import { withoutNulls, writeJson } from './json/value.ts'
import { parseHttpUrl } from './proxy.ts'
import { delayDistribution, headers as readHeaders } from './read-mapping.ts'
import { requestModel } from './template/request-model.ts'
import { Rendering, TextCompiler } from './texts.ts'
import type { DelayDistribution, Extension, HeaderDefinitions, ResponseDefinition } from './types.ts'

interface Webhook extends Pick<ResponseDefinition, 'headers' | 'body' | 'jsonBody' | 'base64Body'> {
  readonly method?: string
  readonly url?: unknown
  readonly delay?: unknown
}

/** The call that a mapping makes once it has answered. A failure is reported, since its client has gone. */
export function compileWebhook(
  { parameters = {} }: Extension,
  pointer: string,
  environment: Environment,
): (context: RuleContext) => Promise<void> {
  const webhook: Webhook = withoutNulls(parameters)
  if (typeof webhook.url !== 'string') throw new MappingError(pointer, 'a webhook needs a "url".')
  const texts = new TextCompiler(environment.templating !== 'off', pointer)
  const url = texts.text(webhook.url, 'url')
  const method = texts.text(webhook.method ?? 'GET', 'method')
  const headers = texts.headers(
    readHeaders(webhook.headers ?? {}, `${pointer}/headers`) as HeaderDefinitions,
    'headers',
  )
  const written = webhook.jsonBody === undefined ? webhook.body : writeJson(webhook.jsonBody)
  const body = written === undefined ? undefined : texts.text(String(written), 'body')
  const bytes = webhook.base64Body && blaming(pointer, () => fromBase64(webhook.base64Body as string))
  const delay = webhook.delay === undefined ? undefined : delayDistribution(webhook.delay, `${pointer}/delay`)

  function* call({ request, params }: RuleContext): Steps<void> {
    const rendering = new Rendering({ originalRequest: requestModel(request, params), parameters }, environment.system)
    const target = parseHttpUrl(yield* rendering.text(url))
    const sent = new IncomingRequest({
      method: yield* rendering.text(method),
      url: target,
      headers: yield* rendering.headers(headers),
      body: body === undefined ? bytes : yield* rendering.text(body),
    })
    if (delay) yield* settle(realSleep(sampleDelay(delay as DelayDistribution)))
    const response = yield* settle(environment.send(sent, target, sent.headers))
    if (isStreamed(response.body)) yield* settle(response.body.cancel())
  }

  return async (context) => {
    try {
      await runSteps(call(context))
    } catch (error) {
      environment.report(`The webhook to ${String(webhook.url)} failed: ${messageOf(error)}`)
    }
  }
}
