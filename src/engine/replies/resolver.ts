import { preview } from '../../match/preview.ts'
import { type ResponseOutcome, respondWith, respondWithJson } from '../outcome.ts'
import type { RuleContext } from '../rules/rule.ts'

/** Links the argument of a resolver to its request's place in the engine. */
export const CONTEXT: unique symbol = Symbol.for('mockloom.context')

/** Nothing when user code calls a resolver by hand. */
export function contextOf(info: unknown): RuleContext | undefined {
  return (info as { [CONTEXT]?: RuleContext } | undefined)?.[CONTEXT]
}

/** The 500 that a client gets when a user's code throws. */
export function respondWithException(thrown: unknown): ResponseOutcome {
  return respondWith({ ...respondWithJson(500, describeThrown(thrown)).response, statusText: 'Unhandled Exception' })
}

function describeThrown(thrown: unknown): unknown {
  const { name, message, stack } = Object(thrown) as Partial<Error>
  if (typeof name === 'string' && typeof message === 'string') return { name, message, stack }
  try {
    return JSON.parse(JSON.stringify(thrown))
  } catch {
    return preview(thrown)
  }
}
