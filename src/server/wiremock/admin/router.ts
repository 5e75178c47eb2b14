import { AnswerError, MappingError } from '../../../dialects/wiremock/errors.ts'
import { type Outcome, respondWith } from '../../../engine/outcome.ts'
import type { IncomingRequest } from '../../../engine/http/request.ts'
import { decodeComponent } from '../../../engine/url/encoding.ts'
import { messageOf } from '../../../match/message-of.ts'
import { isSameSecret } from '../../same-secret.ts'
import type { WireMockSettings } from '../settings.ts'
import { mappingRoutes, scenarioRoutes } from './mapping-routes.ts'
import { requestRoutes } from './request-routes.ts'
import { AdminError, type AdminParts, empty, json } from './route.ts'
import { fileRoutes, recordingRoutes, serverRoutes } from './server-routes.ts'

const PREFIX = '/__admin'

/** WireMock's admin API. It never rejects: every failure is an answer in WireMock's form. */
export function adminRouter(
  parts: AdminParts,
  settings: WireMockSettings,
): (request: IncomingRequest) => Promise<Outcome> {
  const groups = [mappingRoutes, scenarioRoutes, requestRoutes, recordingRoutes, fileRoutes, serverRoutes]
  const routes = groups
    .flatMap((group) => Object.entries(group(parts)))
    .map(([key, route]) => ({
      form: new RegExp(`^${key.replace(/\*\*?/, (stars) => (stars === '*' ? '([^/]+)' : '(.+)'))}$`),
      route,
    }))

  return async (request) => {
    const refusal = refusalOf(request, settings)
    if (refusal) return refusal
    if (request.path === PREFIX) return respondWith({ status: 302, headers: [['Location', `${PREFIX}/`]], body: null })
    const line = `${request.method} ${request.path.slice(PREFIX.length).replace(/(.)\/$/, '$1')}`
    const found = routes.find(({ form }) => form.test(line))
    if (!found) return empty(404)
    try {
      await request.body?.load()
      await parts.sharing?.admit(line)
      return await found.route(request, decodeComponent(found.form.exec(line)?.[1] ?? ''))
    } catch (error) {
      return errorOutcome(error)
    }
  }
}

function errorOutcome(error: unknown): Outcome {
  if (error instanceof MappingError) {
    const source = { pointer: error.pointer || '/' }
    return json({ errors: [{ code: 10, source, title: 'Error parsing JSON', detail: error.problem }] }, 422)
  }
  const status = (error as Partial<AnswerError> | undefined)?.status ?? 500
  const { code, details } = error instanceof AdminError ? error : { code: status, details: {} }
  return json({ errors: [{ code, title: messageOf(error), ...details }] }, status)
}

function refusalOf(
  request: IncomingRequest,
  { adminApiBasicAuth, adminApiRequireHttps }: WireMockSettings,
): Outcome | undefined {
  if (adminApiRequireHttps && !request.origin.startsWith('https:'))
    return errorOutcome(new AdminError(403, 10, 'HTTPS is required for accessing the admin API'))
  if (adminApiBasicAuth === undefined) return undefined
  const given = /^basic (.*)/i.exec(request.header('authorization') ?? '')?.[1] ?? ''
  if (isSameSecret(Buffer.from(given, 'base64'), adminApiBasicAuth)) return undefined
  return respondWith({ status: 401, headers: [['WWW-Authenticate', 'Basic realm="admin"']], body: null })
}
