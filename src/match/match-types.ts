/* eslint-disable @typescript-eslint/no-explicit-any -- A custom test may declare the type that it expects. */

export interface Matcher {
  /** How the matcher reads in a failure. */
  message: string
  test(value: unknown): boolean
  /** Matches what both match. */
  and(other: unknown): Matcher
  /** Matches what either matches. */
  or(other: unknown): Matcher
  toString(): string
}

export interface ArrayMatcher extends Matcher {
  deepEquals(expected: readonly unknown[]): Matcher
  startsWith(expected: readonly unknown[]): Matcher
  endsWith(expected: readonly unknown[]): Matcher
  contains(expected: readonly unknown[]): Matcher
}

export interface MapMatcher extends Matcher {
  deepEquals(expected: ReadonlyMap<unknown, unknown>): Matcher
  contains(expected: ReadonlyMap<unknown, unknown>): Matcher
}

export interface SetMatcher extends Matcher {
  deepEquals(expected: ReadonlySet<unknown>): Matcher
  contains(expected: ReadonlySet<unknown>): Matcher
}

export interface Match {
  /** Matches the values that `test` accepts. `message` names it in a failure. */
  (test: (value: any) => unknown, message?: string): Matcher
  /**
   * A number matches by `==`, a string as a substring, a RegExp by its test, and an object by the
   * keys that it lists. Anything else matches by deep equality.
   */
  (expected: unknown): Matcher
  any: Matcher
  /** Neither `null` nor `undefined`. */
  defined: Matcher
  truthy: Matcher
  falsy: Matcher
  bool: Matcher
  number: Matcher
  string: Matcher
  object: Matcher
  func: Matcher
  regexp: Matcher
  date: Matcher
  symbol: Matcher
  array: ArrayMatcher
  map: MapMatcher
  set: SetMatcher
  /** This very value, by `===`. */
  same(expected: unknown): Matcher
  /** One of these values, by `===`. */
  in(allowed: readonly unknown[]): Matcher
  /** A type by its lower-case name, such as `null`, `array` or `error`. */
  typeOf(type: string): Matcher
  instanceOf(type: unknown): Matcher
  has(property: string, expected?: unknown): Matcher
  hasOwn(property: string, expected?: unknown): Matcher
  /** A property by its path, such as `user.roles[0]`. */
  hasNested(path: string, expected?: unknown): Matcher
  /** Text that parses as JSON to a value deeply equal to `expected`. */
  json(expected: unknown): Matcher
  /** A collection or object whose every value matches. */
  every(matcher: Matcher | { asymmetricMatch(value: unknown): boolean }): Matcher
  /** A collection or object with at least one value that matches. */
  some(matcher: Matcher | { asymmetricMatch(value: unknown): boolean }): Matcher
  isMatcher(value: unknown): value is Matcher
}
