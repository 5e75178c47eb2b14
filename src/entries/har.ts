export { fromHar, type FromHarOptions } from '../dialects/har/from-har.ts'
export type { Har, HarEntry, HarPair, HarRequest, HarResponse } from '../engine/journal/har-format.ts'
export type { HarOptions } from '../engine/journal/har.ts'
