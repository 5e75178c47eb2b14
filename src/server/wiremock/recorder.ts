import type { Environment } from '../../dialects/wiremock/environment.ts'
import { blaming, ExtensionError, MappingError } from '../../dialects/wiremock/errors.ts'
import { writeJson } from '../../dialects/wiremock/json/value.ts'
import { parseHttpUrl } from '../../dialects/wiremock/proxy.ts'
import { readMapping } from '../../dialects/wiremock/read-mapping.ts'
import type { Mapping } from '../../dialects/wiremock/types.ts'
import { requestUuid } from '../../dialects/wiremock/uuid.ts'
import { byteLength, type Content, toBytes } from '../../engine/http/bytes.ts'
import { type HeaderList, headerValue } from '../../engine/http/headers.ts'
import { isStreamed, type MockResponse } from '../../engine/outcome.ts'
import { RequestBody } from '../../engine/http/request-body.ts'
import type { IncomingRequest } from '../../engine/http/request.ts'
import { messageOf } from '../../match/message-of.ts'
import { decompress } from '../../sources/node/decompress.ts'
import type { BodyFiles } from './body-files.ts'
import type { MappingEditor } from './editor.ts'
import { type Recorded, recordMappings, type RecordSpec } from './recorded-mappings.ts'
import { filterRequests, ruleOfPattern } from './request-filter.ts'
import type { Exchanged, ServeEvent } from './serve-events.ts'
import type { WireMockSettings } from './settings.ts'
import type { MappingStore } from './store.ts'

const MEBIBYTE = 1024 * 1024
const MAX_BODY_BYTES = 32 * MEBIBYTE
const MAX_RECORDING_BYTES = 512 * MEBIBYTE

type Identified = Exchanged & { readonly id: string }

interface Recording {
  readonly spec: RecordSpec
  /** The mapping that proxies everything while it runs. */
  readonly proxyId: string
  readonly exchanges: Identified[]
  bytes: number
}

export interface RecorderParts {
  readonly store: MappingStore
  readonly editor: MappingEditor
  readonly bodyFiles: BodyFiles
  readonly settings: WireMockSettings
  readonly report: (problem: string) => void
}

/** Turns proxied traffic into mappings. It keeps its own copy, since the journal drops entries and cuts bodies. */
export class Recorder {
  status: 'NeverStarted' | 'Recording' | 'Stopped' = 'NeverStarted'
  readonly #parts: RecorderParts
  readonly #savedPatterns = new Set<string>()
  #recording: Recording | undefined

  constructor(parts: RecorderParts) {
    this.#parts = parts
  }

  async start(spec: RecordSpec): Promise<void> {
    if (this.#recording && this.#parts.store.get(this.#recording.proxyId)) return
    const { targetBaseUrl } = spec
    if (targetBaseUrl === undefined)
      throw new MappingError('/targetBaseUrl', 'it is missing. Name the server to record.')
    blaming('/targetBaseUrl', () => parseHttpUrl(targetBaseUrl))
    // Whatever would make `stop` fail is refused now, before there is anything to lose.
    checkSpec(spec)
    const proxy = readMapping({ response: { proxyBaseUrl: targetBaseUrl } })
    await this.#parts.editor.put([proxy])
    this.#recording = { spec, proxyId: proxy.id, exchanges: [], bytes: 0 }
    this.status = 'Recording'
  }

  /** Nothing when no recording is running. */
  async stop(): Promise<{ spec: RecordSpec; mappings: Mapping[] } | undefined> {
    const recording = this.#recording
    if (!recording) return undefined
    this.#recording = undefined
    const mappings = await this.#keep(recording.exchanges, recording.spec).catch((error: unknown) => {
      this.#recording = recording
      throw error
    })
    this.status = 'Stopped'
    await this.#parts.store.commit({ op: 'remove', ids: [recording.proxyId] })
    return { spec: recording.spec, mappings }
  }

  snapshot(events: readonly ServeEvent[], spec: RecordSpec): Promise<Mapping[]> {
    checkSpec(spec)
    const usable = events.filter((event) => {
      if (!event.response || event.duration === undefined || !(event.proxied || spec.filters?.allowNonProxied))
        return false
      if (event.truncated) this.#skip(event, 'the journal holds only the start of its body')
      return !event.truncated
    })
    return this.#keep(usable, spec)
  }

  /** `send`, with a copy of each proxied exchange for the recording that is running and for `recordMappings`. */
  watch(send: Environment['send']): Environment['send'] {
    return async (request, url, headers) => {
      const recording = this.#recording
      // A webhook's request is our own, and did not come to the port.
      if (!request.description.anyOrigin || !(recording || this.#parts.settings.recordMappings))
        return send(request, url, headers)
      await request.body?.prefetch(MAX_BODY_BYTES)
      const { response, exchange } = await this.#capture(request, await send(request, url, headers))
      if (exchange && recording) {
        recording.bytes += byteLength(exchange.body ?? '') + byteLength(exchange.response?.body ?? '')
        if (recording.bytes <= MAX_RECORDING_BYTES) recording.exchanges.push(exchange)
        else this.#skip(exchange, 'the recording holds 512 MiB already. Stop it, and start another')
      } else if (exchange) this.#saveAtOnce(exchange)
      return response
    }
  }

  async #capture(
    request: IncomingRequest,
    response: MockResponse,
  ): Promise<{ response: MockResponse; exchange?: Identified }> {
    if (headerValue(response.headers, 'content-type')?.startsWith('text/event-stream')) {
      this.#skip(request, 'an event stream has no end')
      return { response }
    }
    const body = new RequestBody(isStreamed(response.body) ? response.body : (response.body ?? ''))
    await body.prefetch(MAX_BODY_BYTES)
    const replay = { ...response, body: response.body === null ? null : (body.content ?? body.stream()) }
    try {
      if (body.content === undefined || (request.body && request.body.content === undefined))
        throw new Error('it has a body of more than 32 MiB')
      const { method, url, headers } = request
      const answer = {
        status: response.status,
        headers: response.headers,
        body: decoded(body.content, response.headers),
      }
      const sent = decoded(request.body?.content ?? '', headers)
      return {
        response: replay,
        exchange: { id: requestUuid(request.id), method, url, headers, body: sent, response: answer },
      }
    } catch (error) {
      this.#skip(request, messageOf(error))
      return { response: replay }
    }
  }

  /** The first answer to each request is on disk before its client has it. Repeats are still proxied. */
  #saveAtOnce(exchange: Exchanged): void {
    const { settings, editor } = this.#parts
    const { mappings, files } = this.#convert([exchange], {
      captureHeaders: Object.fromEntries((settings.matchHeaders ?? []).map((name) => [name, {}])),
      extractBodyCriteria: { textSizeThreshold: 0, binarySizeThreshold: 0 },
    })
    const pattern = writeJson(mappings.map(({ request }) => request))
    if (this.#savedPatterns.has(pattern)) return
    this.#writeFiles(files)
    editor.shelve(mappings)
    this.#savedPatterns.add(pattern)
  }

  async #keep(exchanges: readonly Identified[], spec: RecordSpec): Promise<Mapping[]> {
    const { ids, allowNonProxied: _, ...pattern } = spec.filters ?? {}
    const named = exchanges.filter(({ id }) => ids?.includes(id) ?? true)
    const { mappings, files } = this.#convert(await filterRequests(named, ruleOfPattern(pattern)), spec)
    this.#writeFiles(files)
    return (await this.#parts.editor.put(mappings)).reverse()
  }

  #convert(exchanges: readonly Exchanged[], spec: RecordSpec): Recorded {
    const { store, settings } = this.#parts
    return recordMappings(exchanges, spec, {
      globalTemplating: settings.globalResponseTemplating === true,
      takenScenarios: new Set(store.mappings().map(({ scenarioName }) => scenarioName)),
    })
  }

  /** Body files go first, so that no saved mapping ever lacks its own. */
  #writeFiles(files: Recorded['files']): void {
    for (const [name, bytes] of files) this.#parts.bodyFiles.write(name, bytes)
  }

  #skip({ method, url }: Pick<Exchanged, 'method' | 'url'>, reason: string): void {
    this.#parts.report(`${method} ${url} was not recorded: ${reason}.`)
  }
}

function checkSpec({ filters = {}, transformers }: RecordSpec): void {
  ruleOfPattern(filters)
  const foreign = transformers?.find((name) => name !== 'response-template')
  if (foreign !== undefined) throw new ExtensionError('/transformers', 'transformer', foreign)
}

function decoded(content: Content, headers: HeaderList): Content {
  const encoding = headerValue(headers, 'content-encoding')
  return encoding && content.length > 0 ? decompress(toBytes(content), encoding, MAX_BODY_BYTES) : content
}
