export type { MswParameter } from '../../integrations/storybook/parameters.ts'
export { mswLoader } from '../wiring/storybook-addon.ts'
export type { MswApi } from './types.ts'
