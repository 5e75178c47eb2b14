export { getResponse } from '../../dialects/msw/get-response.ts'
