import type { RuleContext } from './rule.ts'

/** Links the argument of a resolver to its request's place in the engine. */
export const CONTEXT: unique symbol = Symbol.for('mockloom.context')

/** Nothing when user code calls a resolver by hand. */
export function contextOf(info: unknown): RuleContext | undefined {
  return (info as { [CONTEXT]?: RuleContext } | undefined)?.[CONTEXT]
}
