import { AnswerError } from '../dialects/wiremock/errors.ts'
import { parseJsonOr } from '../engine/http/body-parser.ts'
import type { Decide } from '../engine/hub.ts'
import type { MaybePromise } from '../engine/runtime/maybe-async.ts'
import { type Outcome, respondWithJson } from '../engine/outcome.ts'
import type { IncomingRequest } from '../engine/http/request.ts'
import { isRecord } from '../match/kind.ts'
import { respondWithText } from './text-response.ts'

export const CONTROL_PATH = '/__mockloom/'

/** Keyed by method and path under `/__mockloom/`, as in `PUT preset`. */
export type ControlRoutes = Readonly<Record<string, (request: IncomingRequest) => MaybePromise<Outcome>>>

/** A mistake of the caller's, which it is told as a 400. */
export class BadControlRequest extends Error {}

export function controlRouter(routes: ControlRoutes): Decide {
  return async (request) => {
    if (!request.path.startsWith(CONTROL_PATH)) return respondWithText(308, 'Moved.', [['location', CONTROL_PATH]])
    const key = `${request.method} ${request.path.slice(CONTROL_PATH.length)}`
    const route = Object.hasOwn(routes, key) ? routes[key] : undefined
    if (!route)
      return respondWithText(
        404,
        `There is no route ${request.method} ${request.path}. The inspector is at ${CONTROL_PATH}.`,
      )
    try {
      return await route(request)
    } catch (error) {
      const status = error instanceof AnswerError ? error.status : error instanceof BadControlRequest ? 400 : 500
      return respondWithJson(status, { error: (error as Error).message })
    }
  }
}

/** The fields of a JSON body. `example` shows the caller what was expected. */
export async function readFields(request: IncomingRequest, example: string): Promise<Record<string, unknown>> {
  await request.body?.load()
  const fields = parseJsonOr(request.body?.text() ?? '', () => undefined)
  if (isRecord(fields)) return fields
  throw new BadControlRequest(`The body is no JSON object. Send it like ${example}.`)
}
