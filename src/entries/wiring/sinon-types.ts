export type {
  SinonFakeServer,
  SinonFakeServerOptions,
  SinonFakeServerStatic,
  SinonFakeXMLHttpRequest,
  SinonFakeXMLHttpRequestStatic,
} from '../../dialects/fake-server/types.ts'
export type { SinonAssert, SinonExposeOptions } from '../../doubles/types/assert.ts'
export type {
  SandboxReplace,
  SinonFakeTimers,
  SinonFakeTimersConfig,
  SinonPromise,
} from '../../doubles/types/sandbox.ts'
export type {
  MatchExactArguments,
  MatchPartialArguments,
  SinonFake,
  SinonFakeSpy,
  SinonMatcher,
  SinonSpiedInstance,
  SinonSpiedMember,
  SinonSpy,
  SinonSpyCall,
  SinonSpyCallApi,
  SinonSpyStatic,
} from '../../doubles/types/spy.ts'
export type {
  SinonExpectation,
  SinonExpectationStatic,
  SinonMock,
  SinonMockStatic,
  SinonStub,
  SinonStubbedFunction,
  SinonStubbedInstance,
  SinonStubbedMember,
  SinonStubStatic,
  StubbableType,
} from '../../doubles/types/stub.ts'
export type {
  ArrayMatcher as SinonArrayMatcher,
  MapMatcher as SinonMapMatcher,
  Match as SinonMatch,
  SetMatcher as SinonSetMatcher,
} from '../../match/match-types.ts'
export type { SinonApi, SinonSandbox, SinonSandboxConfig, SinonStatic } from './sinon.ts'
