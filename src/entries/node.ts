import { createServer, type SetupServer } from '../dialects/msw/setup-server.ts'
import type { Handler } from '../engine/rule.ts'
import { nodePlatform } from './wiring/node-platform.ts'

export type { ListenOptions, SetupServer } from '../dialects/msw/setup-server.ts'

/** Answers the requests of this process with these handlers, from `listen()` until `close()`. */
export function setupServer(...handlers: Handler[]): SetupServer {
  return createServer(nodePlatform, handlers)
}
