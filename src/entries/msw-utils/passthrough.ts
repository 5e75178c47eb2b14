export {
  isPassthroughResponse,
  passthrough,
  REQUEST_INTENTION_HEADER_NAME,
  RequestIntention,
} from '../../dialects/msw/passthrough.ts'
