import { type CreateServer, serverClassOn, type ServerConstructor } from '../dialects/mirage/api.ts'
import type { AnyRegistry, Server as ServerInstance } from '../dialects/mirage/types.ts'
import { fetchSource } from '../sources/fetch/fetch-source.ts'
import { xhrSource } from '../sources/xhr/xhr-source.ts'

export * from './wiring/mirage-common.ts'

export type Server<Known = AnyRegistry> = ServerInstance<Known>
export const Server: ServerConstructor = /* @__PURE__ */ serverClassOn([fetchSource, xhrSource])

/** A server that answers this page's requests until `shutdown()`. */
export const createServer: CreateServer = (config) => new Server(config)

export default Server
