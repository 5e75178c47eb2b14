/* eslint-disable @typescript-eslint/no-explicit-any -- Suites written against Sinon's types rely on `any` here. */
import type { MatchExactArguments, MatchPartialArguments, SinonSpy, SinonSpyCall } from './spy.ts'

export interface AssertOptions {
  shouldLimitAssertionLogs?: boolean
  /** The most characters that a failure's message keeps, when limited. 10,000 unless stated. */
  assertionLogLimit?: number
}

export interface SinonExposeOptions {
  prefix: string
  includeFail: boolean
}

type SpyOrCall<Args extends any[] = any> = SinonSpy<Args> | SinonSpyCall<Args>

export interface SinonAssert {
  /** Reports a failure. Replace it to fail in another way than by throwing. */
  fail(message?: string): void
  /** Is told the name of each assertion that holds. */
  pass(assertion: any): void
  called(spy: SinonSpy<any>): void
  notCalled(spy: SinonSpy<any>): void
  calledOnce(spy: SinonSpy<any>): void
  calledTwice(spy: SinonSpy<any>): void
  calledThrice(spy: SinonSpy<any>): void
  callCount(spy: SinonSpy<any>, count: number): void
  callOrder(...spies: SinonSpy<any>[]): void
  calledOn(subject: SpyOrCall, thisValue: any): void
  alwaysCalledOn(spy: SinonSpy<any>, thisValue: any): void
  calledWithNew(subject: SpyOrCall): void
  alwaysCalledWithNew(spy: SinonSpy<any>): void
  calledWith<Args extends any[]>(subject: SpyOrCall<Args>, ...args: MatchPartialArguments<Args>): void
  calledWithMatch<Args extends any[]>(subject: SpyOrCall<Args>, ...args: MatchPartialArguments<Args>): void
  calledWithExactly<Args extends any[]>(subject: SpyOrCall<Args>, ...args: MatchExactArguments<Args>): void
  calledOnceWith<Args extends any[]>(subject: SpyOrCall<Args>, ...args: MatchPartialArguments<Args>): void
  calledOnceWithMatch<Args extends any[]>(subject: SpyOrCall<Args>, ...args: MatchPartialArguments<Args>): void
  calledOnceWithExactly<Args extends any[]>(subject: SpyOrCall<Args>, ...args: MatchExactArguments<Args>): void
  alwaysCalledWith<Args extends any[]>(spy: SinonSpy<Args>, ...args: MatchPartialArguments<Args>): void
  alwaysCalledWithMatch<Args extends any[]>(spy: SinonSpy<Args>, ...args: MatchPartialArguments<Args>): void
  alwaysCalledWithExactly<Args extends any[]>(spy: SinonSpy<Args>, ...args: MatchExactArguments<Args>): void
  neverCalledWith<Args extends any[]>(spy: SinonSpy<Args>, ...args: MatchPartialArguments<Args>): void
  neverCalledWithMatch<Args extends any[]>(spy: SinonSpy<Args>, ...args: MatchPartialArguments<Args>): void
  threw(subject: SpyOrCall, nameOrError?: any): void
  alwaysThrew(spy: SinonSpy<any>, nameOrError?: any): void
  /** `actual` matches `match(expected)`. */
  match(actual: any, expected: any): void
  /** Copies the assertions to `target`, as `assertCalled` and so on. */
  expose<Target>(target: Target, options?: Partial<SinonExposeOptions>): Target
}
