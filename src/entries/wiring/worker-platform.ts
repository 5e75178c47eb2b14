import type { WorkerPlatform } from '../../dialects/msw/worker/setup-worker.ts'
import { webSocketSource } from '../../sources/websocket/websocket-source.ts'
import { connectWorker, workerObstacle } from '../../sources/worker/connect.ts'
import { workerSource } from '../../sources/worker/worker-source.ts'
import { pageSources } from './page-sources.ts'

export const workerPlatform: WorkerPlatform = {
  patchSources: pageSources,
  // A Service Worker never sees a WebSocket.
  workerSources: [workerSource, webSocketSource],
  obstacle: workerObstacle,
  connect: connectWorker,
}
