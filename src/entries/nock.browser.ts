import { nock14 } from '../dialects/nock/edition.ts'
import { startNock } from '../dialects/nock/nock.ts'
import type { Nock } from '../dialects/nock/types-14.ts'
import { nockInBrowser } from './wiring/nock-browser.ts'

const nock: Nock = startNock(nock14, nockInBrowser) as Nock

export default nock
export const abortPendingRequests: Nock['abortPendingRequests'] = nock.abortPendingRequests
export const activate: Nock['activate'] = nock.activate
export const activeMocks: Nock['activeMocks'] = nock.activeMocks
export const back: Nock['back'] = nock.back
export const cleanAll: Nock['cleanAll'] = nock.cleanAll
export const define: Nock['define'] = nock.define
export const disableNetConnect: Nock['disableNetConnect'] = nock.disableNetConnect
export const emitter: Nock['emitter'] = nock.emitter
export const enableNetConnect: Nock['enableNetConnect'] = nock.enableNetConnect
export const isActive: Nock['isActive'] = nock.isActive
export const isDone: Nock['isDone'] = nock.isDone
export const load: Nock['load'] = nock.load
export const loadDefs: Nock['loadDefs'] = nock.loadDefs
export const pendingMocks: Nock['pendingMocks'] = nock.pendingMocks
export const recorder: Nock['recorder'] = nock.recorder
export const removeInterceptor: Nock['removeInterceptor'] = nock.removeInterceptor
export const restore: Nock['restore'] = nock.restore
