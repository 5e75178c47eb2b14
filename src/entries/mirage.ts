import { type CreateServer, serverClassOn, type ServerConstructor } from '../dialects/mirage/api.ts'
import type { AnyRegistry, Server as ServerInstance } from '../dialects/mirage/types.ts'
import type { Source } from '../engine/hub.ts'
import { patch } from '../engine/runtime/patch.ts'
import { pageUrl, web } from '../engine/runtime/platform.ts'
import { fetchSource } from '../sources/fetch/fetch-source.ts'
import { socketSource } from '../sources/node/socket-source.ts'
import { xhrSource } from '../sources/xhr/xhr-source.ts'

export * from './wiring/mirage-common.ts'

/** Where Node's `fetch` looks for the base of a relative URL. */
const GLOBAL_ORIGIN = Symbol.for('undici.globalOrigin.1')

/** A Mirage app asks for `/api/users`, which means nothing without a page. */
const defaultOrigin: Source = {
  name: 'default-origin',
  attach: () =>
    pageUrl() || Reflect.get(web, GLOBAL_ORIGIN)
      ? undefined
      : patch(web, GLOBAL_ORIGIN as never, new web.URL('http://localhost/')),
}

export type Server<Known = AnyRegistry> = ServerInstance<Known>
export const Server: ServerConstructor = /* @__PURE__ */ serverClassOn([
  fetchSource,
  xhrSource,
  socketSource,
  defaultOrigin,
])

/** A server that answers this process's requests until `shutdown()`. */
export const createServer: CreateServer = (config) => new Server(config)

export default Server
