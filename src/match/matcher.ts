/** Registered, so that matchers made by one copy of the package work in another. */
export const MATCHER: unique symbol = Symbol.for('mockloom.matcher')

/** What every `match.*` value offers to the code that compares with it. */
export interface ValueMatcher {
  test(actual: unknown): boolean
  toString(): string
}

/** The protocol of Jest's and Vitest's `expect.any(...)` and its kin. */
export interface AsymmetricMatcher {
  asymmetricMatch(actual: unknown): boolean
  toAsymmetricMatcher?(): string
}

export function isValueMatcher(value: unknown): value is ValueMatcher {
  return typeof value === 'object' && value !== null && MATCHER in value
}

export function isAsymmetricMatcher(value: unknown): value is AsymmetricMatcher {
  return typeof (value as Partial<AsymmetricMatcher> | null | undefined)?.asymmetricMatch === 'function'
}
