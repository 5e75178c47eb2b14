/* eslint-disable @typescript-eslint/no-explicit-any -- Suites written against Sinon's types rely on `any` here. */
import type { ExactArguments, PartialArguments, Spy, SpyCall } from './spy.ts'

export interface AssertOptions {
  shouldLimitAssertionLogs?: boolean
  /** The most characters that a failure's message keeps, when limited. 10,000 unless stated. */
  assertionLogLimit?: number
}

export interface ExposeOptions {
  prefix: string
  includeFail: boolean
}

type SpyOrCall<Args extends any[] = any> = Spy<Args> | SpyCall<Args>

export interface Assert {
  /** Reports a failure. Replace it to fail in another way than by throwing. */
  fail(message?: string): void
  /** Is told the name of each assertion that holds. */
  pass(assertion: any): void
  called(spy: Spy<any>): void
  notCalled(spy: Spy<any>): void
  calledOnce(spy: Spy<any>): void
  calledTwice(spy: Spy<any>): void
  calledThrice(spy: Spy<any>): void
  callCount(spy: Spy<any>, count: number): void
  callOrder(...spies: Spy<any>[]): void
  calledOn(subject: SpyOrCall, thisValue: any): void
  alwaysCalledOn(spy: Spy<any>, thisValue: any): void
  calledWithNew(subject: SpyOrCall): void
  alwaysCalledWithNew(spy: Spy<any>): void
  calledWith<Args extends any[]>(subject: SpyOrCall<Args>, ...args: PartialArguments<Args>): void
  calledWithMatch<Args extends any[]>(subject: SpyOrCall<Args>, ...args: PartialArguments<Args>): void
  calledWithExactly<Args extends any[]>(subject: SpyOrCall<Args>, ...args: ExactArguments<Args>): void
  calledOnceWith<Args extends any[]>(subject: SpyOrCall<Args>, ...args: PartialArguments<Args>): void
  calledOnceWithMatch<Args extends any[]>(subject: SpyOrCall<Args>, ...args: PartialArguments<Args>): void
  calledOnceWithExactly<Args extends any[]>(subject: SpyOrCall<Args>, ...args: ExactArguments<Args>): void
  alwaysCalledWith<Args extends any[]>(spy: Spy<Args>, ...args: PartialArguments<Args>): void
  alwaysCalledWithMatch<Args extends any[]>(spy: Spy<Args>, ...args: PartialArguments<Args>): void
  alwaysCalledWithExactly<Args extends any[]>(spy: Spy<Args>, ...args: ExactArguments<Args>): void
  neverCalledWith<Args extends any[]>(spy: Spy<Args>, ...args: PartialArguments<Args>): void
  neverCalledWithMatch<Args extends any[]>(spy: Spy<Args>, ...args: PartialArguments<Args>): void
  threw(subject: SpyOrCall, nameOrError?: any): void
  alwaysThrew(spy: Spy<any>, nameOrError?: any): void
  /** `actual` matches `match(expected)`. */
  match(actual: any, expected: any): void
  /** Copies the assertions to `target`, as `assertCalled` and so on. */
  expose<Target>(target: Target, options?: Partial<ExposeOptions>): Target
}
