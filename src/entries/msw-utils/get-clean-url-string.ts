export { getCleanUrlString } from '../../dialects/msw/match-url.ts'
