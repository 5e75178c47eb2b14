/* eslint-disable @typescript-eslint/no-explicit-any -- Suites written against Sinon's types rely on `any` here. */
import type { Matcher } from '../../match/match-types.ts'

export type AnyMatcher = Pick<Matcher, 'and' | 'or' | 'test'>

/** Stands for any value: a `match.*`, or an asymmetric matcher of Jest or Vitest. */
type Wildcard = AnyMatcher | { asymmetricMatch(value: unknown): boolean }

export type PartialArguments<T> = {
  [K in keyof T]?: Wildcard | (T[K] extends object ? PartialArguments<T[K]> : T[K])
}

export type ExactArguments<T> = {
  [K in keyof T]: Wildcard | (T[K] extends object ? ExactArguments<T[K]> : T[K])
}

/** `Disposable` where the compiler knows `Symbol.dispose`, and no demand where it does not. */
export type Restores = SymbolConstructor extends { readonly dispose: infer Key extends symbol }
  ? Record<Key, () => void>
  : object

/** The questions that a spy and a single call both answer. A spy says yes when any of its calls does. */
interface CallChecks<Args extends readonly any[], Result> {
  calledOn(thisValue: any): boolean
  /** The call began with these arguments, compared deeply. */
  calledWith(...args: PartialArguments<Args>): boolean
  calledWithExactly(...args: ExactArguments<Args>): boolean
  /** Like `calledWith`, with each argument wrapped in `match(…)`. */
  calledWithMatch(...args: PartialArguments<Args>): boolean
  calledWithNew(): boolean
  returned(value: Result | Wildcard): boolean
  /** It threw: anything, an error of this name, or this very value. */
  threw(nameOrError?: any): boolean
}

/** Calls back a function that was received as an argument. */
interface CallbackRunners<Returned> {
  callArg(position: number): Returned
  callArgOn(position: number, thisValue: any, ...args: any[]): Returned
  callArgWith(position: number, ...args: any[]): Returned
  callArgOnWith(position: number, thisValue: any, ...args: any[]): Returned
  throwArg(position: number): never
  yield(...args: any[]): Returned
  invokeCallback(...args: any[]): Returned
  yieldOn(thisValue: any, ...args: any[]): Returned
  yieldTo(property: PropertyKey, ...args: any[]): Returned
  yieldToOn(property: PropertyKey, thisValue: any, ...args: any[]): Returned
}

export interface SpyCallApi<Args extends readonly any[] = any[], Result = any>
  extends CallChecks<Args, Result>, CallbackRunners<any> {
  args: Args
  notCalledWith(...args: PartialArguments<Args>): boolean
  notCalledWithMatch(...args: PartialArguments<Args>): boolean
}

export interface SpyCall<Args extends readonly any[] = any[], Result = any> extends SpyCallApi<Args, Result> {
  thisValue: any
  returnValue: Result
  exception: any
  firstArg: any
  lastArg: any
  /** The last argument, when it is a function. */
  callback: ((...args: any[]) => any) | undefined
  calledBefore(other: SpyCall<any>): boolean
  calledAfter(other: SpyCall<any>): boolean
  calledImmediatelyBefore(other: SpyCall<any>): boolean
  calledImmediatelyAfter(other: SpyCall<any>): boolean
}

export interface Spy<Args extends readonly any[] = any[], Result = any>
  extends CallChecks<Args, Result>, CallbackRunners<unknown[]>, Restores {
  (...args: Args): Result
  callCount: number
  called: boolean
  notCalled: boolean
  calledOnce: boolean
  calledTwice: boolean
  calledThrice: boolean
  firstCall: SpyCall<Args, Result>
  secondCall: SpyCall<Args, Result>
  thirdCall: SpyCall<Args, Result>
  lastCall: SpyCall<Args, Result>
  args: Args[]
  thisValues: any[]
  returnValues: Result[]
  exceptions: any[]
  /** The method that this double took the place of. */
  wrappedMethod: (...args: Args) => Result
  /** A negative index counts from the last call. */
  getCall(index: number): SpyCall<Args, Result>
  getCalls(): SpyCall<Args, Result>[]
  calledBefore(other: Spy<any>): boolean
  calledAfter(other: Spy<any>): boolean
  calledImmediatelyBefore(other: Spy<any>): boolean
  calledImmediatelyAfter(other: Spy<any>): boolean
  calledOnceWith(...args: PartialArguments<Args>): boolean
  calledOnceWithExactly(...args: ExactArguments<Args>): boolean
  calledOnceWithMatch(...args: PartialArguments<Args>): boolean
  alwaysCalledOn(thisValue: any): boolean
  alwaysCalledWith(...args: PartialArguments<Args>): boolean
  alwaysCalledWithExactly(...args: ExactArguments<Args>): boolean
  alwaysCalledWithMatch(...args: PartialArguments<Args>): boolean
  alwaysCalledWithNew(): boolean
  alwaysReturned(value: any): boolean
  alwaysThrew(nameOrError?: any): boolean
  neverCalledWith(...args: PartialArguments<Args>): boolean
  neverCalledWithMatch(...args: PartialArguments<Args>): boolean
  /** A spy of only the calls that begin with these arguments. */
  withArgs(...args: PartialArguments<Args>): Spy<Args, Result>
  /** Sets the name that failures show. */
  named(name: string): Spy<Args, Result>
  /** `%n` name, `%c` count, `%C` calls, `%t` values of `this`, `%D` diff against `args`, `%*` and `%1` `args`. */
  printf(format: string, ...args: any[]): string
  resetHistory(): void
  /** Puts the original back. Only a double that took the place of a property has it. */
  restore(): void
}

export type SpiedMember<T> = T extends (...args: infer Args) => infer Result ? Spy<Args, Result> : T

export type SpiedInstance<T> = { [K in keyof T]: SpiedMember<T[K]> }

export interface SpyStatic {
  (): Spy
  <F extends (...args: any[]) => any>(func: F): Spy<Parameters<F>, ReturnType<F>>
  /** Spies on every method. */
  <T>(object: T): SpiedInstance<T>
  <T, K extends keyof T>(
    object: T,
    method: K,
  ): T[K] extends (...args: infer Args) => infer Result ? Spy<Args, Result> : Spy
  <T, K extends keyof T>(
    object: T,
    property: K,
    accessors: ('get' | 'set')[],
  ): PropertyDescriptor & { get: Spy<[], T[K]>; set: Spy<[T[K]], void> }
}

export interface Fake<Args extends readonly any[] = any[], Result = any> extends Spy<Args, Result> {
  /** These three describe the last call. */
  firstArg: any
  lastArg: any
  callback: ((...args: any[]) => any) | undefined
}

export type ResolvedBy<Result> = Result extends PromiseLike<infer Value> ? Value : any

/** Makes spies whose behaviour is fixed when they are made. */
export interface FakeFactory {
  <Args extends readonly any[] = any[], Result = any>(func?: (...args: Args) => Result): Fake<Args, Result>
  returns<Args extends readonly any[] = any[], Result = any>(value: Result): Fake<Args, Result>
  throws<Args extends readonly any[] = any[], Result = any>(error: Error | string): Fake<Args, Result>
  resolves<Args extends readonly any[] = any[], Result = any>(value: ResolvedBy<Result>): Fake<Args, Result>
  rejects<Args extends readonly any[] = any[], Result = any>(reason: any): Fake<Args, Result>
  /** Calls its last argument with these values. */
  yields<Args extends readonly any[] = any[], Result = any>(...values: any[]): Fake<Args, Result>
  yieldsAsync<Args extends readonly any[] = any[], Result = any>(...values: any[]): Fake<Args, Result>
}
