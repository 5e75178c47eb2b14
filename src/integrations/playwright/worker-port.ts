import type { Decide } from '../../engine/hub.ts'
import { failWith } from '../../engine/outcome.ts'
import { ClosedScopeError } from '../../engine/responder.ts'
import { createAdminGuard } from '../../server/admin-guard.ts'
import { controlRouter } from '../../server/control-routes.ts'
import { forwardingRoutes } from '../../server/remote/receiver.ts'
import { WORKER_HOST } from '../../server/remote/scope-value.ts'
import { openPort } from '../../sources/node/port.ts'

/** Where app servers reach the tests of one worker, which runs one test at a time. */
export interface WorkerPort {
  readonly port: number
  /** The running test's. */
  decide: Decide | undefined
  close(): Promise<void>
}

export async function openWorkerPort(): Promise<WorkerPort> {
  const guard = createAdminGuard({}, WORKER_HOST)
  const control = controlRouter(
    forwardingRoutes((request) =>
      worker.decide && request.description.scopeId !== undefined
        ? worker.decide(request)
        : failWith(new ClosedScopeError(request)),
    ),
  )
  const { port, close } = await openPort((request) => guard(request) ?? control(request), {
    host: WORKER_HOST,
    port: 0,
  })
  const worker: WorkerPort = { port, decide: undefined, close }
  return worker
}
