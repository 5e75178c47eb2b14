import { nock14 } from '../dialects/nock/edition.ts'
import { startNock } from '../dialects/nock/nock.ts'
import type * as Types from '../dialects/nock/types-14.ts'
import { nockInNode } from './wiring/nock-node.ts'

/** Mocks an origin: `nock('https://api.test').get('/users').reply(200, [])`. It intercepts from the import on. */
const nock: Types.Nock = startNock(nock14, nockInNode) as Types.Nock

/** The bundler of declarations drops `Types.`, which would make each alias below refer to itself. */
interface Named {
  Back: Types.Back
  BackContext: Types.BackContext
  BackMode: Types.BackMode
  BackOptions: Types.BackOptions
  Body: Types.Body
  DataMatcher: Types.DataMatcher
  DataMatcherArray: Types.DataMatcherArray
  DataMatcherMap: Types.DataMatcherMap
  Definition: Types.Definition
  InterceptFunction: Types.InterceptFunction
  Interceptor: Types.Interceptor
  InterceptorSurface: Types.InterceptorSurface
  Options: Types.Options
  Recorder: Types.Recorder
  RecorderOptions: Types.RecorderOptions
  ReplyBody: Types.ReplyBody
  ReplyFnContext: Types.ReplyFnContext
  ReplyFnResult: Types.ReplyFnResult
  ReplyHeaderFunction: Types.ReplyHeaderFunction
  ReplyHeaderValue: Types.ReplyHeaderValue
  ReplyHeaders: Types.ReplyHeaders
  RequestBodyMatcher: Types.RequestBodyMatcher
  RequestHeaderMatcher: Types.RequestHeaderMatcher
  Scope: Types.Scope
  StatusCode: Types.StatusCode
}

// eslint-disable-next-line @typescript-eslint/no-namespace -- suites name these types as `nock.Scope`
declare namespace nock {
  export type Back = Named['Back']
  export type BackContext = Named['BackContext']
  export type BackMode = Named['BackMode']
  export type BackOptions = Named['BackOptions']
  export type Body = Named['Body']
  export type DataMatcher = Named['DataMatcher']
  export type DataMatcherArray = Named['DataMatcherArray']
  export type DataMatcherMap = Named['DataMatcherMap']
  export type Definition = Named['Definition']
  export type InterceptFunction = Named['InterceptFunction']
  export type Interceptor = Named['Interceptor']
  export type InterceptorSurface = Named['InterceptorSurface']
  export type Options = Named['Options']
  export type Recorder = Named['Recorder']
  export type RecorderOptions = Named['RecorderOptions']
  export type ReplyBody = Named['ReplyBody']
  export type ReplyFnContext = Named['ReplyFnContext']
  export type ReplyFnResult = Named['ReplyFnResult']
  export type ReplyHeaderFunction = Named['ReplyHeaderFunction']
  export type ReplyHeaderValue = Named['ReplyHeaderValue']
  export type ReplyHeaders = Named['ReplyHeaders']
  export type RequestBodyMatcher = Named['RequestBodyMatcher']
  export type RequestHeaderMatcher = Named['RequestHeaderMatcher']
  export type Scope = Named['Scope']
  export type StatusCode = Named['StatusCode']
}

export type * from '../dialects/nock/types-14.ts'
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
export const isActive: Types.Nock['isActive'] = nock.isActive
export const isDone: Types.Nock['isDone'] = nock.isDone
export const load: Types.Nock['load'] = nock.load
export const loadDefs: Types.Nock['loadDefs'] = nock.loadDefs
export const pendingMocks: Types.Nock['pendingMocks'] = nock.pendingMocks
export const recorder: Types.Nock['recorder'] = nock.recorder
export const removeInterceptor: Types.Nock['removeInterceptor'] = nock.removeInterceptor
export const restore: Types.Nock['restore'] = nock.restore
