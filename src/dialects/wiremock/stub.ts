import { andThen } from '../../engine/runtime/maybe-async.ts'
import { type Outcome, respondWith } from '../../engine/outcome.ts'
import { attachRules, type Handler, type Rule } from '../../engine/rules/rule.ts'
import { messageOf } from '../../match/message-of.ts'
import type { Environment } from './environment.ts'
import { AnswerError, ExtensionError } from './errors.ts'
import { compileRequestPattern } from './matching/request-pattern.ts'
import { urlTextOf } from './matching/url.ts'
import { compileResponse } from './response.ts'
import type { Extension, Mapping, RequestPattern } from './types.ts'
import { compileWebhook } from './webhook.ts'

export const DEFAULT_PRIORITY = 5

/** A mapping as a handler. */
export interface Stub extends Handler {
  readonly mapping: Mapping
}

export interface StubOptions {
  readonly declaredAt?: () => string | undefined
  /** Given this, a mapping that needs Java code answers 501 in place of being refused. */
  readonly onExtension?: (error: ExtensionError) => void
}

/** The mapping behind a rule, if a mapping is what made it. */
export function mappingOf(rule: Rule | undefined): Mapping | undefined {
  return (rule?.handler as Partial<Stub> | undefined)?.mapping
}

export function compileStub(mapping: Mapping, environment: Environment, options: StubOptions = {}): Stub {
  const { request, scenarioName } = mapping
  const demands = compileRequestPattern(request, '/request', environment.origin)
  const rules: Rule[] = []
  const stub = attachRules({ mapping }, rules)
  let respond: Rule['respond']
  try {
    refuseCustomMatcher(request, '/request')
    respond = compileAnswer(mapping, environment)
  } catch (error) {
    if (!(error instanceof ExtensionError) || !options.onExtension) throw error
    options.onExtension(error)
    // Only the extension could say which requests are meant, so a custom matcher takes none.
    if ('customMatcher' in request) return stub
    respond = () => failure(new AnswerError(501, `This mapping cannot answer: ${error.problem}`))
  }
  rules.push({
    handler: stub,
    label: `${request.method ?? 'ANY'} ${urlTextOf(request) ?? '(any URL)'}`,
    name: mapping.name || undefined,
    declaredAt: options.declaredAt,
    method: demands.method,
    url: demands.url,
    conditions: demands.conditions,
    priority: (mapping.priority ?? DEFAULT_PRIORITY) - DEFAULT_PRIORITY,
    scenario:
      scenarioName === undefined
        ? undefined
        : { name: scenarioName, requires: mapping.requiredScenarioState, next: mapping.newScenarioState },
    respond,
    recover: failure,
  })
  return stub
}

export function refuseCustomMatcher(pattern: RequestPattern, pointer: string): void {
  const { customMatcher } = pattern as { customMatcher?: Extension }
  if (customMatcher) throw new ExtensionError(`${pointer}/customMatcher`, 'matcher', customMatcher.name)
}

/** What went wrong, as plain text that no browser will take for a page. */
export function failure(error: unknown): Outcome {
  return respondWith({
    status: error instanceof AnswerError ? error.status : 500,
    headers: [
      ['Content-Type', 'text/plain; charset=utf-8'],
      ['X-Content-Type-Options', 'nosniff'],
    ],
    body: messageOf(error),
  })
}

function compileAnswer(mapping: Mapping, environment: Environment): Rule['respond'] {
  const foreign = mapping.response.transformers?.find((name) => name !== 'response-template')
  if (foreign !== undefined) throw new ExtensionError('/response/transformers', 'transformer', foreign)
  if (!mapping.serveEventListeners?.length && !mapping.postServeActions?.length)
    return compileResponse(mapping, environment)
  const webhooks = (['serveEventListeners', 'postServeActions'] as const).flatMap((key) =>
    (mapping[key] ?? []).map((listener, index) => {
      if (listener.name !== 'webhook') throw new ExtensionError(`/${key}/${index}`, 'listener', listener.name)
      return compileWebhook(listener, `/${key}/${index}/parameters`, environment)
    }),
  )
  const answer = compileResponse(mapping, environment)
  return (context) => {
    for (const call of webhooks) context.onFinish(() => void call(context))
    return andThen(context.request.body?.load(), () => answer(context))
  }
}
