import { AsyncLocalStorage } from 'node:async_hooks'
import type { ServerPlatform } from '../../dialects/msw/setup-server.ts'
import { decompress } from '../../sources/node/decompress.ts'
import { socketSource } from '../../sources/node/socket-source.ts'
import { pageSources } from './page-sources.ts'

export const nodePlatform: ServerPlatform = {
  sources: [...pageSources, socketSource],
  decompress,
  createStorage: () => new AsyncLocalStorage(),
}
