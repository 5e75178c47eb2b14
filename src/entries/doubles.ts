import { platform } from './wiring/doubles-platform.ts'
import { assembleSinon, type Sinon } from './wiring/sinon.ts'
import type * as Types from './wiring/sinon-types.ts'

/** Spies, stubs, mocks, fake timers and a fake server, under Sinon's names. It is also the default sandbox. */
const sinon: Sinon = assembleSinon(platform)

/* eslint-disable @typescript-eslint/no-namespace, @typescript-eslint/no-explicit-any -- Suites write `sinon.SinonStub`. */
declare namespace sinon {
  export type DeepPartialOrMatcher<T> = Types.DeepPartialOrMatcher<T>
  export type MatchArguments<T> = Types.MatchArguments<T>
  export type MatchExactArguments<T> = Types.MatchExactArguments<T>
  export type MatchPartialArguments<T> = Types.MatchPartialArguments<T>
  export type SandboxReplace = Types.SandboxReplace
  export type SinonApi = Types.SinonApi
  export type SinonArrayMatcher = Types.SinonArrayMatcher
  export type SinonAssert = Types.SinonAssert
  export type SinonExpectation = Types.SinonExpectation
  export type SinonExpectationStatic = Types.SinonExpectationStatic
  export type SinonExposeOptions = Types.SinonExposeOptions
  export type SinonFake = Types.SinonFake
  export type SinonFakeServer = Types.SinonFakeServer
  export type SinonFakeServerOptions = Types.SinonFakeServerOptions
  export type SinonFakeServerStatic = Types.SinonFakeServerStatic
  export type SinonFakeSpy<Args extends readonly any[] = any[], Result = any> = Types.SinonFakeSpy<Args, Result>
  export type SinonFakeTimers = Types.SinonFakeTimers
  export type SinonFakeTimersConfig = Types.SinonFakeTimersConfig
  export type SinonFakeXMLHttpRequest = Types.SinonFakeXMLHttpRequest
  export type SinonFakeXMLHttpRequestStatic = Types.SinonFakeXMLHttpRequestStatic
  export type SinonMapMatcher = Types.SinonMapMatcher
  export type SinonMatch = Types.SinonMatch
  export type SinonMatcher = Types.SinonMatcher
  export type SinonMock = Types.SinonMock
  export type SinonMockStatic = Types.SinonMockStatic
  export type SinonPromise<T> = Types.SinonPromise<T>
  export type SinonSandbox = Types.SinonSandbox
  export type SinonSandboxConfig = Types.SinonSandboxConfig
  export type SinonSetMatcher = Types.SinonSetMatcher
  export type SinonSpiedInstance<T> = Types.SinonSpiedInstance<T>
  export type SinonSpiedMember<T> = Types.SinonSpiedMember<T>
  export type SinonSpy<Args extends readonly any[] = any[], Result = any> = Types.SinonSpy<Args, Result>
  export type SinonSpyCall<Args extends readonly any[] = any[], Result = any> = Types.SinonSpyCall<Args, Result>
  export type SinonSpyCallApi<Args extends readonly any[] = any[], Result = any> = Types.SinonSpyCallApi<Args, Result>
  export type SinonSpyStatic = Types.SinonSpyStatic
  export type SinonStatic = Types.SinonStatic
  export type SinonStub<Args extends readonly any[] = any[], Result = any> = Types.SinonStub<Args, Result>
  export type SinonStubStatic = Types.SinonStubStatic
  export type SinonStubbedFunction<T> = Types.SinonStubbedFunction<T>
  export type SinonStubbedInstance<T> = Types.SinonStubbedInstance<T>
  export type SinonStubbedMember<T> = Types.SinonStubbedMember<T>
  export type StubbableType<T> = Types.StubbableType<T>
}

export default sinon
export type * from './wiring/sinon-types.ts'

export const addBehavior: Sinon['addBehavior'] = sinon.addBehavior
export const assert: Sinon['assert'] = sinon.assert
export const createSandbox: Sinon['createSandbox'] = sinon.createSandbox
export const createStubInstance: Sinon['createStubInstance'] = sinon.createStubInstance
export const define: Sinon['define'] = sinon.define
export const expectation: Sinon['expectation'] = sinon.expectation
export const fake: Sinon['fake'] = sinon.fake
export const fakeServer: Sinon['fakeServer'] = sinon.fakeServer
export const getFakes: Sinon['getFakes'] = sinon.getFakes
export const inject: Sinon['inject'] = sinon.inject
export const leakThreshold: Sinon['leakThreshold'] = sinon.leakThreshold
export const match: Sinon['match'] = sinon.match
export const mock: Sinon['mock'] = sinon.mock
export const promise: Sinon['promise'] = sinon.promise
export const replace: Sinon['replace'] = sinon.replace
export const replaceGetter: Sinon['replaceGetter'] = sinon.replaceGetter
export const replaceSetter: Sinon['replaceSetter'] = sinon.replaceSetter
export const reset: Sinon['reset'] = sinon.reset
export const resetBehavior: Sinon['resetBehavior'] = sinon.resetBehavior
export const resetHistory: Sinon['resetHistory'] = sinon.resetHistory
export const restore: Sinon['restore'] = sinon.restore
export const restoreContext: Sinon['restoreContext'] = sinon.restoreContext
export const restoreObject: Sinon['restoreObject'] = sinon.restoreObject
export const spy: Sinon['spy'] = sinon.spy
export const stub: Sinon['stub'] = sinon.stub
export const test: Sinon['test'] = sinon.test
export const timers: Sinon['timers'] = sinon.timers
export const useFakeServer: Sinon['useFakeServer'] = sinon.useFakeServer
export const useFakeTimers: Sinon['useFakeTimers'] = sinon.useFakeTimers
export const useFakeXMLHttpRequest: Sinon['useFakeXMLHttpRequest'] = sinon.useFakeXMLHttpRequest
export const verify: Sinon['verify'] = sinon.verify
export const verifyAndRestore: Sinon['verifyAndRestore'] = sinon.verifyAndRestore
