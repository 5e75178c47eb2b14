import type { MockedRequest } from '../dialects/msw/legacy/mocked-request.ts'
import type { RestHandler } from '../dialects/msw/legacy/rest.ts'
import { Interceptor } from '../dialects/msw/request-interceptor.ts'
import { createServer, type ListenOptions, type SetupServer } from '../dialects/msw/setup-server.ts'
import type { UnhandledFrameStrategy, UnhandledRequestPrint } from '../dialects/msw/unhandled.ts'
import type { Handler } from '../engine/rules/rule.ts'
import { nodePlatform } from './wiring/node-platform.ts'

export type { InterceptedRequest, InterceptorResponse, RequestMiddleware } from '../dialects/msw/request-interceptor.ts'
export type { ListenOptions, SetupServer } from '../dialects/msw/setup-server.ts'
export type { LifeCycleEventsMap as ServerLifecycleEventsMap } from '../engine/lifecycle.ts'

/** With handlers of MSW 1, the callback's `request.url` has the parts of a URL too. */
interface LegacyListen {
  readonly listen: (
    options?: Omit<ListenOptions, 'onUnhandledRequest'> & {
      onUnhandledRequest?:
        | UnhandledFrameStrategy
        | ((request: Request & Pick<MockedRequest, 'id' | 'url' | 'cookies'>, print: UnhandledRequestPrint) => unknown)
    },
  ) => void
}

/** Answers the requests of this process with these handlers, from `listen()` until `close()`. */
export function setupServer<Handlers extends Handler[]>(
  ...handlers: Handlers
): [Extract<Handlers[number], RestHandler<unknown>>] extends [never] ? SetupServer : LegacyListen & SetupServer
export function setupServer(...handlers: Handler[]): SetupServer
export function setupServer(...handlers: Handler[]): SetupServer {
  return createServer(nodePlatform, handlers)
}

export type SetupServerApi = SetupServer

/** What `setupServer` makes, as MSW's class. Its interceptors are ignored, since every client is caught. */
export const SetupServerApi = function (handlers: Handler[]): SetupServer {
  return createServer(nodePlatform, handlers)
} as unknown as new (handlers: Handler[], interceptors?: unknown) => SetupServer

/** Intercepts the requests of this process from now until `restore()`, as node-request-interceptor 0.2 does. */
export class RequestInterceptor extends Interceptor {
  constructor() {
    super(nodePlatform)
  }
}
