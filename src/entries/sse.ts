export {
  type ServerSentEventMessage,
  type ServerSentEventRequestHandler,
  type ServerSentEventResolver,
  type ServerSentEventResolverExtras,
  sse,
} from '../dialects/msw/sse/sse.ts'
