export { delay, type DelayMode } from '../../dialects/msw/delay.ts'
