export { isCommonAssetRequest } from '../../dialects/msw/assets.ts'
