import { parseJsonOr } from '../../../engine/http/body-parser.ts'
import { toText } from '../../../engine/http/bytes.ts'
import { Exchange } from '../../../engine/exchange.ts'
import { type HeaderList, headerValues, withHeader } from '../../../engine/http/headers.ts'
import { runSteps } from '../../../engine/runtime/maybe-async.ts'
import { type MockResponse, type Outcome, PASSTHROUGH, respondWithJson } from '../../../engine/outcome.ts'
import { IncomingRequest } from '../../../engine/http/request.ts'
import { RequestBody } from '../../../engine/http/request-body.ts'
import { Resolution, runFinishers } from '../../../engine/resolution.ts'
import type { RuleContext } from '../../../engine/rules/rule.ts'
import { assignPayload } from './operation.ts'
import type { Payload } from './payload.ts'

const MAX_OPERATIONS = 1000

/** Asks the handlers about each operation as if it had come alone, and joins the results. */
export async function answerBatch(batch: readonly Payload[], context: RuleContext): Promise<Outcome | undefined> {
  // The handler that took the batch is about to be asked for its own operation.
  context.release()
  if (batch.length > MAX_OPERATIONS) {
    const message = `[mockloom] The batch has ${batch.length} operations. Send at most ${MAX_OPERATIONS} at a time.`
    return respondWithJson(413, { errors: [{ message }] })
  }
  const resolutions = batch.map(
    (payload) => new Resolution(requestFor(payload, context.request), context.scope, context.settings),
  )
  for (const resolution of resolutions) context.onFinish(() => runFinishers(resolution.finishers ?? []))
  const outcomes = await Promise.all(resolutions.map(async (resolution) => runSteps(resolution.steps())))

  const unanswered = resolutions[outcomes.indexOf(undefined)]
  if (unanswered) return 'onMiss' in context.settings ? reportMiss(unanswered) : undefined
  const responses: MockResponse[] = []
  for (const outcome of outcomes) {
    // One request cannot both fail or go out, and be answered.
    if (outcome?.type !== 'response' || outcome.broken) return outcome
    responses.push(outcome.response)
  }
  const cookies = responses.flatMap(({ headers }) => headerValues(headers, 'set-cookie'))
  const results = await Promise.all(responses.map(resultOf))
  return respondWithJson(
    200,
    results,
    cookies.map((cookie) => ['set-cookie', cookie]),
  )
}

function requestFor(payload: Payload, whole: IncomingRequest): IncomingRequest {
  const headers: HeaderList = withHeader(
    withHeader(whole.headers, 'content-length', undefined),
    'content-type',
    'application/json',
  )
  const request = new IncomingRequest({ ...whole.description, url: whole.url, headers, body: JSON.stringify(payload) })
  assignPayload(request, payload)
  return request
}

/** The operation gets a journal entry, a warning and near misses of its own, and decides the batch's fate. */
async function reportMiss({ request, scope, settings, setbacks }: Resolution): Promise<Outcome> {
  const exchange = new Exchange(request, scope, settings)
  exchange.setbacks = setbacks
  return exchange.conclude((await runSteps(exchange.miss())) ?? PASSTHROUGH)
}

async function resultOf({ status, body }: MockResponse): Promise<unknown> {
  const text = toText(await new RequestBody(body ?? '').load())
  return parseJsonOr(text, () => ({ errors: [{ message: text || `Status ${status}` }] }))
}
