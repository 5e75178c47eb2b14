import { nock15 } from '../dialects/nock/edition.ts'
import { startNock } from '../dialects/nock/nock.ts'
import type * as Types from '../dialects/nock/types-15.ts'
import { nockInNode } from './wiring/nock-node.ts'

/** Mocks an origin: `nock('https://api.test').get('/users').reply(200, [])`. It intercepts from the import on. */
const nock: Types.Nock = startNock(nock15, nockInNode) as Types.Nock

// eslint-disable-next-line @typescript-eslint/no-namespace -- suites name these types as `nock.Scope`
declare namespace nock {
  export type Back = Types.Back
  export type BackContext = Types.BackContext
  export type BackMode = Types.BackMode
  export type BackOptions = Types.BackOptions
  export type Body = Types.Body
  export type DataMatcher = Types.DataMatcher
  export type DataMatcherArray = Types.DataMatcherArray
  export type DataMatcherMap = Types.DataMatcherMap
  export type Definition = Types.Definition
  export type InterceptFunction = Types.InterceptFunction
  export type Interceptor = Types.Interceptor
  export type InterceptorMatchResult = Types.InterceptorMatchResult
  export type InterceptorSurface = Types.InterceptorSurface
  export type Options = Types.Options
  export type Recorder = Types.Recorder
  export type RecorderOptions = Types.RecorderOptions
  export type ReplyBody = Types.ReplyBody
  export type ReplyFnResult = Types.ReplyFnResult
  export type ReplyHeaderFunction = Types.ReplyHeaderFunction
  export type ReplyHeaderValue = Types.ReplyHeaderValue
  export type ReplyHeaders = Types.ReplyHeaders
  export type RequestBodyMatcher = Types.RequestBodyMatcher
  export type RequestHeaderMatcher = Types.RequestHeaderMatcher
  export type Scope = Types.Scope
  export type StatusCode = Types.StatusCode
}

export type * from '../dialects/nock/types-15.ts'
export default nock
export const abortPendingRequests: Types.Nock['abortPendingRequests'] = nock.abortPendingRequests
export const activate: Types.Nock['activate'] = nock.activate
export const activeMocks: Types.Nock['activeMocks'] = nock.activeMocks
export const back: Types.Nock['back'] = nock.back
export const cleanAll: Types.Nock['cleanAll'] = nock.cleanAll
export const define: Types.Nock['define'] = nock.define
export const disableNetConnect: Types.Nock['disableNetConnect'] = nock.disableNetConnect
export const emitter: Types.Nock['emitter'] = nock.emitter
export const enableNetConnect: Types.Nock['enableNetConnect'] = nock.enableNetConnect
export const getGetRequestBody: Types.Nock['getGetRequestBody'] = nock.getGetRequestBody
export const isActive: Types.Nock['isActive'] = nock.isActive
export const isDone: Types.Nock['isDone'] = nock.isDone
export const load: Types.Nock['load'] = nock.load
export const loadDefs: Types.Nock['loadDefs'] = nock.loadDefs
export const pendingMocks: Types.Nock['pendingMocks'] = nock.pendingMocks
export const recorder: Types.Nock['recorder'] = nock.recorder
export const removeInterceptor: Types.Nock['removeInterceptor'] = nock.removeInterceptor
export const restore: Types.Nock['restore'] = nock.restore
