export { bypass, type BypassRequestInput } from '../../dialects/msw/passthrough.ts'
