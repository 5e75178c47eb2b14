import { AnswerError } from '../../dialects/wiremock/errors.ts'
import type { Catalogue } from '../catalogue.ts'
import type { ServeOptions } from '../options.ts'

const RECORD_ALONE = 'Record with one server that has no --store, and give its files to the replicas.'

/** Refuses what would silently differ between replicas, and names what only the user can judge. */
export function checkShareable({ files }: Catalogue, options: ServeOptions, notify: (message: string) => void): void {
  if (options.recordMappings) throw new TypeError(`[mockloom] Replicas cannot share --record-mappings. ${RECORD_ALONE}`)
  const database = files.find(({ mocks }) => mocks.kind === 'json-db')
  if (database && !options.readOnly) {
    throw new TypeError(
      `[mockloom] Replicas cannot share changes to ${database.path}. Add --read-only, or serve it without --store.`,
    )
  }
  const code = [
    ...files.filter(({ mocks }) => mocks.kind === 'module').map(({ path }) => path),
    ...(options.middlewares ?? []),
    ...(options.handlers?.length || options.presets ? ['the handlers given in code'] : []),
  ]
  if (code.length === 0) return
  notify(
    `[mockloom] Each replica runs its own copy of ${code.join(', ')}. Replicas share \`once\`, \`times\` and \`sequence\`, ` +
      'but not variables, data models, generators, `res.once` or WebSocket clients.',
  )
}

/** `line` is an admin request's method and path. */
export function refuseRecording(line: string): void {
  if (/^POST \/recordings\/(start|snapshot)$/.test(line))
    throw new AnswerError(409, `Replicas cannot share a recording. ${RECORD_ALONE}`)
}
