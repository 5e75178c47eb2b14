import { createServer, type SetupServer } from '../dialects/msw/setup-server.ts'
import type { Handler } from '../engine/rules/rule.ts'
import { fetchSource } from '../sources/fetch/fetch-source.ts'
import { webSocketSource } from '../sources/websocket/websocket-source.ts'
import { xhrSource } from '../sources/xhr/xhr-source.ts'

export type { ListenOptions, SetupServer } from '../dialects/msw/setup-server.ts'

/** Answers `fetch`, XHR and WebSocket with these handlers, in a runtime that has neither a DOM nor Node's modules. */
export function setupServer(...handlers: Handler[]): SetupServer {
  return createServer({ sources: [fetchSource, xhrSource, webSocketSource] }, handlers)
}
