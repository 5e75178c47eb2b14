import { blaming, MappingError } from '../../../dialects/wiremock/errors.ts'
import { instantOf, parseMoment } from '../../../dialects/wiremock/java/dates.ts'
import { readRequestPattern } from '../../../dialects/wiremock/read-mapping.ts'
import { mappingOf } from '../../../dialects/wiremock/stub.ts'
import { fromBase64 } from '../../../engine/http/bytes.ts'
import { findNearMisses } from '../../../engine/misses/near-miss.ts'
import type { Outcome } from '../../../engine/outcome.ts'
import type { IncomingRequest } from '../../../engine/http/request.ts'
import { RuleSet } from '../../../engine/rules/rule-set.ts'
import { isRecord } from '../../../match/kind.ts'
import { filterRequests, ruleOfPattern } from '../request-filter.ts'
import { type Exchanged, requestOf, type ServeEvent } from '../serve-events.ts'
import { loggedRequestView, serveEventView } from './event-views.ts'
import {
  AdminError,
  type AdminParts,
  empty,
  json,
  jsonBodyOf,
  metadataTestOf,
  pageOf,
  type Routes,
  uuidOf,
} from './route.ts'

const NEAR_MISSES_SHOWN = 3

type Logged = Exchanged & { readonly startedAt: number }

export function requestRoutes(parts: AdminParts): Routes {
  const { store } = parts
  let warned = false
  const events = async (): Promise<readonly ServeEvent[]> => {
    const { events: all, dropped } = await parts.log.read()
    if (dropped > 0 && !warned && !parts.log.disabled) {
      parts.report(
        'The journal has dropped its oldest requests, so counts may be low. Raise --max-request-journal-entries.',
      )
    }
    warned = dropped > 0
    return all
  }
  const fitting = async (request: IncomingRequest): Promise<ServeEvent[]> =>
    filterRequests(await events(), ruleOfPattern(readRequestPattern(jsonBodyOf(request))))
  const unmatched = async (): Promise<ServeEvent[]> => (await events()).filter(({ matched }) => !matched)
  const withFlag = (fields: object): Outcome => json({ ...fields, requestJournalDisabled: parts.log.disabled })
  const removing = async (doomed: readonly ServeEvent[]): Promise<Outcome> => {
    await parts.log.remove(doomed.map(({ id }) => id))
    return json({ serveEvents: doomed.map(serveEventView) })
  }
  const clear = async (): Promise<Outcome> => {
    await parts.log.remove()
    return json({})
  }
  const nearMappings = (event: Logged): object[] =>
    findNearMisses([store.rules], requestOf(event), {}).map(({ rule, distance }) => ({
      request: loggedRequestView(event),
      stubMapping: mappingOf(rule),
      matchResult: matchResultOf(distance),
    }))

  return {
    async 'GET /requests'(request) {
      const { query } = request
      const since = sinceOf(query.get('since'))
      const stub = query.has('matchingStub') ? uuidOf(query.get('matchingStub') ?? '') : undefined
      const chosen = (await events()).filter(
        ({ matched, mapping }) => (query.get('unmatched') !== 'true' || !matched) && (!stub || mapping?.id === stub),
      )
      const recent = chosen.filter(({ startedAt }) => Math.floor(startedAt) > since).reverse()
      return withFlag({ requests: pageOf(recent, request).map(serveEventView), meta: { total: chosen.length } })
    },
    'DELETE /requests': clear,
    'POST /requests/reset': clear,
    async 'POST /requests/count'(request) {
      const { length } = await fitting(request)
      return withFlag({ count: parts.log.disabled ? -1 : length })
    },
    'POST /requests/find': async (request) => withFlag({ requests: (await fitting(request)).map(loggedRequestView) }),
    'POST /requests/remove': async (request) => removing((await fitting(request)).reverse()),
    async 'POST /requests/remove-by-metadata'(request) {
      const fits = await metadataTestOf(request)
      return removing((await events()).filter(({ mapping }) => fits(mapping)).reverse())
    },
    'GET /requests/unmatched': async () => withFlag({ requests: (await unmatched()).reverse().map(loggedRequestView) }),
    'GET /requests/unmatched/near-misses': async () =>
      json({ nearMisses: (await unmatched()).reverse().flatMap(nearMappings) }),
    async 'GET /requests/*'(_request, given) {
      const id = uuidOf(given)
      const found = (await events()).find((event) => event.id === id)
      return found ? json(serveEventView(found)) : empty(404)
    },
    async 'DELETE /requests/*'(_request, id) {
      await parts.log.remove([uuidOf(id)])
      return json({})
    },
    'POST /near-misses/request': (request) => json({ nearMisses: nearMappings(readLoggedRequest(request)) }),
    async 'POST /near-misses/request-pattern'(request) {
      const requestPattern = readRequestPattern(jsonBodyOf(request))
      const layers = [new RuleSet([ruleOfPattern(requestPattern).handler])]
      const measured = (await events()).map((event) => ({
        event,
        distance: findNearMisses(layers, requestOf(event), {})[0]?.distance ?? 0,
      }))
      const nearest = measured.sort((a, b) => a.distance - b.distance).slice(0, NEAR_MISSES_SHOWN)
      return json({
        nearMisses: nearest.map(({ event, distance }) => ({
          request: loggedRequestView(event),
          requestPattern,
          matchResult: matchResultOf(distance),
        })),
      })
    },
  }
}

/** WireMock's distances run from 0 to 1. */
function matchResultOf(distance: number): object {
  return { subEvents: [], diffDescriptions: [], distance: distance / (1 + distance) }
}

function sinceOf(text: string | null): number {
  if (text === null) return -Infinity
  const moment = parseMoment(text.replace(' ', '+'))
  if (moment) return instantOf(moment)
  throw new AdminError(400, 10, `${text} is not a valid ISO8601 date`, { source: { pointer: 'since' } })
}

function readLoggedRequest(request: IncomingRequest): Logged {
  const given = jsonBodyOf(request)
  const { url, method, headers, body, bodyAsBase64 } = isRecord(given) ? given : ({} as Record<string, unknown>)
  if (typeof url !== 'string' || !URL.canParse(url, request.origin))
    throw new MappingError('/url', 'it must be a path.')
  return {
    method: typeof method === 'string' ? method : 'GET',
    url: new URL(url, request.origin).href,
    headers: Object.entries(isRecord(headers) ? headers : {}).flatMap(([name, values]) =>
      [values].flat().map((value) => [name, String(value)] as const),
    ),
    body: typeof body === 'string' ? body : blaming('/bodyAsBase64', () => fromBase64((bodyAsBase64 ?? '') as string)),
    startedAt: Date.now(),
  }
}
