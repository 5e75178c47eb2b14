import { writeJson } from '../../dialects/wiremock/json/value.ts'
import { compileValuePattern } from '../../dialects/wiremock/matching/value-pattern.ts'
import {
  anything,
  flag,
  listOf,
  mapOf,
  oneOf,
  readMapping,
  type Reader,
  REQUEST_KEYS,
  shape,
  text,
} from '../../dialects/wiremock/read-mapping.ts'
import { groupValues, partsOf, queryOf } from '../../dialects/wiremock/request-parts.ts'
import { isTemplate } from '../../dialects/wiremock/template/template.ts'
import type { Mapping, RequestPattern, ResponseDefinition, ValuePattern } from '../../dialects/wiremock/types.ts'
import { randomUuid } from '../../dialects/wiremock/uuid.ts'
import { bodyFormat } from '../../engine/http/body-parser.ts'
import { type Bytes, toBase64, toBytes, toValidText } from '../../engine/http/bytes.ts'
import { headerValue, headerValues } from '../../engine/http/headers.ts'
import { FIRST_SCENARIO_STATE } from '../../engine/rules/ledger.ts'
import { MappingError } from '../../dialects/wiremock/errors.ts'
import { fileNamePart } from './mapping-files.ts'
import { type Exchanged, requestOf } from './serve-events.ts'

/** The body of `/__admin/recordings/start` and `/snapshot`. */
export interface RecordSpec {
  readonly targetBaseUrl?: string
  readonly filters?: RequestPattern & { readonly ids?: readonly string[]; readonly allowNonProxied?: boolean }
  readonly captureHeaders?: Readonly<Record<string, { readonly caseInsensitive?: boolean }>>
  readonly requestBodyPattern?: Pick<ValuePattern, 'caseInsensitive' | 'ignoreArrayOrder' | 'ignoreExtraElements'> & {
    readonly matcher?: string
  }
  /** In bytes. A longer body goes to `__files`. */
  readonly extractBodyCriteria?: { readonly textSizeThreshold?: number; readonly binarySizeThreshold?: number }
  readonly outputFormat?: 'FULL' | 'IDS'
  readonly persist?: boolean
  readonly repeatsAsScenarios?: boolean
  readonly transformers?: readonly string[]
  readonly transformerParameters?: Readonly<Record<string, unknown>>
}

export interface Recorded {
  /** Oldest first. */
  readonly mappings: Mapping[]
  readonly files: Map<string, Bytes>
}

export interface RecordingContext {
  /** Every response will be rendered as a template. */
  readonly globalTemplating: boolean
  readonly takenScenarios: ReadonlySet<string | undefined>
}

const size: Reader = (value, pointer) => {
  const [, amount, unit = ''] = /^([\d.]+)\s*([kmg])?b?$/i.exec(text(value, pointer) as string) ?? []
  if (amount === undefined) throw new MappingError(pointer, 'it must be a size, such as "2048" or "10 kb".')
  return Number(amount) * 1024 ** ['', 'k', 'm', 'g'].indexOf(unit.toLowerCase())
}

const recordSpec = shape({
  targetBaseUrl: text,
  filters: shape({ ...REQUEST_KEYS, ids: listOf(text), allowNonProxied: flag }),
  captureHeaders: mapOf(shape({ caseInsensitive: flag })),
  requestBodyPattern: shape({
    matcher: oneOf('auto', 'equalTo', 'equalToJson', 'equalToXml', 'binaryEqualTo'),
    caseInsensitive: flag,
    ignoreArrayOrder: flag,
    ignoreExtraElements: flag,
  }),
  extractBodyCriteria: shape({ textSizeThreshold: size, binarySizeThreshold: size }),
  outputFormat: (value, pointer) => oneOf('FULL', 'IDS')((text(value, pointer) as string).toUpperCase(), pointer),
  persist: flag,
  repeatsAsScenarios: flag,
  transformers: listOf(text),
  transformerParameters: mapOf(anything),
})

export function readRecordSpec(value: unknown): RecordSpec {
  return recordSpec(value, '') as RecordSpec
}

/** Mappings that play the exchanges back. A request that came more than once becomes a scenario. */
export function recordMappings(exchanges: readonly Exchanged[], spec: RecordSpec, context: RecordingContext): Recorded {
  const files = new Map<string, Bytes>()
  const requests = exchanges.map((exchange) => requestPatternOf(exchange, spec))
  const keys = requests.map((request) => writeJson(request))
  const repeats = groupValues(keys.map((key, index) => [key, String(index)]))
  const scenarios = new Map<string, string>()
  const taken = new Set(context.takenScenarios)

  const mappings = exchanges.flatMap((exchange, index): Mapping[] => {
    const key = keys[index] as string
    const group = repeats.get(key) ?? []
    const step = group.indexOf(String(index))
    if (step > 0 && spec.repeatsAsScenarios === false) return []
    const { path } = requestOf(exchange)
    const id = randomUuid()
    const name = path.slice(1).replaceAll('/', '_')
    const response = responseOf(exchange, spec, context, (bytes, extension) => {
      const fileName = `${fileNamePart(name) || 'body'}-${id}.${extension}`
      files.set(fileName, bytes)
      return fileName
    })
    const mapping = readMapping({
      id,
      name,
      request: requests[index],
      response,
      persistent: spec.persist !== false || undefined,
    })
    if (group.length === 1 || spec.repeatsAsScenarios === false) return [mapping]

    for (let number = 1; !scenarios.has(key); number++) {
      const candidate = `scenario-${number}${path.replaceAll('/', '-')}`
      if (!taken.has(candidate)) scenarios.set(key, candidate)
      taken.add(candidate)
    }
    const scenarioName = scenarios.get(key)
    const stateAt = (at: number): string => (at === 0 ? FIRST_SCENARIO_STATE : `${scenarioName}-${at + 1}`)
    const newScenarioState = step < group.length - 1 ? stateAt(step + 1) : undefined
    return [{ ...mapping, scenarioName, requiredScenarioState: stateAt(step), newScenarioState }]
  })
  return { mappings, files }
}

function requestPatternOf(exchange: Exchanged, spec: RecordSpec): RequestPattern {
  const request = requestOf(exchange)
  const exactly = (values: readonly string[]): ValuePattern => ({ hasExactly: values.map((equalTo) => ({ equalTo })) })
  const query = [...queryOf(request)].map(([name, values]) => [name, exactly(values)] as const)
  const headers = Object.entries(spec.captureHeaders ?? {}).flatMap(([name, { caseInsensitive }]) => {
    const [equalTo] = headerValues(request.headers, name.toLowerCase())
    return equalTo === undefined ? [] : [[name, { equalTo, caseInsensitive }] as const]
  })
  const bytes = toBytes(exchange.body ?? '')
  // A multipart body has another boundary each time, so its parts are matched one by one.
  const parts = partsOf(request)?.map((part) => ({
    name: part.name,
    matchingType: 'ANY',
    bodyPatterns: [bodyPatternOf(part.bytes, part.type, spec)],
  }))
  return {
    method: request.method,
    ...(query.length > 0
      ? { urlPath: request.path, queryParameters: Object.fromEntries(query) }
      : { url: request.path }),
    headers: headers.length > 0 ? Object.fromEntries(headers) : undefined,
    bodyPatterns: bytes.length > 0 && !parts ? [bodyPatternOf(bytes, request.header('content-type'), spec)] : undefined,
    multipartPatterns: parts,
  }
}

function bodyPatternOf(bytes: Bytes, type: string = '', { requestBodyPattern = {} }: RecordSpec): ValuePattern {
  const {
    matcher = 'auto',
    caseInsensitive = false,
    ignoreArrayOrder = true,
    ignoreExtraElements = true,
  } = requestBodyPattern
  const body = bodyFormat(type) === 'binary' || matcher === 'binaryEqualTo' ? undefined : toValidText(bytes)
  if (body === undefined) return { binaryEqualTo: toBase64(bytes) }
  const suits = (name: string, kind: string): boolean => matcher === name || (matcher === 'auto' && type.includes(kind))
  const candidate = suits('equalToJson', 'json')
    ? { equalToJson: body, ignoreArrayOrder, ignoreExtraElements }
    : suits('equalToXml', 'xml') && { equalToXml: body }
  return candidate && compiles(candidate) ? candidate : { equalTo: body, caseInsensitive }
}

/** A body that is not what its type claims is matched as text. */
function compiles(pattern: ValuePattern): boolean {
  try {
    return Boolean(compileValuePattern(pattern, { pointer: '', loading: [] }))
  } catch {
    return false
  }
}

/** An upstream server may echo a request's text, so no recorded text is ever left to be rendered as a template. */
function responseOf(
  { response }: Exchanged,
  spec: RecordSpec,
  { globalTemplating }: RecordingContext,
  extract: (bytes: Bytes, extension: string) => string,
): ResponseDefinition {
  const { status = 200, headers = [], body = '' } = response ?? {}
  const templated = globalTemplating || spec.transformers?.includes('response-template')
  const kept = headers
    .filter(([name]) => !/^(content-(length|encoding)|transfer-encoding|matched-stub-(id|name))$/i.test(name))
    .map(([name, value]) => [name, templated ? value.replace(/\{/g, "{{val '{'}}") : value] as const)
  const bytes = toBytes(body)
  const type = headerValue(headers, 'content-type') ?? ''
  const valid = bodyFormat(type) === 'binary' ? undefined : toValidText(bytes)
  // Decoding drops a byte-order mark, which the body must keep.
  const written = valid !== undefined && toBytes(valid).length === bytes.length ? valid : undefined
  const hasTags = isTemplate(valid ?? toValidText(bytes) ?? '')
  const { textSizeThreshold = Infinity, binarySizeThreshold = Infinity } = spec.extractBodyCriteria ?? {}
  const head = { status, headers: Object.fromEntries(groupValues(kept)), transformers: spec.transformers }
  const { transformerParameters } = spec

  if (bytes.length === 0) return { ...head, transformerParameters }
  if (bytes.length > (written === undefined ? binarySizeThreshold : textSizeThreshold)) {
    const extension = /^\w+\/(?:[^;]*\+)?(json|xml|html|css|csv|png|jpeg|gif|pdf)\b/.exec(type)?.[1]
    return {
      ...head,
      bodyFileName: extract(bytes, extension ?? (written === undefined ? 'bin' : 'txt')),
      transformerParameters: hasTags
        ? { ...transformerParameters, disableBodyFileTemplating: true }
        : transformerParameters,
    }
  }
  return {
    ...head,
    ...(written === undefined || hasTags ? { base64Body: toBase64(bytes) } : { body: written }),
    transformerParameters,
  }
}
