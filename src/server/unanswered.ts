import type { Miss } from '../engine/exchange.ts'
import type { Decide } from '../engine/hub.ts'
import { andThen } from '../engine/runtime/maybe-async.ts'
import { describeNearMisses } from '../engine/misses/report.ts'
import { type Outcome, respondWithJson } from '../engine/outcome.ts'
import { ClosedScopeError } from '../engine/responder.ts'
import type { Catalogue } from './catalogue.ts'
import { CONTROL_PATH } from './control-routes.ts'
import { respondWithText } from './text-response.ts'

/** A port has no real network behind it, so a miss is a 404, in the form that the served mocks' clients expect. */
export async function answerMiss(miss: Miss, { wireMock, files }: Catalogue): Promise<Outcome> {
  const wireMockAnswer = await wireMock.unmatched(miss)
  if (wireMockAnswer) return wireMockAnswer
  if (files.length > 0 && files.every(({ mocks }) => mocks.kind === 'json-db')) return respondWithJson(404, {})
  const { method, path, search } = miss.request
  const nearest = describeNearMisses(await miss.nearMisses())
  const paragraphs = [`No handler answers ${method} ${path}${search}`, nearest, `The inspector is at ${CONTROL_PATH}`]
  return respondWithText(404, paragraphs.filter(Boolean).join('\n\n'))
}

/** A port cannot make its client raise an error, so it says the same in a 410. */
export function explainingClosedScopes(next: Decide): Decide {
  const explain = (outcome: Outcome): Outcome =>
    outcome.type === 'fault' && outcome.error instanceof ClosedScopeError
      ? respondWithText(410, outcome.error.message)
      : outcome
  return (request) => andThen(next(request), explain)
}
