type Same<Left, Right> = (<T>() => T extends Left ? 1 : 2) extends <T>() => T extends Right ? 1 : 2 ? true : false

/** `expectType<string>()(value)` compiles only if the value's type is exactly that. */
export declare function expectType<Wanted>(): <Given>(
  value: Given,
  ...mismatch: Same<Wanted, Given> extends true ? [] : [wanted: Wanted, given: Given]
) => void
