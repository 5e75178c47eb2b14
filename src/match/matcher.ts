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

export function isAnyMatcher(value: unknown): value is ValueMatcher | AsymmetricMatcher {
  return isValueMatcher(value) || isAsymmetricMatcher(value)
}

/** What a matcher of either protocol says of `actual`. Nothing when `expected` is no matcher. */
export function verdictOf(expected: unknown, actual: unknown): boolean | undefined {
  if (isValueMatcher(expected)) return Boolean(expected.test(actual))
  return isAsymmetricMatcher(expected) ? Boolean(expected.asymmetricMatch(actual)) : undefined
}
