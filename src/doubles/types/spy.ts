/* eslint-disable @typescript-eslint/no-explicit-any -- Suites written against Sinon's types rely on `any` here. */
import type { Matcher } from '../../match/match-types.ts'

export type SinonMatcher = Pick<Matcher, 'and' | 'or' | 'test'>

/** Stands for any value: a `match.*`, or an asymmetric matcher of Jest or Vitest. */
type Wildcard = SinonMatcher | { asymmetricMatch(value: unknown): boolean }

export type MatchPartialArguments<T> = {
  [K in keyof T]?: Wildcard | (T[K] extends object ? MatchPartialArguments<T[K]> : T[K])
}

export type MatchExactArguments<T> = {
  [K in keyof T]: Wildcard | (T[K] extends object ? MatchExactArguments<T[K]> : T[K])
}

/** `Disposable` where the compiler knows `Symbol.dispose`, and no demand where it does not. */
export type Restores = SymbolConstructor extends { readonly dispose: infer Key extends symbol }
  ? Record<Key, () => void>
  : object

/** The questions that a spy and a single call both answer. A spy says yes when any of its calls does. */
interface CallChecks<Args extends readonly any[], Result> {
  calledOn(thisValue: any): boolean
  /** The call began with these arguments, compared deeply. */
  calledWith(...args: MatchPartialArguments<Args>): boolean
  calledWithExactly(...args: MatchExactArguments<Args>): boolean
  /** Like `calledWith`, with each argument wrapped in `match(…)`. */
  calledWithMatch(...args: MatchPartialArguments<Args>): boolean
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

export interface SinonSpyCallApi<Args extends readonly any[] = any[], Result = any>
  extends CallChecks<Args, Result>, CallbackRunners<any> {
  args: Args
  notCalledWith(...args: MatchPartialArguments<Args>): boolean
  notCalledWithMatch(...args: MatchPartialArguments<Args>): boolean
}

export interface SinonSpyCall<Args extends readonly any[] = any[], Result = any> extends SinonSpyCallApi<Args, Result> {
  thisValue: any
  returnValue: Result
  exception: any
  firstArg: any
  lastArg: any
  /** The last argument, when it is a function. */
  callback: ((...args: any[]) => any) | undefined
  calledBefore(other: SinonSpyCall<any>): boolean
  calledAfter(other: SinonSpyCall<any>): boolean
  calledImmediatelyBefore(other: SinonSpyCall<any>): boolean
  calledImmediatelyAfter(other: SinonSpyCall<any>): boolean
}

export interface SinonSpy<Args extends readonly any[] = any[], Result = any>
  extends CallChecks<Args, Result>, CallbackRunners<unknown[]>, Restores {
  (...args: Args): Result
  callCount: number
  called: boolean
  notCalled: boolean
  calledOnce: boolean
  calledTwice: boolean
  calledThrice: boolean
  firstCall: SinonSpyCall<Args, Result>
  secondCall: SinonSpyCall<Args, Result>
  thirdCall: SinonSpyCall<Args, Result>
  lastCall: SinonSpyCall<Args, Result>
  args: Args[]
  thisValues: any[]
  returnValues: Result[]
  exceptions: any[]
  /** The method that this double took the place of. */
  wrappedMethod: (...args: Args) => Result
  /** A negative index counts from the last call. */
  getCall(index: number): SinonSpyCall<Args, Result>
  getCalls(): SinonSpyCall<Args, Result>[]
  calledBefore(other: SinonSpy<any>): boolean
  calledAfter(other: SinonSpy<any>): boolean
  calledImmediatelyBefore(other: SinonSpy<any>): boolean
  calledImmediatelyAfter(other: SinonSpy<any>): boolean
  calledOnceWith(...args: MatchPartialArguments<Args>): boolean
  calledOnceWithExactly(...args: MatchExactArguments<Args>): boolean
  calledOnceWithMatch(...args: MatchPartialArguments<Args>): boolean
  alwaysCalledOn(thisValue: any): boolean
  alwaysCalledWith(...args: MatchPartialArguments<Args>): boolean
  alwaysCalledWithExactly(...args: MatchExactArguments<Args>): boolean
  alwaysCalledWithMatch(...args: MatchPartialArguments<Args>): boolean
  alwaysCalledWithNew(): boolean
  alwaysReturned(value: any): boolean
  alwaysThrew(nameOrError?: any): boolean
  neverCalledWith(...args: MatchPartialArguments<Args>): boolean
  neverCalledWithMatch(...args: MatchPartialArguments<Args>): boolean
  /** A spy of only the calls that begin with these arguments. */
  withArgs(...args: MatchPartialArguments<Args>): SinonSpy<Args, Result>
  /** Sets the name that failures show. */
  named(name: string): SinonSpy<Args, Result>
  /** `%n` name, `%c` count, `%C` calls, `%t` values of `this`, `%D` diff against `args`, `%*` and `%1` `args`. */
  printf(format: string, ...args: any[]): string
  resetHistory(): void
  /** Puts the original back. Only a double that took the place of a property has it. */
  restore(): void
}

export type SinonSpiedMember<T> = T extends (...args: infer Args) => infer Result ? SinonSpy<Args, Result> : T

export type SinonSpiedInstance<T> = { [K in keyof T]: SinonSpiedMember<T[K]> }

export interface SinonSpyStatic {
  (): SinonSpy
  <F extends (...args: any[]) => any>(func: F): SinonSpy<Parameters<F>, ReturnType<F>>
  /** Spies on every method. */
  <T>(object: T): SinonSpiedInstance<T>
  <T, K extends keyof T>(
    object: T,
    method: K,
  ): T[K] extends (...args: infer Args) => infer Result ? SinonSpy<Args, Result> : SinonSpy
  <T, K extends keyof T>(
    object: T,
    property: K,
    accessors: ('get' | 'set')[],
  ): PropertyDescriptor & { get: SinonSpy<[], T[K]>; set: SinonSpy<[T[K]], void> }
}

export interface SinonFakeSpy<Args extends readonly any[] = any[], Result = any> extends SinonSpy<Args, Result> {
  /** These three describe the last call. */
  firstArg: any
  lastArg: any
  callback: ((...args: any[]) => any) | undefined
}

export type ResolvedBy<Result> = Result extends PromiseLike<infer Value> ? Value : any

/** Makes spies whose behaviour is fixed when they are made. */
export interface SinonFake {
  <Args extends readonly any[] = any[], Result = any>(func?: (...args: Args) => Result): SinonFakeSpy<Args, Result>
  returns<Args extends readonly any[] = any[], Result = any>(value: Result): SinonFakeSpy<Args, Result>
  throws<Args extends readonly any[] = any[], Result = any>(error: Error | string): SinonFakeSpy<Args, Result>
  resolves<Args extends readonly any[] = any[], Result = any>(value: ResolvedBy<Result>): SinonFakeSpy<Args, Result>
  rejects<Args extends readonly any[] = any[], Result = any>(reason: any): SinonFakeSpy<Args, Result>
  /** Calls its last argument with these values. */
  yields<Args extends readonly any[] = any[], Result = any>(...values: any[]): SinonFakeSpy<Args, Result>
  yieldsAsync<Args extends readonly any[] = any[], Result = any>(...values: any[]): SinonFakeSpy<Args, Result>
}
