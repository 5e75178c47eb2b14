import { AnswerError, MappingError } from '../../../dialects/wiremock/errors.ts'
import { writeJson } from '../../../dialects/wiremock/json/value.ts'
import { anything, flag, listOf, oneOf, readMapping, shape, text } from '../../../dialects/wiremock/read-mapping.ts'
import type { Mapping } from '../../../dialects/wiremock/types.ts'
import { FIRST_SCENARIO_STATE } from '../../../engine/rules/ledger.ts'
import type { Outcome } from '../../../engine/outcome.ts'
import type { IncomingRequest } from '../../../engine/http/request.ts'
import { isRecord } from '../../../match/kind.ts'
import type { RankedStub } from '../store.ts'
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

interface Import {
  readonly mappings: readonly Mapping[]
  readonly importOptions?: { readonly duplicatePolicy?: string; readonly deleteAllNotInImport?: boolean }
}

const readImport = shape(
  {
    mappings: listOf((value, pointer) => {
      try {
        return readMapping(value)
      } catch (error) {
        throw error instanceof MappingError ? new MappingError(pointer + error.pointer, error.problem) : error
      }
    }),
    importOptions: shape({ duplicatePolicy: oneOf('OVERWRITE', 'IGNORE'), deleteAllNotInImport: flag }),
    meta: anything,
  },
  'mappings',
)

export function mappingRoutes(parts: AdminParts): Routes {
  const { store, editor, scope } = parts
  const listing = (stubs: readonly RankedStub[], request: IncomingRequest): Outcome =>
    json({ mappings: pageOf(stubs, request).map(({ stub }) => stub.mapping), meta: { total: stubs.length } })
  const removing = async (stubs: readonly RankedStub[]): Promise<Outcome> => {
    await editor.remove(stubs)
    return json({})
  }
  const byMetadata = async (request: IncomingRequest): Promise<RankedStub[]> => {
    const fits = await metadataTestOf(request)
    return store.list().filter(({ stub }) => fits(stub.mapping))
  }
  const unused = async (): Promise<RankedStub[]> => {
    const used = new Set((await parts.log.read()).events.map(({ mapping }) => mapping?.id))
    return store.list().filter(({ stub }) => !used.has(stub.mapping.id))
  }
  const reset = async (): Promise<Outcome> => {
    await store.commit({ op: 'reset' })
    await scope.ledger.resetScenarios()
    await parts.log.remove()
    return empty()
  }
  const edit = async (id: string, mapping: Mapping, status: number): Promise<Outcome> => {
    if (!store.get(id)) return empty(404)
    const [edited] = await editor.put([{ ...mapping, id, uuid: id }])
    return status === 204 ? empty(status) : json(edited)
  }

  return {
    'GET /': (request) => listing(store.list(), request),
    'GET /mappings': (request) => listing(store.list(), request),
    async 'POST /mappings'(request) {
      const mapping = readMapping(jsonBodyOf(request))
      if (store.get(mapping.id)) {
        const detail = `ID of the provided stub mapping '${mapping.id}' is already taken by another stub mapping`
        throw new AdminError(422, 109, 'Duplicate stub mapping ID', { detail })
      }
      return json((await editor.put([mapping]))[0], 201)
    },
    'DELETE /mappings': () => removing(store.list()),
    'GET /mappings/unmatched': async (request) => listing(await unused(), request),
    'DELETE /mappings/unmatched': async () => removing(await unused()),
    'POST /mappings/find-by-metadata': async (request) => listing(await byMetadata(request), request),
    'POST /mappings/remove-by-metadata': async (request) => removing(await byMetadata(request)),
    async 'POST /mappings/remove'(request) {
      const { id, request: pattern } = readMapping(jsonBodyOf(request))
      const found =
        store.get(id) ?? store.list().find(({ stub }) => spelling(stub.mapping.request) === spelling(pattern))
      await editor.remove(found ? [found] : [])
      return empty()
    },
    'POST /mappings/edit'(request) {
      const mapping = readMapping(jsonBodyOf(request))
      return edit(mapping.id, mapping, 204)
    },
    async 'POST /mappings/import'(request) {
      const { mappings, importOptions = {} } = readImport(jsonBodyOf(request), '') as Import
      const taken = mappings.filter(({ id }) => importOptions.duplicatePolicy !== 'IGNORE' || !store.get(id))
      // An import lists its mappings as `GET /mappings` does, with the one that answers first.
      await editor.put(taken.reverse())
      const ids = new Set(mappings.map(({ id }) => id))
      if (importOptions.deleteAllNotInImport) await editor.remove(store.list().filter(({ key }) => !ids.has(key)))
      return empty()
    },
    async 'POST /mappings/save'() {
      if (!parts.hasFolder) throw new AnswerError(409, 'There is no folder to save in. Start the server with one.')
      await editor.saveAll()
      return empty()
    },
    'POST /mappings/reset': reset,
    'POST /reset': reset,
    'GET /mappings/*'(_request, id) {
      const found = store.get(uuidOf(id))
      return found ? json(found.stub.mapping) : empty(404)
    },
    'PUT /mappings/*': (request, id) => edit(uuidOf(id), readMapping(jsonBodyOf(request)), 200),
    'DELETE /mappings/*'(_request, id) {
      const found = store.get(uuidOf(id))
      return found ? removing([found]) : empty(404)
    },
  }
}

export function scenarioRoutes({ store, scope: { ledger } }: AdminParts): Routes {
  const scenarioNamed = (name: string): { possibleStates: string[]; mappings: Mapping[] } => {
    const mappings = store.mappings().filter(({ scenarioName }) => scenarioName === name)
    const states = mappings.flatMap((mapping) => [mapping.requiredScenarioState ?? [], mapping.newScenarioState ?? []])
    return { possibleStates: [...new Set(states.flat())], mappings }
  }
  return {
    'GET /scenarios'() {
      const names = new Set(store.mappings().flatMap(({ scenarioName }) => scenarioName ?? []))
      const scenarios = [...names].map((name) => ({
        id: name,
        name,
        state: ledger.stateOf(name),
        ...scenarioNamed(name),
      }))
      return json({ scenarios })
    },
    async 'POST /scenarios/reset'() {
      await ledger.resetScenarios()
      return json({})
    },
    async 'PUT /scenarios/*/state'(request, name) {
      const { state = FIRST_SCENARIO_STATE } = shape({ state: text })(jsonBodyOf(request, {}), '') as { state?: string }
      const { possibleStates, mappings } = scenarioNamed(name)
      if (mappings.length === 0) throw new AdminError(404, 404, `Scenario ${name} does not exist`)
      if (state !== FIRST_SCENARIO_STATE && !possibleStates.includes(state))
        throw new AdminError(422, 11, `Scenario ${name} does not support state ${state}`)
      await ledger.setState(name, state)
      return json({})
    },
  }
}

/** The same text for equal patterns, whatever the order of their keys. */
function spelling(value: unknown): string {
  if (!isRecord(value)) return Array.isArray(value) ? `[${value.map(spelling).join()}]` : writeJson(value)
  return `{${Object.keys(value)
    .sort()
    .map((key) => `${JSON.stringify(key)}:${spelling(value[key])}`)
    .join()}}`
}
