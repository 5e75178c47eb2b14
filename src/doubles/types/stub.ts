/* eslint-disable @typescript-eslint/no-explicit-any -- Suites written against Sinon's types rely on `any` here. */
import type { PartialArguments, ResolvedBy, Restores, Spy } from './spy.ts'

export interface Stub<Args extends readonly any[] = any[], Result = any> extends Spy<Args, Result> {
  returns(value: Result): this
  returnsArg(index: number): this
  returnsThis(): this
  resolves(value?: ResolvedBy<Result>): this
  resolvesArg(index: number): this
  resolvesThis(): this
  /** A string is the name of a new error. */
  rejects(nameOrReason?: any, message?: string): this
  /** A string is the name of a new error, and a function makes the error. */
  throws(nameOrError?: any, message?: string): this
  throwsException(nameOrError?: any, message?: string): this
  throwsArg(index: number): this
  callsFake(func: (...args: Args) => Result): this
  /** Calls the original method. */
  callThrough(): this
  callThroughWithNew(): this
  /** Another name for `callThrough`. */
  callsThrough(): this
  /** Another name for `callThroughWithNew`. */
  callsThroughWithNew(): this

  callsArg(index: number): this
  callsArgOn(index: number, thisValue: any): this
  callsArgWith(index: number, ...args: any[]): this
  callsArgOnWith(index: number, thisValue: any, ...args: any[]): this
  callsArgAsync(index: number): this
  callsArgOnAsync(index: number, thisValue: any): this
  callsArgWithAsync(index: number, ...args: any[]): this
  callsArgOnWithAsync(index: number, thisValue: any, ...args: any[]): this
  /** Calls the first function among the arguments. */
  yields(...args: any[]): this
  /** Calls the last function among the arguments. */
  yieldsRight(...args: any[]): this
  yieldsOn(thisValue: any, ...args: any[]): this
  /** Calls the method of this name on the first argument that has one. */
  yieldsTo(property: PropertyKey, ...args: any[]): this
  yieldsToOn(property: PropertyKey, thisValue: any, ...args: any[]): this
  yieldsAsync(...args: any[]): this
  yieldsRightAsync(...args: any[]): this
  yieldsOnAsync(thisValue: any, ...args: any[]): this
  yieldsToAsync(property: PropertyKey, ...args: any[]): this
  yieldsToOnAsync(property: PropertyKey, thisValue: any, ...args: any[]): this

  /** These three redefine the stubbed property. */
  get(getter: () => any): this
  set(setter: (value: any) => void): this
  value(value: any): this

  /** The next behaviour is for this call alone, counted from 0. */
  onCall(index: number): this
  onFirstCall(): this
  onSecondCall(): this
  onThirdCall(): this
  /** A stub for the calls that begin with these arguments. */
  withArgs(...args: PartialArguments<Args>): Stub<Args, Result>
  named(name: string): this
  resetBehavior(): void
  /** Resets behaviour and history. */
  reset(): void
}

export type StubbedMember<T> = T extends (...args: infer Args) => infer Result ? Stub<Args, Result> : T

export type StubbedFunction<T> = T extends (...args: infer Args) => infer Result ? Stub<Args, Result> : Stub

export type StubbedInstance<T> = T & { [K in keyof T]: StubbedMember<T[K]> }

/** Any class, even one that is abstract or whose constructor is private. */
// eslint-disable-next-line @typescript-eslint/no-unsafe-function-type
export type Stubbable<T> = Function & { prototype: T }

export interface StubStatic {
  <Args extends readonly any[] = any[], Result = any>(): Stub<Args, Result>
  /** Stubs every method. */
  <T>(object: T): StubbedInstance<T>
  /** A third argument is short for `.callsFake(fake)`. */
  <T, K extends keyof T>(object: T, property: K, fake: Extract<T[K], (...args: any[]) => any>): StubbedFunction<T[K]>
  <T, K extends keyof T>(object: T, property: K): StubbedFunction<T[K]>
}

export interface Expectation extends Stub {
  atLeast(count: number): Expectation
  atMost(count: number): Expectation
  exactly(count: number): Expectation
  never(): Expectation
  once(): Expectation
  twice(): Expectation
  thrice(): Expectation
  withArgs(...args: any[]): Expectation
  withExactArgs(...args: any[]): Expectation
  on(thisValue: any): Expectation
  /** Throws unless the expectation is met. */
  verify(): true
}

export interface ExpectationStatic {
  create(methodName?: string): Expectation
}

export interface ObjectMock extends Restores {
  /** Takes the method's place, and expects one call unless told otherwise. */
  expects(method: PropertyKey): Expectation
  restore(): void
  /** Restores the methods, and throws unless every expectation is met. */
  verify(): void
}

export interface MockStatic {
  (name?: string): Expectation
  (object: any): ObjectMock
}
