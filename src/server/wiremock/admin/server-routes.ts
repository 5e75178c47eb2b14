import { anything, delayDistribution, flag, mapOf, number, shape } from '../../../dialects/wiremock/read-mapping.ts'
import type { Mapping } from '../../../dialects/wiremock/types.ts'
import { type Bytes, toBase64, toBytes } from '../../../engine/http/bytes.ts'
import { type Outcome, respondWith } from '../../../engine/outcome.ts'
import { realNow, realTimeout } from '../../../engine/runtime/real-time.ts'
import type { IncomingRequest } from '../../../engine/http/request.ts'
import { respondWithFile } from '../body-files.ts'
import { readRecordSpec, type RecordSpec } from '../recorded-mappings.ts'
import type { GlobalSettings } from '../store.ts'
import { AdminError, type AdminParts, empty, json, jsonBodyOf, type Routes } from './route.ts'

/** The release whose API this one follows. Clients read it to learn what they may ask for. */
const WIREMOCK_VERSION = '3.13.2'
/** Long enough for the acknowledgement to leave. */
const SHUTDOWN_DELAY_MS = 50

const settingsShape = shape({
  fixedDelay: number(),
  delayDistribution,
  extended: mapOf(anything),
  proxyPassThrough: flag,
})

export function serverRoutes({ store, shutdown }: AdminParts): Routes {
  const startedAt = realNow()
  const settingsOf = (request: IncomingRequest): GlobalSettings =>
    settingsShape(jsonBodyOf(request), '') as GlobalSettings
  const change = async (settings: GlobalSettings): Promise<Outcome> => {
    await store.commit({ op: 'settings', settings })
    return empty()
  }
  const replace = (request: IncomingRequest): Promise<Outcome> =>
    change({ proxyPassThrough: false, ...settingsOf(request) })
  return {
    'GET /settings': () => json({ settings: store.settings }),
    'PUT /settings': replace,
    'POST /settings': replace,
    'PATCH /settings/extended': (request) =>
      change({ ...store.settings, extended: { ...store.settings.extended, ...settingsOf(request).extended } }),
    'GET /version': (request) =>
      request.header('accept') === 'text/plain'
        ? respondWith({ status: 200, headers: [['Content-Type', 'text/plain']], body: WIREMOCK_VERSION })
        : json({ version: WIREMOCK_VERSION }),
    'GET /health': () =>
      json({
        status: 'healthy',
        message: 'Wiremock is ok',
        version: WIREMOCK_VERSION,
        uptimeInSeconds: Math.floor((realNow() - startedAt) / 1000),
        timestamp: new Date(realNow()).toISOString(),
      }),
    'POST /shutdown'() {
      realTimeout(shutdown, SHUTDOWN_DELAY_MS)
      return empty()
    },
  }
}

export function fileRoutes({ bodyFiles, sharing }: AdminParts): Routes {
  const share = (name: string, bytes?: Bytes): Promise<void> | undefined => {
    bodyFiles.checkName(name)
    return sharing?.putFile(name, bytes)
  }
  return {
    'GET /files': () => json(bodyFiles.names()),
    'GET /files/**'(_request, name) {
      const file = bodyFiles.read(name)
      // An uploaded page must not run with the admin API's origin.
      return file ? respondWithFile(file, [['Content-Type', 'application/octet-stream']]) : empty(404)
    },
    async 'PUT /files/**'(request, name) {
      const bytes = toBytes(request.body?.content ?? '')
      if (sharing) await share(name, bytes)
      else bodyFiles.write(name, bytes)
      return json(toBase64(bytes))
    },
    async 'DELETE /files/**'(_request, name) {
      if (sharing) await share(name)
      else bodyFiles.remove(name)
      return empty()
    },
  }
}

export function recordingRoutes(parts: AdminParts): Routes {
  const { recorder } = parts
  const result = ({ outputFormat }: RecordSpec, mappings: readonly Mapping[]): Outcome =>
    json(outputFormat === 'IDS' ? { ids: mappings.map(({ id }) => id) } : { mappings })
  return {
    'GET /recordings/status': () => json({ status: recorder.status }),
    async 'POST /recordings/start'(request) {
      await recorder.start(readRecordSpec(jsonBodyOf(request)))
      return json({})
    },
    async 'POST /recordings/stop'() {
      const stopped = await recorder.stop()
      if (!stopped) throw new AdminError(400, 30, 'Not currently recording.')
      return result(stopped.spec, stopped.mappings)
    },
    async 'POST /recordings/snapshot'(request) {
      const spec = readRecordSpec(jsonBodyOf(request, {}))
      return result(spec, await recorder.snapshot((await parts.log.read()).events, spec))
    },
  }
}
