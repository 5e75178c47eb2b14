export type { Presets, ReadMocksOptions, ServeOptions } from '../server/options.ts'
export { readMocks } from '../server/read-mocks.ts'
export { type MockServer, serve } from '../server/serve.ts'
