import Module from 'node:module'
import { startServer } from '../server/serve.ts'
import { readServeFlags, SERVE_FLAGS_HELP } from './serve-flags.ts'
import { describeRequest, describeStart } from './serve-output.ts'

const JSON_SERVER_PORT = 3000
const WIREMOCK_PORT = 8080
const MAX_WORKERS = 256

const USAGE = `Usage: mockloom serve PATH... [flags]

Serves mocks on a real port, and reloads them when they change. A PATH is a mocks module
(JavaScript or TypeScript), a db.json, a HAR file, or WireMock's root folder, its mappings
folder or one mapping file. Earlier ones are asked first.

${SERVE_FLAGS_HELP}`

/** Serves until a signal or the admin API stops it. Gives the exit code. */
export async function runServe(argv: readonly string[]): Promise<number> {
  const { options, help, verbose, quiet, snapshots, workers } = readServeFlags(argv, MAX_WORKERS)
  if (help) {
    console.log(USAGE)
    return 0
  }
  const announce = (description: string): void => void (quiet || console.log(description))
  const team = workers > 1 ? await import('./workers.ts') : undefined
  if (team?.isPrimary) return team.superviseWorkers(workers, announce)

  const started = await startServer({ ...options, onNotice: team?.reportNotice }, ({ files }) =>
    files.length === 0 ? WIREMOCK_PORT : JSON_SERVER_PORT,
  )
  // Node would save its cache only at a clean exit, and a server is often killed outright.
  const modules = Module as { flushCompileCache?(): void }
  modules.flushCompileCache?.()
  const { server, scope, catalogue, closed } = started
  // `once`, so that a second signal ends a close that is stuck.
  for (const signal of ['SIGINT', 'SIGTERM'] as const) process.once(signal, () => void server.close())
  if (verbose && !quiet)
    scope.journal.subscribe((record) => console.log(describeRequest(record)), { withChildren: true })
  if (team) team.reportReady(describeStart(started, workers))
  else announce(describeStart(started))
  // Only when asked: a shell stops a background job that reads the terminal.
  const stopSnapshots =
    snapshots === undefined ? undefined : (await import('./snapshots.ts')).offerSnapshots(catalogue, snapshots)
  await closed
  stopSnapshots?.()
  return 0
}
