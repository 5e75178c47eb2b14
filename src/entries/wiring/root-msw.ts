export { bypass, delay, passthrough } from '../../dialects/msw/controls.ts'
export type * from '../../dialects/msw/types.ts'
export * from '../http.ts'
