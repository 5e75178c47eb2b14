import { type ResponseOutcome, respondWith, respondWithJson } from './outcome.ts'
import type { RuleContext } from './rule.ts'

/** Links the argument of a resolver to its request's place in the engine. */
export const CONTEXT: unique symbol = Symbol.for('mockloom.context')

/** Nothing when user code calls a resolver by hand. */
export function contextOf(info: unknown): RuleContext | undefined {
  return (info as { [CONTEXT]?: RuleContext } | undefined)?.[CONTEXT]
}

/** The 500 that a client gets when a user's code throws. */
export function respondWithException(error: unknown): ResponseOutcome {
  const { name, message, stack } =
    typeof error === 'object' && error !== null ? (error as Error) : new Error(String(error))
  return respondWith({ ...respondWithJson(500, { name, message, stack }).response, statusText: 'Unhandled Exception' })
}
